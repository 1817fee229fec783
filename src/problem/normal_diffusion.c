#include "problem/normal_diffusion.h"

#include <math.h>

/* The depth at which a formula has its typical value near the boundary, as a share of the cell. */
static const double DEEP = 0.05;

static Formula normal_diffusion(Equation *e, const Linear *linear) {
  return quadratic_form(&e->graph, linear->a, e->dim, VAR_NORMAL);
}

/* Returns the condition that compares |f| on the boundary with a share of |f| in the cell. */
static Formula drops(Equation *e, Formula f, Operation comparison, double share) {
  Graph *g = &e->graph;
  const Formula size = graph_apply1(g, OP_ABS, f);
  return graph_apply2(g, comparison, just_inside(g, e->dim, HAIRLINE, size),
                      graph_scale(g, share, just_inside(g, e->dim, DEEP, size)));
}

/* Returns the condition that f is zero on the boundary, as far as the mesh can tell. */
static Formula vanishes(Equation *e, Formula f) {
  return drops(e, f, OP_AT_MOST, 0.1);
}

/* Returns the condition that f vanishes like a power of the distance below 0.95. The power comes
 * from the differences between three depths, so that a small constant in f does not change it. */
static Formula vanishes_slowly(Equation *e, Formula f) {
  Graph *g = &e->graph;
  const double ratio = 8;
  Formula at[3];
  for (int k = 0; k < 3; k++)
    at[k] = just_inside(g, e->dim, DEEP * pow(ratio, k - 2), graph_apply1(g, OP_ABS, f));
  const Formula bound = graph_scale(g, pow(ratio, 0.95), graph_subtract(g, at[1], at[0]));
  const Formula is_slow = graph_apply2(g, OP_LESS, graph_subtract(g, at[2], at[1]), bound);
  return graph_logical_and(g, drops(e, f, OP_LESS, 0.5), is_slow);
}

Formula natural_weight(Equation *e, const Linear *linear) {
  Graph *g = &e->graph;
  const Formula diffusion = normal_diffusion(e, linear);
  return graph_apply(g, OP_IF, vanishes_slowly(e, diffusion),
                     just_inside(g, e->dim, DEEP, diffusion),
                     just_inside(g, e->dim, HAIRLINE, diffusion));
}

/* Returns the size of n . A n for any iterate. Where A depends on the Hessian, it is taken at two
 * huge ones of opposite signs, at one of which an obstacle is not in the way. */
static Formula potential_diffusion(Equation *e) {
  Graph *g = &e->graph;
  if (!e->natural_is_in_hessian)
    return normal_diffusion(e, e->kind == NONLINEAR ? &e->newton : &e->frozen);
  const Formula size = graph_apply1(g, OP_ABS, normal_diffusion(e, &e->newton));
  Formula sum = ZERO;
  for (int sign = -1; sign <= 1; sign += 2) {
    Formula with[VARIABLES] = {ZERO};
    for (int a = 0; a < e->dim; a++)
      with[VAR_HESSIAN + pair_of(a, a)] = graph_constant(g, sign * 1e40);
    sum = graph_add(g, sum, graph_substitute(g, size, USES_SOLUTION | 1U << VAR_F_SHIFT, with));
  }
  return sum;
}

Formula natural_is_weak(Equation *e) {
  return vanishes_slowly(e, potential_diffusion(e));
}

Formula natural_is_void(Equation *e) {
  Graph *g = &e->graph;
  const Formula diffusion = potential_diffusion(e);
  /* A sample of a nonlinear operator tells nothing if it is zero or infinite at both depths. */
  const Formula is_zero =
      e->natural_is_in_hessian ? drops(e, diffusion, OP_LESS, 0.1) : vanishes(e, diffusion);
  return graph_logical_and(g, is_zero, graph_logical_not(g, natural_is_weak(e)));
}

Formula natural_is_lost(Equation *e) {
  Graph *g = &e->graph;
  const Linear *linear = e->kind == LINEAR ? &e->frozen : &e->newton;
  const Formula trace = trace_of(g, linear->a, e->dim);
  Formula drift = ZERO;
  for (int a = 0; a < e->dim; a++)
    drift = graph_add(g, drift, graph_multiply(g, linear->b[a], graph_variable(g, VAR_NORMAL + a)));
  const Formula outwards = graph_multiply(g, just_inside(g, e->dim, DEEP, trace),
                                          just_inside(g, e->dim, HAIRLINE, drift));
  const Formula leaves = graph_logical_and(g, graph_apply2(g, OP_LESS, ZERO, outwards),
                                           graph_logical_not(g, vanishes(e, drift)));
  Formula is_empty = graph_logical_and(g, vanishes(e, trace), vanishes(e, linear->c));
  for (int a = 0; a < e->dim; a++)
    is_empty = graph_logical_and(g, is_empty, vanishes(e, linear->b[a]));
  /* An A that depends on u may vanish at single points, as that of the p-Laplacian does. */
  if (graph_uses(g, trace) & USES_SOLUTION)
    is_empty = ZERO;
  return graph_logical_and(g, natural_is_void(e), graph_logical_or(g, leaves, is_empty));
}
