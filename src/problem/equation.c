#include "problem/equation.h"

#include "problem/group_names.h"
#include "problem/natural.h"
#include "problem/obstacle.h"
#include <float.h>

/* A : D^2u + b . Du + c u, as a formula of u and its derivatives. */
static Formula left_side(Graph *g, const Linear *linear, int dim) {
  Formula sum = graph_multiply(g, linear->c, graph_variable(g, VAR_U));
  for (int a = 0; a < dim; a++)
    sum = graph_add(g, sum, graph_multiply(g, linear->b[a], graph_variable(g, VAR_GRADIENT + a)));
  for (int k = 0; k < pair_count(dim); k++)
    sum = graph_add(g, sum,
                    graph_multiply(g, graph_scale(g, pair_weight(k), linear->a[k]),
                                   graph_variable(g, VAR_HESSIAN + k)));
  return sum;
}

Formula at_exact(Graph *g, Formula f, Formula exact) {
  Formula with[VARIABLES] = {[VAR_U] = exact};
  for (int a = 0; a < 3; a++)
    with[VAR_GRADIENT + a] = graph_derivative(g, exact, VAR_X + a);
  for (int k = 0; k < MAX_PAIRS; k++)
    with[VAR_HESSIAN + k] =
        graph_derivative(g, with[VAR_GRADIENT + PAIR[k][0]], VAR_X + PAIR[k][1]);
  return graph_substitute(g, f, USES_SOLUTION, with);
}

Formula just_inside(Graph *g, int dim, double depth, Formula f) {
  Formula with[VARIABLES] = {ZERO};
  Formula distance = graph_scale(g, depth, graph_variable(g, VAR_CELL_SIZE));
  for (int a = 0; a < dim; a++) { /* it must outweigh the rounding of x */
    const Formula size = graph_apply1(g, OP_ABS, graph_variable(g, VAR_X + a));
    distance = graph_add(g, distance, graph_scale(g, 8 * DBL_EPSILON, size));
  }
  for (int a = 0; a < dim; a++)
    with[VAR_X + a] =
        graph_subtract(g, graph_variable(g, VAR_X + a),
                       graph_multiply(g, distance, graph_variable(g, VAR_NORMAL + a)));
  return graph_substitute(g, f, USES_X, with);
}

Linear linearise(Graph *g, Formula residual, int dim) {
  Linear step = {.c = graph_derivative(g, residual, VAR_U),
                 .f = graph_apply1(g, OP_NEG, residual),
                 .unknown = THE_CORRECTION,
                 .per_shift = graph_derivative(g, residual, VAR_F_SHIFT)};
  for (int a = 0; a < dim; a++)
    step.b[a] = graph_derivative(g, residual, VAR_GRADIENT + a);
  for (int k = 0; k < pair_count(dim); k++)
    step.a[k] =
        graph_scale(g, 1.0 / pair_weight(k), graph_derivative(g, residual, VAR_HESSIAN + k));
  step.cordes = cordes_of(g, step.a, dim);
  return step;
}

Linear for_new_iterate(Graph *g, const Linear *correction, int dim) {
  Linear tangent = *correction;
  tangent.unknown = THE_NEW_ITERATE;
  const Formula shifted = graph_multiply(g, correction->per_shift, graph_variable(g, VAR_F_SHIFT));
  tangent.f = graph_add(g, graph_add(g, left_side(g, correction, dim), shifted), correction->f);
  return tangent;
}

/* The operator with the formulas of this dimension in the place of det and laplace. */
static Formula spell_out(Graph *g, Formula left, int dim) {
  Formula hessian[MAX_PAIRS] = {ZERO}, with[VARIABLES] = {ZERO};
  for (int k = 0; k < pair_count(dim); k++)
    hessian[k] = graph_variable(g, VAR_HESSIAN + k);
  with[VAR_DET] = determinant_of(g, hessian, dim, 0);
  with[VAR_LAPLACE] = trace_of(g, hessian, dim);
  return graph_substitute(g, left, 1U << VAR_DET | 1U << VAR_LAPLACE, with);
}

bool is_linear_in_hessian(const Equation *e) {
  unsigned uses = 0;
  for (int k = 0; k < pair_count(e->dim); k++)
    uses |= graph_uses(&e->graph, e->newton.a[k]);
  return !(uses & USES_HESSIAN);
}

/* Gives group(NAME) its meaning in all formulas of p, which become formulas of g. */
static Status bind_groups(const Groups *groups, int dim, Graph *g, Problem *p, Error *error) {
  const GroupScope scope = {.problem = p, .groups = groups, .dim = dim};
  Natural *n = &p->natural;
  Formula *const inside[] = {&p->b[0], &p->b[1], &p->b[2], &p->c, &p->nonlinear, &p->f, &p->exact};
  Formula *const on_boundary[] = {&p->g,       &n->where, &n->beta[0], &n->beta[1],
                                  &n->beta[2], &n->robin, &n->flux};
  for (int k = 0; k < MAX_PAIRS; k++)
    TRY(group_names_bind(&scope, IN_CELLS, g, &p->a[k], error));
  for (int k = 0; k < COUNT(inside); k++)
    TRY(group_names_bind(&scope, IN_CELLS, g, inside[k], error));
  for (int k = 0; k < COUNT(on_boundary); k++)
    TRY(group_names_bind(&scope, ON_BOUNDARY, g, on_boundary[k], error));
  return group_names_bind(&scope, IN_CELLS, g, &p->initial, error);
}

/* Returns the same condition, with beta replaced by the derivative of the whole condition by Du.
 * The flux makes up the difference. The method divides by beta . n so that the normal derivative
 * has the factor 1. With another factor it loses an order, and with a negative one it is unstable.
 */
static Natural with_true_direction(Graph *g, Natural stated, int dim) {
  Natural natural = stated;
  const Formula reaction = graph_multiply(g, stated.robin, graph_variable(g, VAR_U));
  const Formula rest = graph_subtract(g, reaction, stated.flux);
  for (int a = 0; a < dim; a++) {
    const int slope = VAR_GRADIENT + a;
    Formula more = graph_derivative(g, rest, slope);
    for (int b = 0; b < dim; b++) {
      const Formula change = graph_derivative(g, stated.beta[b], slope);
      more = graph_add(g, more, graph_multiply(g, change, graph_variable(g, VAR_GRADIENT + b)));
    }
    if (more == ZERO)
      continue;
    more = finite_or_zero(g, more); /* |Du| has no derivative at a constant iterate */
    natural.beta[a] = graph_add(g, natural.beta[a], more);
    natural.flux = graph_add(g, natural.flux, graph_multiply(g, more, graph_variable(g, slope)));
  }
  return natural;
}

/* Returns the natural condition of p with its defaults: beta is the normal, and the flux is that of
 * `exact`, or else 0. */
static Natural complete_natural(Graph *g, const Problem *p, int dim) {
  Natural natural = p->natural;
  if (natural.where == ABSENT)
    return (Natural){.where = ABSENT};
  Formula left = graph_multiply(g, natural.robin, graph_variable(g, VAR_U));
  for (int a = 0; a < 3; a++) {
    if (natural.beta[a] == ABSENT)
      natural.beta[a] = a < dim ? graph_variable(g, VAR_NORMAL + a) : ZERO;
    left =
        graph_add(g, left, graph_multiply(g, natural.beta[a], graph_variable(g, VAR_GRADIENT + a)));
  }
  if (natural.flux == ABSENT)
    natural.flux = p->exact == ABSENT ? ZERO : at_exact(g, left, p->exact);
  return with_true_direction(g, natural, dim);
}

/* Fills in the formulas of an equation from those of p, which are formulas of its graph. */
static void derive_formulas(const Problem *p, Equation *e) {
  Graph *g = &e->graph;
  const int dim = e->dim;
  e->exact = p->exact;
  e->initial = p->initial;
  e->diffusivity = p->diffusivity;
  e->frozen = (Linear){.c = p->c, .must_be_elliptic = true};
  for (int k = 0; k < pair_count(dim); k++)
    e->frozen.a[k] = p->a[k];
  for (int a = 0; a < dim; a++)
    e->frozen.b[a] = p->b[a];
  e->frozen.cordes = cordes_of(g, e->frozen.a, dim);
  const Formula left =
      p->kind == NONLINEAR ? spell_out(g, p->nonlinear, dim) : left_side(g, &e->frozen, dim);
  if (p->exact != ABSENT) {
    e->frozen.f = p->f == ABSENT ? at_exact(g, left, p->exact) : ZERO;
    e->stated_g = p->exact;
  }
  if (p->f != ABSENT)
    e->frozen.f = p->f;
  if (p->g != ABSENT)
    e->stated_g = p->g;
  e->residual = graph_subtract(g, left, e->frozen.f);
  e->natural = complete_natural(g, p, dim);
  if (e->natural.where != ABSENT && !has_zeroth_order_term(e))
    e->residual = graph_add(g, e->residual, graph_variable(g, VAR_F_SHIFT));
  e->g = attained_values(e, e->stated_g);
  if (p->kind != LINEAR)
    e->newton = linearise(g, e->residual, dim);
  e->natural_is_in_hessian = e->natural.where != ABSENT && !is_linear_in_hessian(e);
}

Status equation_create(Pool *pool, const Problem *p, int dim, const Groups *groups,
                       Equation *equation, Error *error) {
  if ((p->dim && p->dim != dim) || p->least_dim > dim)
    return BAD_INPUT("%s: the problem is in %d dimensions, but the mesh is in %d", p->file,
                     MAX(p->dim, p->least_dim), dim);
  char *file;
  TRY(pool_print(pool, &file, error, "%s", p->file));
  *equation = (Equation){.file = file,
                         .dim = dim,
                         .kind = p->kind,
                         .degenerate = p->degenerate,
                         .f_is_stated = p->f != ABSENT,
                         .flux_is_stated = p->natural.flux != ABSENT};
  Graph *g = &equation->graph;
  Problem on_mesh = *p;
  TRY(graph_copy(pool, &p->graph, g, error));
  TRY(bind_groups(groups, dim, g, &on_mesh, error));
  derive_formulas(&on_mesh, equation);
  if (graph_status(g, error))
    return BAD_INPUT("%s: %s", p->file, error->message);
  return NVFEM_OK;
}
