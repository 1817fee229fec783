/* The operators of a formula, by recursive descent over
 *   formula    = [parameters] expression [";"]
 *   expression = logic ["?" expression ":" expression | "if" logic "else" expression]
 *   logic      = comparison {("||" | "&&" | "|" | "&") comparison}, from loosest to tightest
 *   comparison = sum [("<" | "<=" | ">" | ">=" | "==" | "!=") sum]
 *   sum        = product {("+" | "-") product}
 *   product    = factor {("*" | "/") factor}
 *   factor     = ("+" | "-" | "!") factor | atom [superscript | "^" factor]
 *   atom       = number | name | call | "not" comparison | "(" expression ")"
 * Other languages' spellings arrive here as ours, through the aliases of spellings.c. */
#include "formula/parser.h"

#include "formula/builtins.h"
#include <math.h>
#include <string.h>

typedef struct {
  Formula formula;
  bool is_integer; /* it is made of whole numbers alone, so that C would give it the type int */
  bool is_power;   /* it is a^b, with no brackets round it */
} Value;

static Status expression(Parser *p, Value *v, Error *error);
static Status comparison(Parser *p, Value *v, Error *error);
static Status factor(Parser *p, Value *v, Error *error);

/* Reads by `rule`, one level of nesting deeper. Every recursion passes through here. */
static Status nested(Parser *p, Status rule(Parser *, Value *, Error *), Value *v, Error *error) {
  if (p->depth >= MAX_NESTING)
    return SYNTAX(p, p->token.start, "nested deeper than the limit of %d levels", MAX_NESTING);
  p->depth++;
  TRY(rule(p, v, error));
  p->depth--;
  return NVFEM_OK;
}

static Status number(Parser *p, Value *v, Error *error) {
  const Token *token = &p->token;
  if (!isfinite(token->value))
    return SYNTAX(p, token->start, "this number is too large to be finite");
  *v = (Value){.formula = graph_constant(p->graph, token->value),
               .is_integer = token->start + strspn(token->start, "0123456789") == token->end};
  parser_advance(p);
  return NVFEM_OK;
}

/* Negates v. Languages differ in how far a negation reaches, as in !x > 0 or not(x > 0) & y > 0, so
 * it must apply to a condition and to nothing more. `at` is the operator. */
static Status negate_condition(Parser *p, const char *at, Value *v, Error *error) {
  const bool is_word = *at == 'n';
  const bool reaches_on = is_word && (token_is(&p->token, "&") || token_is(&p->token, "|"));
  if (!p->graph->node[v->formula].is_condition || reaches_on)
    return SYNTAX(
        p, at,
        "it is not clear what is negated: write !(x > 0), with the whole condition in brackets");
  *v = (Value){.formula = graph_logical_not(p->graph, v->formula)};
  return NVFEM_OK;
}

static Status atom(Parser *p, Value *v, Error *error) {
  /* Quotes act as brackets, since FEniCS and MATLAB keep formulas in strings. */
  static const struct {
    const char *open, *close, *wanted;
  } brackets[] = {{"(", ")", "an operator or ')'"},
                  {"\"", "\"", "an operator or the closing quote"},
                  {"'", "'", "an operator or the closing quote"}};
  for (int k = 0; k < COUNT(brackets); k++)
    if (parser_accept(p, brackets[k].open)) {
      TRY(expression(p, v, error));
      v->is_power = false;
      return parser_expect(p, brackets[k].close, brackets[k].wanted, error);
    }
  if (p->token.kind == TOKEN_NUMBER)
    return number(p, v, error);
  *v = (Value){.formula = ZERO};
  TRY(parse_definition(p, &v->formula, error));
  if (v->formula >= 0) {
    parser_advance(p);
    return NVFEM_OK;
  }
  const char *start = p->token.start;
  if (parser_accept(p, "not")) {
    TRY(comparison(p, v, error));
    return negate_condition(p, start, v, error);
  }
  if (p->token.kind == TOKEN_NAME || token_is(&p->token, "pi") || token_is(&p->token, "e"))
    return parse_builtin(p, &v->formula, error);
  return UNEXPECTED(p, "a number, a name or '('");
}

/* Raises v to the power that follows it, if one does. */
static Status raise_to_power(Parser *p, Value *v, Error *error) {
  const char *at = p->token.start;
  if (p->token.kind == TOKEN_SUPERSCRIPT) {
    *v = (Value){.formula = graph_apply2(p->graph, OP_POW, v->formula,
                                         graph_constant(p->graph, p->token.value))};
    parser_advance(p);
  } else if (parser_accept(p, "^")) {
    Value exponent = {.formula = ZERO};
    TRY(nested(p, factor, &exponent, error));
    if (exponent.is_power && *at != '*') /* a**b**c groups to the right in every language */
      p->power_chain = at;
    *v = (Value){.formula = graph_apply2(p->graph, OP_POW, v->formula, exponent.formula),
                 .is_power = true};
  }
  return NVFEM_OK;
}

static Status factor(Parser *p, Value *v, Error *error) {
  const char *start = p->token.start;
  if (parser_accept(p, "+"))
    return nested(p, factor, v, error);
  if (parser_accept(p, "-")) {
    TRY(nested(p, factor, v, error));
    v->formula = graph_apply1(p->graph, OP_NEG, v->formula);
    return NVFEM_OK;
  }
  if (parser_accept(p, "!")) {
    TRY(nested(p, factor, v, error));
    return negate_condition(p, start, v, error);
  }
  TRY(atom(p, v, error));
  return raise_to_power(p, v, error);
}

/* Replaces v by the sum, difference, product or quotient of v and `right`. */
static void combine(Parser *p, Operation operation, Value *v, Value right) {
  *v = (Value){.formula = graph_apply2(p->graph, operation, v->formula, right.formula),
               .is_integer = v->is_integer && right.is_integer};
}

static Status product(Parser *p, Value *v, Error *error) {
  TRY(nested(p, factor, v, error));
  while (token_is(&p->token, "*") || token_is(&p->token, "/")) {
    const Operation operation = token_is(&p->token, "*") ? OP_MUL : OP_DIV;
    const char *at = p->token.start;
    Value right = {.formula = ZERO};
    parser_advance(p);
    TRY(nested(p, factor, &right, error));
    combine(p, operation, v, right);
    const double value = p->graph->node[v->formula].value;
    if (v->is_integer && value != floor(value) && !p->integer_division)
      p->integer_division = at;
  }
  return NVFEM_OK;
}

static Status sum(Parser *p, Value *v, Error *error) {
  TRY(product(p, v, error));
  while (token_is(&p->token, "+") || token_is(&p->token, "-")) {
    const Operation operation = token_is(&p->token, "+") ? OP_ADD : OP_SUB;
    Value right = {.formula = ZERO};
    parser_advance(p);
    TRY(product(p, &right, error));
    combine(p, operation, v, right);
  }
  return NVFEM_OK;
}

/* Returns the function that does the comparison `token`, or NULL if it is no comparison. */
static const Function *find_relation(const Token *token) {
  static const char *const relations[][2] = {{"<", "lt"},  {"<=", "le"}, {">", "gt"},
                                             {">=", "ge"}, {"==", "eq"}, {"!=", "ne"}};
  for (int k = 0; k < COUNT(relations); k++)
    if (token_is(token, relations[k][0]))
      return builtin_function(relations[k][1]);
  return NULL;
}

static bool is_varying_condition(const Parser *p, Formula f) {
  return p->graph->node[f].is_condition && graph_uses(p->graph, f);
}

static bool is_bitwise(const Token *token) {
  return token_is(token, "&") || token_is(token, "|");
}

/* MATLAB and C bind & and | more loosely than a comparison, and Python and Julia more tightly. In
 * x > 0 & y > 0 only the loose reading joins two conditions, so it is taken. The forms in which
 * both readings make sense, or neither does, are refused with this message. */
static Status refuse_bitwise(const Parser *p, const char *at, Error *error) {
  return SYNTAX(p, at,
                "languages differ in how tightly & and | bind: write && or ||, or put each "
                "condition in brackets, as in (x > 0) & (y > 0)");
}

static Status comparison(Parser *p, Value *v, Error *error) {
  const bool follows_bitwise = is_bitwise(&p->previous);
  TRY(sum(p, v, error));
  const Function *relation = find_relation(&p->token);
  if (!relation)
    return NVFEM_OK;
  const char *at = p->token.start;
  Value right = {.formula = ZERO};
  parser_advance(p);
  TRY(sum(p, &right, error));
  if (find_relation(&p->token))
    return SYNTAX(p, p->token.start, "comparisons do not chain: write 0 < x && x < 1");
  if ((follows_bitwise && is_varying_condition(p, v->formula)) ||
      (is_bitwise(&p->token) && is_varying_condition(p, right.formula)))
    return refuse_bitwise(p, at, error);
  Formula sides[] = {v->formula, right.formula};
  *v = (Value){.formula = builtin_call(p->graph, relation, (Operands){.count = 2, .item = sides})};
  return NVFEM_OK;
}

/* Reads the logical operators from number `level` on. Level 0 is the loosest. */
static Status logic(Parser *p, int level, Value *v, Error *error) {
  static const struct {
    const char *symbol;
    Formula (*join)(Graph *g, Formula a, Formula b);
  } levels[] = {{"||", graph_logical_or},
                {"&&", graph_logical_and},
                {"|", graph_logical_or},
                {"&", graph_logical_and}};
  if (level == COUNT(levels))
    return comparison(p, v, error);
  TRY(logic(p, level + 1, v, error));
  while (token_is(&p->token, levels[level].symbol)) {
    const char *at = p->token.start;
    const bool needs_conditions = is_bitwise(&p->token);
    Value right = {.formula = ZERO};
    parser_advance(p);
    TRY(logic(p, level + 1, &right, error));
    const Node *node = p->graph->node;
    if (needs_conditions && !(node[v->formula].is_condition && node[right.formula].is_condition))
      return refuse_bitwise(p, at, error);
    *v = (Value){.formula = levels[level].join(p->graph, v->formula, right.formula)};
  }
  return NVFEM_OK;
}

static Status expression(Parser *p, Value *v, Error *error) {
  Value condition = {.formula = ZERO};
  Value chosen = {.formula = ZERO};
  Value otherwise = {.formula = ZERO};
  TRY(logic(p, 0, v, error));
  if (parser_accept(p, "?")) {
    condition = *v;
    TRY(nested(p, expression, &chosen, error));
    TRY(parser_expect(p, ":", "the ':' of 'condition ? a : b'", error));
  } else if (strcmp(p->token.word, "if") == 0) {
    chosen = *v;
    parser_advance(p);
    TRY(logic(p, 0, &condition, error));
    TRY(parser_expect(p, "else", "the 'else' of 'a if condition else b'", error));
  } else {
    return NVFEM_OK;
  }
  TRY(nested(p, expression, &otherwise, error));
  *v = (Value){.formula = graph_apply(p->graph, OP_IF, condition.formula, chosen.formula,
                                      otherwise.formula)};
  return NVFEM_OK;
}

Status parse_expression(Parser *p, Formula *f, Error *error) {
  Value v = {.formula = ZERO};
  TRY(expression(p, &v, error));
  *f = v.formula;
  return NVFEM_OK;
}

/* Skips MATLAB's `@(x, y)` or Python's `lambda x, y:`. The parameters must be the coordinates in
 * their order, because any others would change the meaning of the formula. */
static Status skip_parameters(Parser *p, Error *error) {
  const Token second = token_read(p->token.end);
  const bool is_matlab = token_is(&p->token, "@") && token_is(&second, "(");
  const bool is_python = token_is(&p->token, "lambda") && token_is(&second, "x");
  if (!is_matlab && !is_python)
    return NVFEM_OK;
  parser_advance(p);
  if (is_matlab)
    parser_advance(p);
  if (is_python)
    p->unlike_c = true;
  for (int axis = 0; axis < 3; axis++) {
    if (!parser_accept(p, variable_name(VAR_X + axis)))
      break;
    if (parser_accept(p, is_matlab ? ")" : ":"))
      return NVFEM_OK;
    if (!parser_accept(p, ","))
      break;
  }
  return SYNTAX(p, p->token.start,
                "the parameters can only be x, y and z, in that order: leave the list out, and "
                "write the formula in x, y and z");
}

/* Refuses what the language that the formula seems to come from would read differently. */
static Status check_language(const Parser *p, Error *error) {
  if (p->power_chain && p->like_matlab)
    return SYNTAX(p, p->power_chain,
                  "MATLAB reads a^b^c as (a^b)^c, and others as a^(b^c): write the brackets");
  if (p->integer_division && p->like_c && !p->unlike_c)
    return SYNTAX(p, p->integer_division,
                  "this formula looks like C, where a quotient of integers such as 1/2 is rounded "
                  "toward 0: write 1.0/2");
  return NVFEM_OK;
}

Status formula_parse(Graph *graph, Source source, Names names, int depth, Formula *f,
                     Error *error) {
  Parser parser = {.graph = graph,
                   .source = source,
                   .names = names,
                   .token = token_read(source.text),
                   .previous = {.kind = TOKEN_SYMBOL},
                   .depth = depth};
  Parser *p = &parser;
  if (strlen(source.text) > MAX_FORMULA_LENGTH)
    return SYNTAX(p, source.text, "a formula longer than the limit of %d characters",
                  MAX_FORMULA_LENGTH);
  TRY(skip_parameters(p, error));
  TRY(parse_expression(p, f, error));
  if (parser_accept(p, ";") && p->token.kind != TOKEN_END)
    return SYNTAX(p, p->token.start,
                  "text after the closing ';': give each statement a line of its own");
  if (p->token.kind != TOKEN_END)
    return UNEXPECTED(p, "an operator such as '*', or the end of the formula");
  TRY(check_language(p, error));
  if (graph_status(graph, error))
    return SYNTAX(p, source.text, "%s", error->message);
  return NVFEM_OK;
}
