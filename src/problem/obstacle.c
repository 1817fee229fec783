#include "problem/obstacle.h"

#include <math.h>

/* A derivative of a finite element function is about this large, beside its values over the spacing
 * of the nodes. On the obstacle problem, anything from 2 to 6 serves equally well. */
static const double DERIVATIVE_SIZE = 4;

/* Where the diffusion vanishes, a constraint is still weighed for this share of the typical one. */
static const double LEAST_DIFFUSION = 1e-3;

/* The search for alternatives ends at this depth, and after this many nodes. */
enum { MAX_DEPTH = 32, MAX_VISITS = 1000 };

/* A walk that puts the residual together again, with other formulas for its alternatives. */
typedef struct {
  Graph *g;
  Formula (*replace)(Graph *g, Formula alternative, void *context);
  void *context;
  Formula mu; /* by which a min or max with a constraint is smoothed */
  int visits, constraints;
} Walk;

static bool is_second_order(const Graph *g, Formula f) {
  return (graph_uses(g, f) & USES_HESSIAN) != 0;
}

/* Returns the min or max of a and b. The smooth min is (a + b - sqrt((a - b)^2 + 4 mu^2)) / 2,
 * which is written so that it does not cancel. */
static Formula join(Graph *g, Operation extreme, Formula a, Formula b, Formula mu) {
  const Formula sharp = graph_apply2(g, extreme, a, b);
  const Formula gap = graph_apply1(g, OP_ABS, graph_subtract(g, a, b));
  const Formula width = graph_scale(g, 2, mu);
  const Formula sum = graph_add(g, gap, graph_apply2(g, OP_HYPOT, gap, width));
  const Formula rounding = graph_multiply(g, mu, graph_divide(g, width, sum));
  return graph_apply2(g, extreme == OP_MIN ? OP_SUB : OP_ADD, sharp, rounding);
}

/* Rewrites factor f + rest, where `rest` has no second derivatives. It takes `rest` into the
 * alternatives, as in min(a, b) + rest = min(a + rest, b + rest). */
static Formula rewrite(Walk *w, double factor, Formula f, Formula rest, int depth) {
  Graph *g = w->g;
  const Node node = g->node[f];
  const Formula first = node.operand[0], second = node.operand[1];
  const bool goes_on = is_second_order(g, f) && depth < MAX_DEPTH && ++w->visits <= MAX_VISITS;
  const bool both = is_second_order(g, first) && is_second_order(g, second);
  const Formula high = is_second_order(g, first) ? first : second;
  const Formula low = high == first ? second : first;
  if (goes_on && node.operation == OP_NEG)
    return rewrite(w, -factor, first, rest, depth + 1);
  if (goes_on && node.operation == OP_MUL && !graph_uses(g, low))
    return rewrite(w, factor * g->node[low].value, high, rest, depth + 1);
  if (goes_on && (node.operation == OP_MIN || node.operation == OP_MAX)) {
    const bool takes_least = (node.operation == OP_MIN) == (factor > 0);
    const Formula left = rewrite(w, factor, first, rest, depth + 1);
    const Formula right = rewrite(w, factor, second, rest, depth + 1);
    return join(g, takes_least ? OP_MIN : OP_MAX, left, right, both ? ZERO : w->mu);
  }
  if (goes_on && (node.operation == OP_ADD || node.operation == OP_SUB) && !both) {
    const double of_second = node.operation == OP_ADD ? factor : -factor;
    const Formula term = graph_scale(g, low == first ? factor : of_second, low);
    return rewrite(w, high == first ? factor : of_second, high, graph_add(g, rest, term),
                   depth + 1);
  }
  w->constraints += !is_second_order(g, f);
  return w->replace(g, graph_add(g, graph_scale(g, factor, f), rest), w->context);
}

/* Returns the rewritten residual, or ABSENT if it has no constraint. */
static Formula rewrite_residual(Equation *e, Walk walk) {
  if (e->kind != NONLINEAR || !is_second_order(&e->graph, e->residual))
    return ABSENT;
  walk.g = &e->graph;
  const Formula rewritten = rewrite(&walk, 1, e->residual, ZERO, 0);
  return walk.constraints > 0 ? rewritten : ABSENT;
}

/* What the alternatives show of an operator. Each formula is ZERO if none has it. */
typedef struct {
  int dim;
  Formula slope;     /* the derivative by u of an obstacle, which is a constraint on u alone */
  Formula diffusion; /* the largest |trace A| / dim among those whose A does not depend on u */
  bool constrains_gradient;
} Traits;

static bool is_obstacle(const Graph *g, Formula alternative) {
  return (graph_uses(g, alternative) & USES_SOLUTION) == USES_U;
}

static Formula note_traits(Graph *g, Formula alternative, void *context) {
  Traits *traits = context;
  if (is_obstacle(g, alternative))
    traits->slope = graph_derivative(g, alternative, VAR_U);
  traits->constrains_gradient |=
      !is_second_order(g, alternative) && graph_uses(g, alternative) & USES_GRADIENT;
  const Formula trace = trace_of(g, linearise(g, alternative, traits->dim).a, traits->dim);
  const Formula mean = graph_scale(g, 1.0 / traits->dim, graph_apply1(g, OP_ABS, trace));
  if (!(graph_uses(g, mean) & USES_SOLUTION))
    traits->diffusion = graph_apply2(g, OP_MAX, traits->diffusion, mean);
  return alternative;
}

/* Finds the traits, and returns whether the operator has a constraint. */
static bool find_traits(Equation *e, Traits *traits) {
  *traits = (Traits){.dim = e->dim};
  return rewrite_residual(e, (Walk){.replace = note_traits, .context = traits}) != ABSENT;
}

bool is_obstacle_problem(Equation *e) {
  Traits traits;
  return find_traits(e, &traits) && !traits.constrains_gradient;
}

typedef struct {
  Formula diffusion;  /* the size of the coefficients of the second derivatives */
  Formula derivative; /* the size of one derivative */
} Sizes;

/* Gives a constraint the factor that makes it as large as the alternatives of second order. */
static Formula weigh(Graph *g, Formula alternative, void *context) {
  const Sizes *sizes = context;
  if (is_second_order(g, alternative))
    return alternative;
  Formula weight = graph_multiply(g, sizes->diffusion, sizes->derivative);
  if (graph_uses(g, alternative) & USES_GRADIENT)
    return graph_multiply(g, weight, alternative);
  const Formula slope = graph_apply1(g, OP_ABS, graph_derivative(g, alternative, VAR_U));
  weight = graph_multiply(g, weight, sizes->derivative);
  if (!(graph_uses(g, slope) & USES_SOLUTION))
    weight = finite_or(g, graph_divide(g, weight, slope), weight);
  return graph_multiply(g, weight, alternative);
}

Linear balanced_correction(Equation *e, int degree, Weighing weighing) {
  Graph *g = &e->graph;
  Traits traits;
  if (!find_traits(e, &traits))
    return e->newton;
  const Formula typical = graph_constant(g, e->branch.diffusion);
  const Formula least =
      traits.diffusion == ZERO ? typical : graph_scale(g, LEAST_DIFFUSION, typical);
  const Formula h = weighing.cell_size > 0 ? graph_constant(g, weighing.cell_size)
                                           : graph_variable(g, VAR_CELL_SIZE);
  Sizes sizes = {.diffusion = graph_apply2(g, OP_MAX, traits.diffusion, least),
                 .derivative = graph_divide(g, graph_constant(g, DERIVATIVE_SIZE * degree), h)};
  const Formula mu =
      graph_scale(g, weighing.smoothing, graph_multiply(g, sizes.diffusion, sizes.derivative));
  return linearise(g, rewrite_residual(e, (Walk){.replace = weigh, .context = &sizes, .mu = mu}),
                   e->dim);
}

static Formula only_obstacles(Graph *g, Formula alternative, void *sizes) {
  return is_obstacle(g, alternative) ? weigh(g, alternative, sizes) : ZERO;
}

Formula obstacle_violation(Equation *e, Formula length) {
  Sizes sizes = {.diffusion = ONE, .derivative = graph_divide(&e->graph, ONE, length)};
  const Formula violation =
      rewrite_residual(e, (Walk){.replace = only_obstacles, .context = &sizes});
  return violation == ABSENT ? ZERO : violation;
}

typedef struct {
  int dim;
  Formula g, sign; /* the sign of the slope of the obstacles */
} Boundary;

/* Returns what stands for an alternative on the boundary, as a formula of t = u - g. An obstacle
 * stays, and the condition t = 0 takes the place of any other alternative. */
static Formula on_boundary(Graph *g, Formula alternative, void *context) {
  const Boundary *b = context;
  const Formula t = graph_variable(g, VAR_SHIFT);
  if (!is_obstacle(g, alternative))
    return graph_multiply(g, b->sign, t);
  const Formula with[VARIABLES] = {[VAR_U] = graph_add(g, b->g, t)};
  return graph_substitute(g, just_inside(g, b->dim, HAIRLINE, alternative), USES_U, with);
}

Formula attained_values(Equation *e, Formula values) {
  Graph *g = &e->graph;
  Traits traits;
  if (!find_traits(e, &traits) || traits.slope == ZERO)
    return values;
  const Formula slope =
      graph_substitute(g, traits.slope, USES_U, (Formula[VARIABLES]){[VAR_U] = values});
  Boundary b = {.dim = e->dim, .g = values, .sign = graph_apply1(g, OP_SIGN, slope)};
  const Formula condition = rewrite_residual(e, (Walk){.replace = on_boundary, .context = &b});
  const Formula gap = graph_multiply(g, b.sign, condition);
  const Formula t = graph_apply(g, OP_LAST_ROOT, gap, graph_derivative(g, gap, VAR_SHIFT),
                                graph_apply1(g, OP_ABS, values));
  return graph_add(g, values, finite_or_zero(g, t));
}
