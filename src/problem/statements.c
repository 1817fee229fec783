#include "problem/statements.h"

#include "base/text.h"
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

/* Not tolower, which follows the host program's locale. */
static char *lower_case(char *text) {
  for (char *c = text; *c; c++)
    if (*c >= 'A' && *c <= 'Z')
      *c = (char)(*c - 'A' + 'a');
  return text;
}

/* Splits `line` at its first '='. The file and line of s->source are already set. */
static Status split(Pool *pool, char *line, Statement *s, Error *error) {
  char *equals = strchr(line, '='), *lower;
  if (!equals)
    return REFUSE(s, "expected 'key = value' or 'let name = formula', but found '%.60s'",
                  text_trim(line));
  *equals = '\0';
  char *name = lower_case(text_trim(line));
  s->is_let = strncmp(name, "let", 3) == 0 && (name[3] == ' ' || name[3] == '\t');
  s->name = s->is_let ? text_trim(name + 3) : name;
  s->value = text_trim(equals + 1);
  s->source.column = (int)(s->value - line) + 1;
  TRY(pool_print(pool, &lower, error, "%s", s->value));
  s->source.text = lower_case(lower);
  const int length = name_length(s->name);
  if (length == 0 || s->name[length])
    return REFUSE(s, "expected a name of letters, digits and '_' before '=', but found '%.60s'",
                  s->name);
  if (length > MAX_NAME)
    return REFUSE(s, "a name longer than the limit of %d characters", MAX_NAME);
  if (s->is_let && name_is_built_in(s->name))
    return REFUSE(s, "'%s' is built in; choose another name", s->name);
  return *s->value ? NVFEM_OK : REFUSE(s, "'%s' has no value", s->name);
}

static Status append(Statements *all, const Statement *s, Error *error) {
  if (all->count == MAX_STATEMENTS)
    return REFUSE(s, "more than the limit of %d statements", MAX_STATEMENTS);
  GROW(all->pool, all->item, all->count);
  all->item[all->count++] = *s;
  return NVFEM_OK;
}

Status statements_read(Statements *all, const char *file, char *text, Error *error) {
  for (int number = 1; text; number++) {
    char *line = strsep(&text, "\n");
    line[strcspn(line, "#")] = '\0';
    if (!*text_trim(line))
      continue;
    Statement s = {.source = {.file = file, .line = number}};
    TRY(split(all->pool, line, &s, error));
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
  TRY(text_decode(all->pool, (Bytes){label, setting, strlen(setting)}, &line, error));
  Statement s = {.source = {.file = label, .line = 1}};
  TRY(split(all->pool, line, &s, error));
  Statement *old = s.is_let ? statements_find(all, s.name, true) : let_or_key(all, s.name);
  if (!old)
    return append(all, &s, error);
  s.is_let = old->is_let;
  *old = s;
  return NVFEM_OK;
}

/* The definitions being parsed, innermost first. */
typedef struct Chain {
  Statements *all;
  const Statement *statement;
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

static Status define(const Chain *outer, Statement *s, int depth, Formula *f, Error *error) {
  if (s->state == READING)
    return refuse_cycle(outer, s, error);
  if (s->state == UNREAD) {
    Chain chain = {outer->all, s, .outer = outer};
    s->state = READING;
    TRY(formula_parse(chain.all->graph, s->source, (Names){find, &chain}, depth, &s->formula,
                      error));
    s->state = READ;
  }
  *f = s->formula;
  return NVFEM_OK;
}

static Status find(void *context, const char *name, int depth, Formula *f, Error *error) {
  const Chain *chain = context;
  const bool is_degree = chain->degree && strcmp(name, "p") == 0;
  Statement *s = is_degree ? NULL : let_or_key(chain->all, name);
  *f = is_degree ? constant(chain->all->graph, chain->degree) : -1;
  return s ? define(chain, s, depth, f, error) : NVFEM_OK;
}

Status statements_parse(Statements *all, Source source, int degree, Formula *f, Error *error) {
  return formula_parse(all->graph, source, (Names){find, &(Chain){all, .degree = degree}}, 0, f,
                       error);
}

Status statements_formula(Statements *all, Statement *s, Formula *f, Error *error) {
  return define(&(Chain){.all = all}, s, 0, f, error);
}
