#include "problem/natural.h"

#include "problem/normal_diffusion.h"

static Formula normal(Graph *g, int axis) {
  return graph_variable(g, VAR_NORMAL + axis);
}

/* Returns the dot product of v with the variables from `first` on. */
static Formula dot_with(Equation *e, const Formula v[3], int first) {
  Graph *g = &e->graph;
  Formula sum = ZERO;
  for (int a = 0; a < e->dim; a++)
    sum = graph_add(g, sum, graph_multiply(g, v[a], graph_variable(g, first + a)));
  return sum;
}

Formula natural_obliqueness(Equation *e) {
  return dot_with(e, e->natural.beta, VAR_NORMAL);
}

/* Sets `direction` to beta / (beta . n). */
static void find_direction(Equation *e, Formula direction[3]) {
  for (int a = 0; a < e->dim; a++)
    direction[a] = graph_divide(&e->graph, e->natural.beta[a], natural_obliqueness(e));
}

/* Returns (robin u - flux) / (beta . n), which is the rest of N. */
static Formula lower_order_part(Equation *e) {
  Graph *g = &e->graph;
  const Formula reaction = graph_multiply(g, e->natural.robin, graph_variable(g, VAR_U));
  return graph_divide(g, graph_subtract(g, reaction, e->natural.flux), natural_obliqueness(e));
}

Formula natural_residual(Equation *e) {
  Formula direction[3] = {ZERO};
  find_direction(e, direction);
  return graph_add(&e->graph, dot_with(e, direction, VAR_GRADIENT), lower_order_part(e));
}

/* Sets `held` to the direction of the derivative that the matrices of the Hessian hold, if the
 * condition is in the Hessian. They serve every iterate, so if beta changes, they hold n. Where the
 * condition is void, they hold nothing. */
static void find_held_direction(Equation *e, Formula held[3]) {
  const bool changes = graph_uses(&e->graph, natural_obliqueness(e)) & USES_SOLUTION;
  find_direction(e, held);
  const Formula is_void = natural_is_void(e);
  for (int a = 0; a < e->dim; a++)
    held[a] =
        graph_apply(&e->graph, OP_IF, is_void, ZERO, changes ? normal(&e->graph, a) : held[a]);
}

/* Sets `direction` to that of the derivative in N, less what the matrices of the Hessian hold. */
static void find_remaining_direction(Equation *e, Formula direction[3]) {
  Formula held[3] = {ZERO};
  if (e->natural_is_in_hessian)
    find_held_direction(e, held);
  find_direction(e, direction);
  for (int a = 0; a < e->dim; a++)
    direction[a] = graph_subtract(&e->graph, direction[a], held[a]);
}

/* Returns N(u), less what the matrices of the Hessian hold. */
static Formula remaining_residual(Equation *e) {
  Formula direction[3] = {ZERO};
  find_remaining_direction(e, direction);
  return graph_add(&e->graph, dot_with(e, direction, VAR_GRADIENT), lower_order_part(e));
}

/* Returns -n_a n_b for a pair of axes. */
static Formula minus_normals(Graph *g, int pair) {
  return graph_apply1(g, OP_NEG,
                      graph_multiply(g, normal(g, PAIR[pair][0]), normal(g, PAIR[pair][1])));
}

static BoundaryTerm times(Graph *g, Formula factor, BoundaryTerm term) {
  for (int a = 0; a < 3; a++)
    term.b[a] = graph_multiply(g, factor, term.b[a]);
  term.c = graph_multiply(g, factor, term.c);
  term.f = graph_multiply(g, factor, term.f);
  return term;
}

/* Returns N with beta frozen at the iterate. The rest is replaced by its tangent in u, since a flux
 * such as -u^4 would make the fixed point diverge if it were frozen. */
static BoundaryTerm frozen_condition(Equation *e) {
  Graph *g = &e->graph;
  const Natural *natural = &e->natural;
  const Formula u = graph_variable(g, VAR_U);
  const Formula robin_slope = graph_multiply(g, graph_derivative(g, natural->robin, VAR_U), u);
  const Formula slope = graph_subtract(g, robin_slope, graph_derivative(g, natural->flux, VAR_U));
  const Formula robin = graph_add(g, natural->robin, slope);
  const Formula flux = graph_add(g, natural->flux, graph_multiply(g, slope, u));
  BoundaryTerm term = {.c = graph_divide(g, robin, natural_obliqueness(e)),
                       .f = graph_divide(g, flux, natural_obliqueness(e))};
  find_remaining_direction(e, term.b);
  return term;
}

/* Returns the term of Newton's correction for the integrand `residual`. */
static BoundaryTerm linearised(Equation *e, Formula residual) {
  const Linear step = linearise(&e->graph, residual, e->dim);
  return (BoundaryTerm){.b = {step.b[0], step.b[1], step.b[2]}, .c = step.c, .f = step.f};
}

BoundaryTerm natural_term(Equation *e, const Linear *linear) {
  Graph *g = &e->graph;
  const Formula weight = graph_apply1(g, OP_NEG, natural_weight(e, linear));
  if (linear->unknown == THE_SOLUTION || linear->unknown == AN_EIGENFUNCTION) {
    BoundaryTerm term = times(g, weight, frozen_condition(e));
    term.f = linear->unknown == THE_SOLUTION ? term.f : ZERO;
    return term;
  }
  const Formula residual = remaining_residual(e);
  BoundaryTerm term = e->natural_is_in_hessian ? times(g, weight, linearised(e, residual))
                                               : linearised(e, graph_multiply(g, weight, residual));
  if (linear->unknown == THE_NEW_ITERATE) {
    const Formula reaction = graph_multiply(g, term.c, graph_variable(g, VAR_U));
    term.f = graph_add(g, term.f, graph_add(g, dot_with(e, term.b, VAR_GRADIENT), reaction));
  } else if (e->natural_is_in_hessian) {
    term.f = ZERO; /* the residual in the cells has it already, through the Hessian */
  }
  return term;
}

BoundaryTerm natural_hessian_term(Equation *e, int pair) {
  Graph *g = &e->graph;
  const Formula rest = graph_apply(g, OP_IF, natural_is_void(e), ZERO, remaining_residual(e));
  BoundaryTerm term = {.f = graph_apply1(g, OP_NEG, rest)};
  find_held_direction(e, term.b);
  return times(g, minus_normals(g, pair), term);
}

bool has_zeroth_order_term(const Equation *e) {
  const Graph *g = &e->graph;
  const Formula source = e->kind == NONLINEAR ? e->residual : e->frozen.f;
  return e->frozen.c != ZERO || e->natural.robin != ZERO ||
         (graph_uses(g, source) | graph_uses(g, e->natural.flux)) & USES_U;
}
