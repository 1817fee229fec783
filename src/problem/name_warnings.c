/* Letter case does not count in a problem file, and a `let` hides e and the keys. Each warning
 * needs a sign in the file that its author expected otherwise, because --strict fails on a false
 * alarm. */
#include "problem/name_warnings.h"

#include "base/text.h"
#include "formula/token.h"
#include "problem/keys.h"
#include "problem/lines.h"
#include <math.h>
#include <string.h>

#define WARN(s, format, ...)                                                                       \
  warnings_add(&problem->pool, &problem->warnings, "name", NVFEM_EVERY_LEVEL, error,               \
               "%s:%d: " format, (s)->source.file, (s)->source.line, __VA_ARGS__)

/* A place where a formula has a name. */
typedef struct {
  const char *file; /* NULL if there is no such place */
  int line;
} Use;

/* The first uses of one name. */
typedef struct {
  Use any;
  Use respelled; /* in another letter case than in its definition */
  Use raised;    /* as the base of a power */
  Use mixed;     /* in both letter cases in one formula */
} Uses;

static void note_use(Use *use, const Statement *s, const char *at) {
  if (!use->file)
    *use = (Use){.file = s->source.file, .line = source_from(s->source, at).line};
}

/* Whether the `length` bytes at `at` are a whole name, and not part of 1e-3, np.e or exp. */
static bool is_whole_name(const char *text, const char *at, int length) {
  if (at > text) {
    const char before[] = {at[-1], '\0'};
    if (name_length(before) > 0 || is_digit(at[-1]) || continues_character(at[-1]) || at[-1] == '.')
      return false;
  }
  return name_length(at) == length;
}

/* Notes the uses of `definition` in the formula of `s`. */
static void note_uses(const Statement *s, const Statement *definition, Uses *found) {
  const char *text = s->source.text;
  const char *name = definition->name;
  const int length = (int)strlen(name);
  const char *as_defined = NULL;
  const char *respelled = NULL;
  for (const char *at = strstr(text, name); at; at = strstr(at + length, name)) {
    if (!is_whole_name(text, at, length))
      continue;
    note_use(&found->any, s, at);
    if (text_starts_with(s->value + (at - text), definition->written_name))
      as_defined = at;
    else if (!respelled)
      respelled = at;
    const Token next = token_read(at + length);
    if (token_is(&next, "^"))
      note_use(&found->raised, s, at);
  }
  if (respelled)
    note_use(&found->respelled, s, respelled);
  if (respelled && as_defined)
    note_use(&found->mixed, s, respelled);
}

static Uses find_uses(const Statements *all, const Statement *definition) {
  Uses found = {.any = {.file = NULL}};
  for (int k = 0; k < all->count; k++)
    if (all->item[k].is_let || !starts_with_text_key(all->item[k].name))
      note_uses(&all->item[k], definition, &found);
  return found;
}

/* Whether some formula raises `base` to a power that varies, as an exponential does. */
static bool is_base_of_exponential(const Graph *g, Formula base) {
  for (Formula f = 0; f < g->count; f++) {
    const Node *node = &g->node[f];
    if (node->operation == OP_POW && node->operand[0] == base && graph_uses(g, node->operand[1]))
      return true;
  }
  return false;
}

/* `let E = 1000` hides Euler's number. The sign is a formula with e beside `let E`, or with e^x. */
static Status check_let_e(const Statements *all, const Statement *let, Problem *problem,
                          Error *error) {
  const Node *node = &all->graph->node[let->formula];
  if (node->operation == OP_CONSTANT && fabs(node->value - M_E) < 0.02)
    return NVFEM_OK; /* the file spells out Euler's number itself */
  const Uses found = find_uses(all, let);
  Use use = found.respelled;
  if (!use.file && is_base_of_exponential(all->graph, let->formula))
    use = found.raised;
  if (!use.file)
    return NVFEM_OK;
  return WARN(let,
              "'let %s' hides e, Euler's number, so the e at %s:%d is this definition in either "
              "letter case. Rename it, or write exp(...) for Euler's number",
              let->written_name, use.file, use.line);
}

/* A `let` with the name of a key. The sign is that nothing uses it, so it was meant as the key, or
 * that the file states the key too and tells the two apart by letter case. */
static Status check_let_of_key(const Statements *all, const Statement *let, Problem *problem,
                               Error *error) {
  const Statement *key = statements_find(all, let->name, false);
  const Uses found = find_uses(all, let);
  if (!key && !found.any.file)
    return WARN(
        let,
        "'let %s' does not set the key %s, and no formula uses it. Remove 'let' to set the key",
        let->written_name, let->name);
  if (key && found.respelled.file && strcmp(key->written_name, let->written_name) != 0)
    return WARN(let,
                "'let %s' hides the key %s, since letter case does not count, so the %s at %s:%d "
                "is this definition. Rename it",
                let->written_name, key->written_name, key->written_name, found.respelled.file,
                found.respelled.line);
  return NVFEM_OK;
}

/* One formula with both spellings of a name, as in R^2 - r^2, takes them for two names. */
static Status check_other_let(const Statements *all, const Statement *let, Problem *problem,
                              Error *error) {
  const Use use = find_uses(all, let).mixed;
  if (!use.file)
    return NVFEM_OK;
  return WARN(let,
              "the formula at %s:%d writes '%s' in two ways, but letter case does not count, so "
              "both are this definition. Give the other quantity a name and a 'let' of its own",
              use.file, use.line, let->written_name);
}

static bool has_capital(const Statement *s) {
  return strcmp(s->name, s->written_name) != 0;
}

/* Whether a key in capitals is the file's habit: no key is in lower case, or A or b has a capital.
 */
static bool capitals_are_usual(const Statements *all) {
  bool has_lower_case = false;
  for (int k = 0; k < all->count; k++) {
    const Statement *s = &all->item[k];
    if (s->is_let)
      continue;
    if (!has_capital(s))
      has_lower_case = true;
    else if (is_digit(s->name[1]) && (s->name[0] == 'a' || s->name[0] == 'b'))
      return true;
  }
  return !has_lower_case;
}

/* `C = 3` sets the key c. The sign of a forgotten `let` is a constant with a capital among keys in
 * lower case, which another formula uses. */
static Status check_capital_keys(const Statements *all, Problem *problem, Error *error) {
  static const struct {
    const char *name, *meaning;
  } keys[] = {{"c", "the term c u of the equation"},
              {"f", "the right-hand side f"},
              {"g", "the boundary values g"}};
  if (capitals_are_usual(all))
    return NVFEM_OK;
  for (int k = 0; k < COUNT(keys); k++) {
    const Statement *s = statements_find(all, keys[k].name, false);
    if (!s || !has_capital(s) || graph_uses(all->graph, s->formula) ||
        statements_find(all, s->name, true))
      continue;
    if (find_uses(all, s).any.file)
      TRY(WARN(s,
               "'%s' sets %s, since letter case does not count. Write 'let %s' for a constant of "
               "your own, or '%s' for the key",
               s->written_name, keys[k].meaning, s->written_name, s->name));
  }
  return NVFEM_OK;
}

Status name_warnings_add(const Statements *all, Problem *problem, Error *error) {
  for (int k = 0; k < all->count; k++) {
    const Statement *s = &all->item[k];
    if (!s->is_let)
      continue;
    if (strcmp(s->name, "e") == 0)
      TRY(check_let_e(all, s, problem, error));
    else if (key_holds_formula(problem, s->name))
      TRY(check_let_of_key(all, s, problem, error));
    else
      TRY(check_other_let(all, s, problem, error));
  }
  return check_capital_keys(all, problem, error);
}
