/* Differentiation and substitution: one pass over the nodes in order, with no recursion. */
#include "formula/graph.h"

#include <math.h>

/* Returns the formula that node f turns into, given those that its operands turned into. */
typedef Formula Rule(Graph *g, Formula f, const Formula image[3], const void *context);

/* Applies `rule` to each node that `root` depends on, operands first. */
static Formula transform(Graph *g, Formula root, Rule *rule, const void *context) {
  SCOPED Pool work = {0};
  Error ignored;
  bool *needed = pool_allocate(&work, (size_t)root + 1, sizeof *needed, &ignored);
  Formula *image = pool_allocate(&work, (size_t)root + 1, sizeof *image, &ignored);
  if (!needed || !image)
    g->state = GRAPH_OUT_OF_MEMORY;
  if (!needed || !image || g->state != GRAPH_SOUND)
    return ZERO;
  needed[root] = true;
  graph_mark(g, root + 1, needed);
  for (Formula f = ONE; f <= root; f++)
    if (needed[f]) {
      const Formula *operand = g->node[f].operand;
      const Formula images[] = {image[operand[0]], image[operand[1]], image[operand[2]]};
      image[f] = rule(g, f, images, context);
    }
  return image[root];
}

/* f'(a) for the functions f of one argument. */
static Formula slope(Graph *g, Operation operation, Formula f, Formula a) {
  switch (operation) {
  case OP_NEG: return constant(g, -1);
  case OP_ABS: return apply1(g, OP_SIGN, a);
  case OP_SQRT: return divide(g, constant(g, 0.5), f);
  case OP_CBRT: return divide(g, constant(g, 1.0 / 3), square(g, f));
  case OP_EXP: return f;
  case OP_LOG: return divide(g, ONE, a);
  case OP_LOG10: return divide(g, constant(g, M_LOG10E), a);
  case OP_SIN: return apply1(g, OP_COS, a);
  case OP_COS: return apply1(g, OP_NEG, apply1(g, OP_SIN, a));
  case OP_TAN: return add(g, ONE, square(g, f));
  case OP_ASIN: return divide(g, ONE, apply1(g, OP_SQRT, subtract(g, ONE, square(g, a))));
  case OP_ACOS: return apply1(g, OP_NEG, slope(g, OP_ASIN, f, a));
  case OP_ATAN: return divide(g, ONE, add(g, ONE, square(g, a)));
  case OP_SINH: return apply1(g, OP_COSH, a);
  case OP_COSH: return apply1(g, OP_SINH, a);
  case OP_TANH: return subtract(g, ONE, square(g, f));
  case OP_ERF: return scale(g, M_2_SQRTPI, apply1(g, OP_EXP, apply1(g, OP_NEG, square(g, a))));
  case OP_ERFC: return apply1(g, OP_NEG, slope(g, OP_ERF, f, a));
  /* These two avoid sinh / cosh^2, which is infinity over infinity far from a thin layer. */
  case OP_SECH: return apply1(g, OP_NEG, multiply(g, f, apply1(g, OP_TANH, a)));
  case OP_CSCH: return apply1(g, OP_NEG, divide(g, f, apply1(g, OP_TANH, a)));
  case OP_ASINH: return divide(g, ONE, apply2(g, OP_HYPOT, a, ONE));
  case OP_ACOSH: return divide(g, ONE, apply1(g, OP_SQRT, subtract(g, square(g, a), ONE)));
  case OP_ATANH: return divide(g, ONE, subtract(g, ONE, square(g, a)));
  case OP_LOG2: return divide(g, constant(g, M_LOG2E), a);
  case OP_LOG1P: return divide(g, ONE, add(g, ONE, a));
  case OP_EXPM1: return apply1(g, OP_EXP, a);
  default: return ZERO; /* piecewise constant */
  }
}

/* The chain rule, outer * inner, for a root of a, whose slope `outer` is infinite at a = 0. The
 * result is 0 where both a and its slope `inner` are 0. So max(x, 0)^0.5 is flat for x < 0, and
 * |Du| has the subgradient 0 at Du = 0. Where only `inner` is 0 the product is kept, because its
 * own derivative need not vanish: sqrt(1 + x^2) is curved at x = 0. */
static Formula root_chain(Graph *g, Formula a, Formula outer, Formula inner) {
  const Formula product = multiply(g, outer, inner);
  return apply(g, OP_IF, a, product, apply(g, OP_IF, inner, product, ZERO));
}

/* J_v' = (J_(v-1) - J_(v+1)) / 2 for a constant order v. Near 0, J_v(a) behaves like a^v. */
static Formula bessel_derivative(Graph *g, Formula order, Formula a, Formula inner) {
  const double v = g->node[order].value;
  const Formula below = apply2(g, OP_BESSEL_J, constant(g, v - 1), a);
  const Formula above = apply2(g, OP_BESSEL_J, constant(g, v + 1), a);
  const Formula outer = scale(g, 0.5, subtract(g, below, above));
  return v == floor(v) ? multiply(g, outer, inner) : root_chain(g, a, outer, inner);
}

static Formula differentiate(Graph *g, Formula f, const Formula d[3], const void *context) {
  const Node node = g->node[f];
  const Formula a = node.operand[0], b = node.operand[1];
  if (!(node.uses >> *(const int *)context & 1))
    return ZERO;
  switch (node.operation) {
  case OP_VARIABLE: return ONE;
  case OP_ADD:
  case OP_SUB: return apply2(g, node.operation, d[0], d[1]);
  case OP_MUL:
    return a == b ? multiply(g, scale(g, 2, d[0]), a)
                  : add(g, multiply(g, d[0], b), multiply(g, a, d[1]));
  case OP_DIV: return multiply(g, subtract(g, d[0], multiply(g, f, d[1])), divide(g, ONE, b));
  case OP_IF: return apply(g, OP_IF, a, d[1], d[2]);
  case OP_MIN: return apply(g, OP_IF, apply2(g, OP_LESS, a, b), d[0], d[1]);
  case OP_MAX: return apply(g, OP_IF, apply2(g, OP_LESS, b, a), d[0], d[1]);
  case OP_POW: /* b a^(b - 1) a' + a^b log(a) b' */
    return add(g, root_chain(g, a, multiply(g, b, apply2(g, OP_POW, a, subtract(g, b, ONE))), d[0]),
               multiply(g, multiply(g, f, apply1(g, OP_LOG, a)), d[1]));
  case OP_ATAN2:
    return divide(g, subtract(g, multiply(g, b, d[0]), multiply(g, a, d[1])),
                  add(g, square(g, a), square(g, b)));
  case OP_HYPOT: { /* (a a' + b b') / f, and 0 at the tip of the cone */
    const Formula numerator = add(g, multiply(g, a, d[0]), multiply(g, b, d[1]));
    return apply(g, OP_IF, f, divide(g, numerator, f), ZERO);
  }
  case OP_BESSEL_J: return bessel_derivative(g, a, b, d[1]);
  case OP_SQRT:
  case OP_CBRT: return root_chain(g, a, slope(g, node.operation, f, a), d[0]);
  default: return multiply(g, slope(g, node.operation, f, a), d[0]);
  }
}

Formula derivative(Graph *g, Formula f, int which) {
  return transform(g, f, differentiate, &which);
}

static Formula replace(Graph *g, Formula f, const Formula image[3], const void *context) {
  const Node node = g->node[f];
  if (node.operation == OP_VARIABLE)
    return ((const Formula *)context)[(int)node.value];
  return node.uses ? apply(g, node.operation, image[0], image[1], image[2]) : f;
}

Formula substitute(Graph *g, Formula f, const Formula with[VARIABLES]) {
  return transform(g, f, replace, with);
}
