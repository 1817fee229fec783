/* The names in a formula: definitions, variables, constants, and calls with their arguments. */
#include "formula/parser.h"

#include "base/text.h"
#include "formula/bessel.h"
#include "formula/builtins.h"
#include "formula/spellings.h"
#include <math.h>
#include <string.h>

typedef struct {
  Pool *pool;
  Operands arguments;
  const char *decimal_comma; /* the last comma between two digits, or NULL */
} List;

static Status append(List *list, Formula f, Error *error) {
  TRY(GROW(list->pool, list->arguments.item, list->arguments.count));
  list->arguments.item[list->arguments.count++] = f;
  return NVFEM_OK;
}

/* Moves past a comma, and returns whether another item follows. Python lets a list end in a comma.
 */
static bool has_more(Parser *p) {
  return parser_accept(p, ",") && !token_is(&p->token, ")") && !token_is(&p->token, "]");
}

/* Reads `a, b, ...`. */
static Status read_plain(Parser *p, List *list, Error *error) {
  do {
    Formula f = ZERO;
    TRY(parse_expression(p, &f, error));
    TRY(append(list, f, error));
    if (parser_at_decimal_comma(p))
      list->decimal_comma = p->token.start;
  } while (has_more(p));
  return NVFEM_OK;
}

/* Reads `(a, b, ...)` or `[a, b, ...]`. */
static Status read_bracketed(Parser *p, List *list, Error *error) {
  const bool is_square = parser_accept(p, "[");
  if (!is_square)
    TRY(parser_expect(p, "(", "a list in brackets", error));
  TRY(read_plain(p, list, error));
  return parser_expect(p, is_square ? "]" : ")", "the end of the list", error);
}

/* Reads `(a, b, ...)`, which `, axis=0` may follow. */
static Status read_tuple(Parser *p, List *list, Error *error) {
  TRY(read_bracketed(p, list, error));
  if (!parser_accept(p, ","))
    return NVFEM_OK;
  TRY(parser_expect(p, "axis", "axis=0", error));
  TRY(parser_expect(p, "=", "axis=0", error));
  if (p->token.kind != TOKEN_NUMBER || p->token.value != 0)
    return UNEXPECTED(p, "axis=0");
  parser_advance(p);
  return NVFEM_OK;
}

/* Reads `(value, condition), (value, condition), ...`. */
static Status read_pairs(Parser *p, List *list, Error *error) {
  do {
    const char *start = p->token.start;
    const int before = list->arguments.count;
    if (token_is(&p->token, "("))
      TRY(read_bracketed(p, list, error));
    if (list->arguments.count != before + 2)
      return SYNTAX(
          p, start,
          "each case is a pair: write Piecewise((a, x > 0), (b, True)), or if(x > 0, a, b)");
  } while (has_more(p));
  return NVFEM_OK;
}

/* Reads `[conditions], [values], default=value` into pairs of a value and a condition. As in NumPy,
 * the default is 0 unless it is stated. */
static Status read_select(Parser *p, List *list, Error *error) {
  List conditions = {.pool = list->pool};
  List values = {.pool = list->pool};
  TRY(read_bracketed(p, &conditions, error));
  TRY(parser_expect(p, ",", "',' and a list of values", error));
  const char *start = p->token.start;
  TRY(read_bracketed(p, &values, error));
  if (values.arguments.count != conditions.arguments.count)
    return SYNTAX(p, start, "select needs one value for each condition, not %d for %d",
                  values.arguments.count, conditions.arguments.count);
  for (int k = 0; k < values.arguments.count; k++) {
    TRY(append(list, values.arguments.item[k], error));
    TRY(append(list, conditions.arguments.item[k], error));
  }
  Formula otherwise = ZERO;
  if (parser_accept(p, ",")) {
    if (parser_accept(p, "default"))
      TRY(parser_expect(p, "=", "'='", error));
    if (parser_accept(p, "nan"))
      return NVFEM_OK;
    TRY(parse_expression(p, &otherwise, error));
  }
  TRY(append(list, otherwise, error));
  return append(list, ONE, error);
}

/* Adds the advice on `word`, if there is any, to a message about it. */
static Status advise(const char *word, Status status, Error *error) {
  const char *advice = spelling_advice(word);
  if (advice)
    error_set(error, "%s: %s", error->message, advice);
  return status;
}

/* Checks the arguments of a call in the plain layout. `name` is the function as it was written. */
static Status check_arguments(const Parser *p, const Token *name, const Function *function,
                              const List *list, Error *error) {
  const int count = list->arguments.count;
  if (count > function->least && list->decimal_comma) /* min(x, 0,5) is not min(x, 0, 5) */
    return SYNTAX(p, list->decimal_comma,
                  "a decimal comma? Write numbers with a point, as in 0.5, and put a "
                  "space after a comma between arguments");
  if (count < function->least || count > function->most) {
    const int bound = count < function->least ? function->least : function->most;
    const Status status = SYNTAX(p, name->end, "%s takes %d argument%s, not %d", name->word, bound,
                                 bound == 1 ? "" : "s", count);
    return advise(function->name, status, error);
  }
  const bool is_extreme = token_is(name, "sup") || token_is(name, "inf");
  if (is_extreme && !(graph_uses(p->graph, list->arguments.item[0]) & USES_CONTROLS))
    return SYNTAX(p, name->start,
                  "%s is the extreme over the controls, but its argument has none that is free. "
                  "State one as 'control t = 0 1'; an inner sup or inf takes all of them",
                  name->word);
  if (is_extreme && p->graph->node[list->arguments.item[0]].search_depth >= MAX_NESTED_EXTREMES)
    return SYNTAX(p, name->start,
                  "sup and inf are nested deeper than the limit of %d, and each level doubles the "
                  "work. An inner one has no free control left, so move it out of the outer one",
                  MAX_NESTED_EXTREMES);
  if (function->operation == OP_BESSEL_J) {
    const Node *order = &p->graph->node[list->arguments.item[0]];
    if (order->uses || !(fabs(order->value) <= MAX_BESSEL_ORDER))
      return SYNTAX(p, name->end,
                    "the first argument of %s is the order, a constant from -%d to %d", name->word,
                    MAX_BESSEL_ORDER, MAX_BESSEL_ORDER);
  }
  return NVFEM_OK;
}

/* Reads the arguments that follow `name`, in round brackets or in Mathematica's square ones. */
static Status read_call(Parser *p, const Token *name, const Function *function, Formula *f,
                        Error *error) {
  SCOPED Pool work = {0};
  List list = {.pool = &work};
  parser_accept(p, "."); /* Julia writes sin.(x) for arrays */
  const bool is_square = parser_accept(p, "[");
  if (!is_square)
    TRY(parser_expect(p, "(", "'(' after the name of a function", error));
  switch (function->layout) {
  case LAYOUT_PLAIN: TRY(read_plain(p, &list, error)); break;
  case LAYOUT_TUPLE: TRY(read_tuple(p, &list, error)); break;
  case LAYOUT_PAIRS: TRY(read_pairs(p, &list, error)); break;
  case LAYOUT_SELECT: TRY(read_select(p, &list, error)); break;
  }
  TRY(parser_expect(p, is_square ? "]" : ")", is_square ? "']'" : "')'", error));
  if (function->layout == LAYOUT_PLAIN)
    TRY(check_arguments(p, name, function, &list, error));
  *f = builtin_call(p->graph, function, list.arguments);
  return NVFEM_OK;
}

/* Reads the `0]` of x[0]. */
static Status read_coordinate(Parser *p, Formula *f, Error *error) {
  const double axis = p->token.value;
  if (p->token.kind != TOKEN_NUMBER || (axis != 0 && axis != 1 && axis != 2))
    return SYNTAX(p, p->token.start, "the coordinates are x[0], x[1] and x[2], or x, y and z");
  parser_advance(p);
  p->like_c = true;
  *f = graph_variable(p->graph, VAR_X + (int)axis);
  return parser_expect(p, "]", "']'", error);
}

/* Reads the `(NAME)` of group(NAME). The name is not a formula but free text, which needs quotes
 * only if it has a closing bracket. */
static Status read_group(Parser *p, Formula *f, Error *error) {
  if (!token_is(&p->token, "("))
    return UNEXPECTED(p, "'(' and the name or number of a physical group");
  const char *start = p->token.end + strspn(p->token.end, " \t\n");
  const bool quoted = *start == '"' || *start == '\'';
  const char *name = quoted ? start + 1 : start, *end = strchr(name, quoted ? *start : ')');
  if (!end)
    return SYNTAX(p, start, "the name of the group has no closing %s", quoted ? "quote" : "')'");
  int length = (int)(end - name);
  while (length > 0 && strchr(" \t\n", name[length - 1]))
    length--;
  if (length == 0)
    return SYNTAX(p, start, "group takes the name or the number of a physical group");
  TRY(p->names.group(p->names.context, source_from(p->source, name), length, f, error));
  p->token = token_read(quoted ? end + 1 : end);
  return parser_expect(p, ")", "')'", error);
}

Status parse_definition(const Parser *p, Formula *f, Error *error) {
  const Token *name = &p->token;
  *f = -1;
  if (name->is_too_long)
    return SYNTAX(p, name->start, "a name longer than the limit of %d characters", MAX_NAME);
  if (name->kind != TOKEN_NAME || name->module || name_is_reserved(name->word) || !p->names.find)
    return NVFEM_OK;
  return p->names.find(p->names.context, name->word, p->depth, f, error);
}

/* Whether the text after a name picks a coordinate of a point, as [0], (1), (:,1), [..., 0] and .x
 * do. */
static bool picks_coordinate(const char *text) {
  if (*text == '.')
    return name_length(text + 1) == 1 && strchr("xyz", text[1]);
  if (*text != '[' && *text != '(')
    return false;
  const char *digit = text + strspn(text, "[( :,.");
  return *digit >= '0' && *digit <= '3' && digit[1] && strchr("]),", digit[1]);
}

Status parse_builtin(Parser *p, Formula *f, Error *error) {
  const Token name = p->token;
  parser_advance(p);
  /* The word itself comes first, because `and` is both a function and an alias of &&. */
  const Function *function = builtin_function(name.word);
  if (!function)
    function = builtin_function(token_spelling(&name));
  if (token_is(&name, "inf") && !token_is(&p->token, "(")) /* infinity, and not the infimum */
    return SYNTAX(p, name.start, "a formula needs a finite value everywhere");
  if (function)
    return read_call(p, &name, function, f, error);
  if (token_is(&name, "group") && p->names.group)
    return read_group(p, f, error);
  if (token_is(&name, "x") && parser_accept(p, "["))
    return read_coordinate(p, f, error);
  *f = builtin_value(p->graph, token_spelling(&name));
  const bool is_of_u = token_is(&name, "det") || token_is(&name, "laplace");
  if (is_of_u && parser_accept(p, "(")) {
    TRY(parser_expect(p, "u", "u, since det and laplace are those of its Hessian", error));
    return parser_expect(p, ")", "')'", error);
  }
  if (*f >= 0) {
    if (text_starts_with(name.word, "m_") || text_starts_with(name.word, "dolfin_"))
      p->like_c = true;
    return NVFEM_OK;
  }
  const Status status = SYNTAX(p, name.start, "unknown name '%s'", name.word);
  if (picks_coordinate(p->token.start) && !spelling_advice(name.word))
    return BAD_INPUT("%s: for the coordinates of a point, write x, y and z, or x[0], x[1] and x[2]",
                     error->message);
  if (token_is(&p->token, ".") && name_length(p->token.end) > 0)
    return BAD_INPUT("%s: leave out '%s.'", error->message, name.word);
  return advise(name.word, status, error);
}
