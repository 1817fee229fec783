#include "problem/bellman.h"

/* The search for alternatives ends at this depth, and after this many nodes. What lies beyond is
 * weighted as a whole, which keeps the solutions. */
enum { MAX_DEPTH = 200, MAX_VISITS = 5000 };

typedef struct {
  Graph *g;
  int dim, visits;
  bool has_obstacle;
} Walk;

/* The operator, as the sum factor f + pending + done. The search for alternatives is now in f, goes
 * on in `pending`, and has finished with `done`. The factor has no second derivatives. */
typedef struct {
  Formula factor, f, pending, done;
} Affine;

static Formula value_of(Graph *g, Affine whole) {
  const Formula others = graph_add(g, whole.pending, whole.done);
  return graph_add(g, graph_multiply(g, whole.factor, whole.f), others);
}

static bool is_second_order(const Graph *g, Formula f) {
  return (graph_uses(g, f) & USES_HESSIAN) != 0;
}

/* Whether f is linear in the second derivatives. */
static bool is_linear(const Walk *w, Formula f) {
  for (int k = 0; k < pair_count(w->dim); k++)
    if (is_second_order(w->g, graph_derivative(w->g, f, VAR_HESSIAN + k)))
      return false;
  return true;
}

/* Returns one alternative times its |gamma|. If it is not linear, its gamma varies with the
 * Hessian. That is not differentiated, so that each step remains an elliptic equation. */
static Formula times_gamma(Walk *w, Formula alternative) {
  Graph *g = w->g;
  Formula gamma = gamma_of(g, linearise(g, alternative, w->dim).a, w->dim);
  w->has_obstacle |= !is_second_order(g, alternative);
  if (is_second_order(g, gamma)) /* a weight of 0 would make a false root */
    gamma = graph_apply1(g, OP_FROZEN, graph_apply(g, OP_IF, gamma, gamma, ONE));
  return graph_multiply(g, gamma, alternative);
}

/* Returns the formula of the controls whose supremum is f, or ABSENT if f is none. */
static Formula body_of_supremum(Graph *g, Formula f) {
  if (g->node[f].search_depth == 0)
    return ABSENT;
  for (Formula k = f; k > ONE; k--) {
    const Node node = g->node[k];
    if (node.operation == OP_BEST_CONTROL && graph_supremum(g, node.operand[0]) == f)
      return node.operand[0];
  }
  return ABSENT;
}

static Formula weigh(Walk *w, Affine whole, int depth);

/* Weighs the whole with another f. */
static Formula weigh_with(Walk *w, Affine whole, Formula f, int depth) {
  whole.f = f;
  return weigh(w, whole, depth + 1);
}

/* Takes max(a, b) in the place of f. A negative factor turns it into the least of the two. */
static Formula weigh_greater(Walk *w, Affine whole, Formula a, Formula b, int depth) {
  Graph *g = w->g;
  const Formula left = weigh_with(w, whole, a, depth), right = weigh_with(w, whole, b, depth);
  return graph_apply(g, OP_IF, graph_apply2(g, OP_LESS, whole.factor, ZERO),
                     graph_apply2(g, OP_MIN, left, right), graph_apply2(g, OP_MAX, left, right));
}

/* The same for the supremum of `body` over the controls. */
static Formula weigh_supremum(Walk *w, Affine whole, Formula body, int depth) {
  Graph *g = w->g;
  const Formula is_negative = graph_apply2(g, OP_LESS, whole.factor, ZERO);
  const Formula sign = graph_apply(g, OP_IF, is_negative, graph_constant(g, -1), ONE);
  const Formula weighted = graph_multiply(g, sign, weigh_with(w, whole, body, depth));
  return graph_multiply(g, sign, graph_supremum(g, weighted));
}

/* Takes a + sign b in the place of f. */
static Formula weigh_sum(Walk *w, Affine whole, Formula a, int sign, Formula b, int depth) {
  Graph *g = w->g;
  const Formula term = graph_multiply(g, whole.factor, graph_scale(g, sign, b));
  Formula *sum = is_linear(w, b) ? &whole.done : &whole.pending;
  *sum = graph_add(g, *sum, term);
  return weigh_with(w, whole, a, depth);
}

/* Ends the search in f, and goes on with what is pending. */
static Formula weigh_pending(Walk *w, Affine whole, int depth) {
  Graph *g = w->g;
  const Formula done = graph_add(g, whole.done, graph_multiply(g, whole.factor, whole.f));
  if (whole.pending == ZERO)
    return times_gamma(w, done);
  return weigh(w, (Affine){.factor = ONE, .f = whole.pending, .done = done}, depth + 1);
}

/* Returns a comparison or a sign within f that depends on the Hessian, or ABSENT. */
static Formula find_switch(const Graph *g, Formula f) {
  const Node node = g->node[f];
  if (node.operation == OP_LESS || node.operation == OP_AT_MOST || node.operation == OP_SIGN)
    return f;
  for (int k = 0; k < 3; k++)
    if (g->node[node.operand[k]].may_jump && is_second_order(g, node.operand[k]))
      return find_switch(g, node.operand[k]);
  return ABSENT;
}

/* Returns the condition that if(a < b, yes, no) is the lesser of its two alternatives. They may tie
 * on a whole cell, where g fixes a second derivative. Their slopes then decide. */
static Formula holds_lesser(const Walk *w, Formula a, Formula b, Formula yes, Formula no) {
  Graph *g = w->g;
  const Formula lead = graph_subtract(g, yes, no), gap = graph_subtract(g, b, a);
  Formula slopes = ZERO;
  for (int k = VAR_HESSIAN; k < VAR_HESSIAN + pair_count(w->dim); k++)
    slopes = graph_add(
        g, slopes, graph_multiply(g, graph_derivative(g, lead, k), graph_derivative(g, gap, k)));
  const Formula rounding = graph_scale(g, 1e-6, graph_apply1(g, OP_ABS, yes));
  const Formula is_tie = graph_apply2(g, OP_AT_MOST, graph_apply1(g, OP_ABS, lead), rounding);
  const Formula values = graph_multiply(g, lead, graph_apply1(g, OP_SIGN, gap));
  return graph_apply2(g, OP_LESS, graph_apply(g, OP_IF, is_tie, slopes, values), ZERO);
}

/* Takes an f that may switch between two alternatives, as if(uxx > 0, 3, 1) uxx does. Their weights
 * differ, so the weighted operator would jump at the switch, and policy iteration would cycle. So
 * the one that holds is taken as the greater or the lesser of the two, whichever it is. */
static Formula weigh_switch(Walk *w, Affine whole, int depth) {
  Graph *g = w->g;
  const Formula found = find_switch(g, whole.f);
  if (found == ABSENT)
    return weigh_pending(w, whole, depth);
  const Formula a = g->node[found].operand[0], b = g->node[found].operand[1];
  const Formula value = value_of(g, whole), a_is_less = graph_apply2(g, OP_LESS, a, b);
  const Formula yes = graph_assume_less(g, value, a, b), no = graph_assume_less(g, value, b, a);
  const Affine alone = {.factor = ONE};
  const Formula left = weigh_with(w, alone, yes, depth), right = weigh_with(w, alone, no, depth);
  const Formula is_lesser = holds_lesser(w, a, b, yes, no);
  const Formula extreme = graph_apply(g, OP_IF, is_lesser, graph_apply2(g, OP_MIN, left, right),
                                      graph_apply2(g, OP_MAX, left, right));
  /* The alternative that does not hold need not be finite. */
  return finite_or(g, extreme, graph_apply(g, OP_IF, a_is_less, left, right));
}

/* Takes a b in the place of f. */
static Formula weigh_product(Walk *w, Affine whole, Formula a, Formula b, int depth) {
  Graph *g = w->g;
  const bool b_is_factor = !is_second_order(g, b);
  if (is_second_order(g, a) && !b_is_factor)
    return weigh_switch(w, whole, depth);
  whole.factor = graph_multiply(g, whole.factor, b_is_factor ? b : a);
  return weigh_with(w, whole, b_is_factor ? a : b, depth);
}

/* Returns the whole, with each of its alternatives multiplied by its own |gamma|. */
static Formula weigh(Walk *w, Affine whole, int depth) {
  Graph *g = w->g;
  const Formula value = value_of(g, whole);
  if (depth >= MAX_DEPTH || w->visits > MAX_VISITS)
    return times_gamma(w, value);
  if (is_linear(w, whole.f))
    return weigh_pending(w, whole, depth);
  w->visits++;
  const Formula body = body_of_supremum(g, whole.f);
  if (body != ABSENT) /* within another supremum, the controls of the two would be confused */
    return graph_uses(g, value) & USES_CONTROLS ? weigh_pending(w, whole, depth)
                                                : weigh_supremum(w, whole, body, depth);
  const Node node = g->node[whole.f];
  const Formula a = node.operand[0], b = node.operand[1];
  switch (node.operation) {
  case OP_ADD: return weigh_sum(w, whole, a, 1, b, depth);
  case OP_SUB: return weigh_sum(w, whole, a, -1, b, depth);
  case OP_NEG: return weigh_product(w, whole, graph_constant(g, -1), a, depth);
  case OP_MUL: return weigh_product(w, whole, a, b, depth);
  case OP_DIV:
    return is_second_order(g, b) ? weigh_switch(w, whole, depth)
                                 : weigh_product(w, whole, graph_divide(g, ONE, b), a, depth);
  case OP_MAX: return weigh_greater(w, whole, a, b, depth);
  case OP_ABS: return weigh_greater(w, whole, a, graph_apply1(g, OP_NEG, a), depth);
  case OP_MIN: /* min(a, b) = -max(-a, -b) */
    whole.factor = graph_apply1(g, OP_NEG, whole.factor);
    return weigh_greater(w, whole, graph_apply1(g, OP_NEG, a), graph_apply1(g, OP_NEG, b), depth);
  case OP_IF:
    if (is_second_order(g, a))
      return weigh_switch(w, whole, depth);
    return graph_apply(g, OP_IF, a, weigh_with(w, whole, b, depth),
                       weigh_with(w, whole, node.operand[2], depth));
  default: return weigh_switch(w, whole, depth);
  }
}

Status bellman_residual(Equation *e, Formula *residual, Error *error) {
  Walk walk = {.g = &e->graph, .dim = e->dim};
  *residual = weigh(&walk, (Affine){.factor = ONE, .f = e->residual}, 0);
  if (walk.has_obstacle)
    return NOT_APPLICABLE(
        "%s: an alternative of the operator has no second derivatives, which only "
        "the method nvfem allows",
        e->file);
  return NVFEM_OK;
}
