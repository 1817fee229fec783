#include "problem/balance.h"

#include <math.h>

/* A derivative of a finite element function is about this large, beside its values over the
 * spacing. On the obstacle problem, anything from 2 to 6 serves equally well. */
static const double DERIVATIVE_SIZE = 4;

/* The search for alternatives ends at this depth, and after this many nodes. */
enum { MAX_DEPTH = 32, MAX_VISITS = 1000 };

typedef struct {
  Graph *g;
  double diffusion;  /* the typical size of the coefficients of the second derivatives */
  double derivative; /* the size of one derivative */
  int visits;
  bool has_weighed;
} Balance;

static bool is_second_order(const Graph *g, Formula f) {
  return (graph_uses(g, f) & USES_HESSIAN) != 0;
}

/* The factor that makes an alternative f of lower order as large as those of second order. */
static double weight_of(const Balance *b, Formula f) {
  if (graph_uses(b->g, f) & USES_GRADIENT)
    return b->diffusion * b->derivative;
  const Formula slope = graph_derivative(b->g, f, VAR_U);
  const bool is_constant = slope != ZERO && graph_uses(b->g, slope) == 0;
  const double size = is_constant ? fabs(b->g->node[slope].value) : 1;
  return b->diffusion * b->derivative * b->derivative / size;
}

/* Returns a formula with the sign of sign f + rest, where `rest` has no second derivatives. It
 * takes `rest` into the alternatives, as in min(a, b) + rest = min(a + rest, b + rest). */
static Formula weigh(Balance *b, int sign, Formula f, Formula rest, int depth) {
  Graph *g = b->g;
  const Node node = g->node[f];
  const Formula first = node.operand[0], second = node.operand[1];
  const Formula whole = graph_add(g, graph_scale(g, sign, f), rest);
  if (!is_second_order(g, f)) {
    b->has_weighed = true;
    return graph_scale(g, weight_of(b, whole), whole);
  }
  if (depth == MAX_DEPTH || ++b->visits > MAX_VISITS)
    return whole;
  if (node.operation == OP_NEG)
    return weigh(b, -sign, first, rest, depth + 1);
  if (node.operation == OP_MIN || node.operation == OP_MAX) {
    const bool takes_least = (node.operation == OP_MIN) == (sign > 0);
    const Formula left = weigh(b, sign, first, rest, depth + 1);
    const Formula right = weigh(b, sign, second, rest, depth + 1);
    return graph_apply2(g, takes_least ? OP_MIN : OP_MAX, left, right);
  }
  if (node.operation != OP_ADD && node.operation != OP_SUB)
    return whole;
  const int second_sign = node.operation == OP_ADD ? sign : -sign;
  if (!is_second_order(g, second))
    return weigh(b, sign, first, graph_add(g, rest, graph_scale(g, second_sign, second)),
                 depth + 1);
  if (!is_second_order(g, first))
    return weigh(b, second_sign, second, graph_add(g, rest, graph_scale(g, sign, first)),
                 depth + 1);
  return whole;
}

Formula balanced_residual(Equation *e, double spacing) {
  if (!is_second_order(&e->graph, e->residual))
    return e->residual;
  Balance balance = {
      .g = &e->graph, .diffusion = e->branch.diffusion, .derivative = DERIVATIVE_SIZE / spacing};
  const Formula balanced = weigh(&balance, 1, e->residual, ZERO, 0);
  return balance.has_weighed ? balanced : e->residual;
}
