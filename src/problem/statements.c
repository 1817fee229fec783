#include "problem/statements.h"

#include "base/text.h"
#include "formula/builtins.h"
#include "formula/token.h"
#include "problem/lines.h"
#include <math.h>
#include <string.h>

Statement *statements_find(const Statements *all, const char *name, bool is_let) {
  for (int k = 0; k < all->count; k++)
    if (all->item[k].is_let == is_let && strcmp(all->item[k].name, name) == 0)
      return &all->item[k];
  return NULL;
}

static Statement *let_or_key(const Statements *all, const char *name) {
  Statement *let = statements_find(all, name, true);
  return let ? let : statements_find(all, name, false);
}

static Status lower_case_copy(Pool *pool, const char *text, const char **copy, Error *error) {
  char *lower;
  TRY(pool_print(pool, &lower, error, "%s", text));
  for (char *c = lower; *c; c++) /* tolower would follow the host program's locale */
    if (*c >= 'A' && *c <= 'Z')
      *c = (char)(*c - 'A' + 'a');
  *copy = lower;
  return NVFEM_OK;
}

/* Reads `name`, `let name` or `control name` from the text before the '='. */
static Status read_name(Pool *pool, char *text, Statement *s, Error *error) {
  text = text_trim(text);
  TRY(lower_case_copy(pool, text, &s->name, error));
  const size_t word = strcspn(s->name, " \t");
  s->is_control =
      s->name[word] && word == strlen("control") && text_starts_with(s->name, "control");
  s->is_let =
      s->is_control || (s->name[word] && word == strlen("let") && text_starts_with(s->name, "let"));
  s->written_name = s->is_let ? text_trim(text + word) : text;
  s->name += s->written_name - text;
  const int length = name_length(s->name);
  if (length == 0 || s->name[length])
    return REFUSE(s,
                  "expected a name of letters, digits and '_' before '=', but found '%.60s'. Write "
                  "'key = value' or 'let name = formula', with no type and no arguments",
                  s->written_name);
  if (length > MAX_NAME)
    return REFUSE(s, "a name longer than the limit of %d characters", MAX_NAME);
  if (s->is_let && name_is_reserved(s->name))
    return REFUSE(s, "'%s' is built in; choose another name", s->name);
  return NVFEM_OK;
}

/* Splits `line`, which is line `number` of `file`, at its first '='. */
static Status split(Pool *pool, const char *file, int number, char *line, Statement *s,
                    Error *error) {
  *s = (Statement){.source = {.text = line, .file = file, .line = number, .column = 1}};
  char *equals = strchr(line, '=');
  if (!equals)
    return REFUSE(s, "expected 'key = value' or 'let name = formula', but found '%.60s'",
                  text_trim(line));
  *equals = '\0';
  TRY(read_name(pool, line, s, error));
  char *value = text_trim(equals + 1);
  if (*value == '\0')
    return REFUSE(s, "'%s' has no value", s->name);
  s->source = source_from(s->source, value);
  TRY(lower_case_copy(pool, value, &s->source.text, error));
  char *last = value + strlen(value) - 1;
  if (*last == ';' && !starts_with_text_key(s->name))
    *last = '\0';
  s->value = text_trim(value);
  return NVFEM_OK;
}

static Status append(Statements *all, const Statement *s, Error *error) {
  if (all->count == MAX_STATEMENTS)
    return REFUSE(s, "more than the limit of %d statements", MAX_STATEMENTS);
  TRY(GROW(all->pool, all->item, all->count));
  all->item[all->count++] = *s;
  return NVFEM_OK;
}

Status statements_read(Statements *all, const char *file, char *text, Error *error) {
  Line *lines;
  int count;
  TRY(lines_split(all->pool, text, &lines, &count, error));
  for (int k = 0; k < count; k++) {
    Statement s;
    TRY(split(all->pool, file, lines[k].number, lines[k].text, &s, error));
    const Statement *first = statements_find(all, s.name, s.is_let);
    if (first)
      return REFUSE(&s, "repeated %s '%s': line %d has it already%s", s.is_let ? "let" : "key",
                    s.name, first->source.line, s.is_let ? " (letter case does not count)" : "");
    TRY(append(all, &s, error));
  }
  return NVFEM_OK;
}

Status statements_set(Statements *all, const char *setting, Error *error) {
  char *label, *line;
  TRY(pool_print(all->pool, &label, error, "setting '%.60s'", setting));
  TRY(text_decode(all->pool, (Bytes){.name = label, .data = setting, .size = strlen(setting)},
                  &line, error));
  Statement s;
  TRY(split(all->pool, label, 1, line, &s, error));
  Statement *old = s.is_let ? statements_find(all, s.name, true) : let_or_key(all, s.name);
  if (!old)
    return append(all, &s, error);
  s.is_control = s.is_let ? s.is_control : old->is_control;
  s.is_let = old->is_let;
  s.written_name = old->written_name;
  *old = s;
  return NVFEM_OK;
}

/* The definitions being parsed, innermost first. */
typedef struct Chain {
  Statements *all;
  Statement *statement;
  const struct Chain *outer;
  int degree; /* the value of p, or 0 */
} Chain;

static Status refuse_cycle(const Chain *chain, const Statement *s, Error *error) {
  error_set(error, "%s", s->name);
  for (; chain->statement && chain->statement != s; chain = chain->outer)
    error_set(error, "%s -> %s", chain->statement->name, error->message);
  return REFUSE(s, "a cyclic definition: %s -> %s", s->name, error->message);
}

static Status find(void *context, const char *name, int depth, Formula *f, Error *error);

static Status find_group(void *context, Source name, int length, Formula *f, Error *error) {
  const Chain *chain = context;
  Statement *s = chain->statement;
  Graph *g = chain->all->graph;
  GroupNames *names = chain->all->group_names;
  const char *written = s ? s->value + (name.text - s->source.text) : name.text;
  char *copy, *place;
  TRY(pool_print(g->pool, &copy, error, "%.*s", length, written));
  TRY(pool_print(g->pool, &place, error, "%s:%d", name.file, name.line));
  int k = 0;
  while (k < names->count &&
         (strcmp(names->item[k].name, copy) != 0 || strcmp(names->item[k].place, place) != 0))
    k++;
  if (k == MAX_GROUP_NAMES)
    return BAD_INPUT("%s: more than the limit of %d uses of group()", place, MAX_GROUP_NAMES);
  if (k == names->count) {
    TRY(GROW(g->pool, names->item, names->count));
    names->item[names->count++] = (GroupName){.name = copy, .place = place};
  }
  if (s)
    s->groups[k / 64] |= 1ULL << k % 64;
  *f = graph_group(g, k);
  return NVFEM_OK;
}

static Names names_in(Chain *chain) {
  return (Names){.find = find, .group = find_group, .context = chain};
}

/* A control from low to high is the formula low + (high - low) t, for a bound variable t. */
static Status define_control(Statements *all, Statement *s, Error *error) {
  Graph *g = all->graph;
  if (all->controls == MAX_CONTROLS)
    return REFUSE(s, "more than the limit of %d controls", MAX_CONTROLS);
  const Formula t = graph_variable(g, VAR_CONTROL + all->controls++);
  double bound[MAX_BOUNDS] = {0};
  int count;
  TRY(statements_bounds(all, s, bound, &count, error));
  if (count != 2 || !(bound[0] < bound[1]) || !isfinite(bound[1] - bound[0]))
    return REFUSE(s,
                  "a control takes its two bounds, low and then high, as in 'control t = 0 pi/3'");
  s->formula = graph_add(g, graph_constant(g, bound[0]), graph_scale(g, bound[1] - bound[0], t));
  return NVFEM_OK;
}

static Status define(const Chain *outer, Statement *s, int depth, Formula *f, Error *error) {
  if (s->state == READING)
    return refuse_cycle(outer, s, error);
  if (s->state == UNREAD) {
    Chain chain = {.all = outer->all, .statement = s, .outer = outer};
    s->state = READING;
    if (s->is_control)
      TRY(define_control(chain.all, s, error));
    else
      TRY(formula_parse(chain.all->graph, s->source, names_in(&chain), depth, &s->formula, error));
    s->state = READ;
  }
  for (int k = 0; outer->statement && k < COUNT(s->groups); k++)
    outer->statement->groups[k] |= s->groups[k];
  *f = s->formula;
  return NVFEM_OK;
}

static Status find(void *context, const char *name, int depth, Formula *f, Error *error) {
  const Chain *chain = context;
  const bool is_degree = chain->degree && strcmp(name, "p") == 0;
  Statement *s = is_degree ? NULL : let_or_key(chain->all, name);
  *f = is_degree ? graph_constant(chain->all->graph, chain->degree) : -1;
  return s ? define(chain, s, depth, f, error) : NVFEM_OK;
}

Status statements_parse(Statements *all, Source source, int degree, Formula *f, Error *error) {
  return formula_parse(all->graph, source, names_in(&(Chain){.all = all, .degree = degree}), 0, f,
                       error);
}

Status statements_formula(Statements *all, Statement *s, Formula *f, Error *error) {
  return define(&(Chain){.all = all}, s, 0, f, error);
}

Status statements_bounds(Statements *all, const Statement *s, double bound[MAX_BOUNDS], int *count,
                         Error *error) {
  static const char blank[] = " \t\n";
  char *copy, *rest;
  *count = 0;
  TRY(pool_print(all->pool, &copy, error, "%.*s", (int)strlen(s->value), s->source.text));
  for (char *word = strtok_r(copy, blank, &rest); word; word = strtok_r(NULL, blank, &rest)) {
    char *last = word + strlen(word) - 1;
    if (*last == ',')
      *last = '\0';
    Source source = source_from(s->source, s->source.text + (word - copy));
    source.text = word;
    Formula f;
    TRY(statements_parse(all, source, 0, &f, error));
    if (graph_uses(all->graph, f) || !isfinite(all->graph->node[f].value))
      return REFUSE(s, "the bound '%.60s' is not a finite constant", word);
    if (*count < MAX_BOUNDS)
      bound[*count] = all->graph->node[f].value;
    ++*count;
  }
  return NVFEM_OK;
}
