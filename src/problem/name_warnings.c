/* Letter case does not count in a problem file, and a `let` hides e and the keys. Each warning
 * needs a sign in the file that its author expected otherwise, because --strict fails on a false
 * alarm. */
#include "problem/name_warnings.h"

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
} Uses;

static void note_use(Use *use, const Statement *s, const Token *token) {
  if (!use->file)
    *use = (Use){.file = s->source.file, .line = source_from(s->source, token->start).line};
}

static Uses find_uses(const Statements *all, const Statement *definition) {
  Uses found = {.any = {.file = NULL}};
  for (int k = 0; k < all->count; k++) {
    const Statement *s = &all->item[k];
    if (!s->is_let && starts_with_text_key(s->name))
      continue;
    Token token = token_read(s->source.text);
    while (token.kind != TOKEN_END) {
      const Token next = token_read(token.end);
      if (!token.module && strcmp(token.word, definition->name) == 0) {
        const char *written = s->value + (token.start - s->source.text);
        note_use(&found.any, s, &token);
        if (strncmp(written, definition->written_name, strlen(definition->name)) != 0)
          note_use(&found.respelled, s, &token);
        if (token_is(&next, "^"))
          note_use(&found.raised, s, &token);
      }
      token = next;
    }
  }
  return found;
}

/* Whether some formula raises `base` to a power that varies, as an exponential does. */
static bool is_base_of_exponential(const Graph *g, Formula base) {
  for (Formula f = 0; f < g->count; f++) {
    const Node *node = &g->node[f];
    if (node->operation == OP_POW && node->operand[0] == base && uses(g, node->operand[1]))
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
    if (!s || !has_capital(s) || uses(all->graph, s->formula) ||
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
    if (s->is_let && strcmp(s->name, "e") == 0)
      TRY(check_let_e(all, s, problem, error));
    else if (s->is_let && key_holds_formula(problem, s->name))
      TRY(check_let_of_key(all, s, problem, error));
  }
  return check_capital_keys(all, problem, error);
}
