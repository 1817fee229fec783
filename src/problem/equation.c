#include "problem/equation.h"

#include <math.h>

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

Linear linearise(Graph *g, Formula residual, int dim) {
  Linear step = {.c = graph_derivative(g, residual, VAR_U), .f = graph_apply1(g, OP_NEG, residual)};
  for (int a = 0; a < dim; a++)
    step.b[a] = graph_derivative(g, residual, VAR_GRADIENT + a);
  for (int k = 0; k < pair_count(dim); k++)
    step.a[k] =
        graph_scale(g, 1.0 / pair_weight(k), graph_derivative(g, residual, VAR_HESSIAN + k));
  step.cordes = cordes_of(g, step.a, dim);
  return step;
}

Formula finite_or_zero(Graph *g, Formula f) {
  const Formula size = graph_apply1(g, OP_ABS, f);
  return graph_apply(g, OP_IF, graph_apply2(g, OP_LESS, size, graph_constant(g, INFINITY)), f,
                     ZERO);
}

Linear for_new_iterate(Graph *g, const Linear *correction, int dim) {
  Linear tangent = *correction;
  tangent.f = graph_add(g, left_side(g, correction, dim), correction->f);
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

Status equation_create(Pool *pool, const Problem *p, int dim, Equation *equation, Error *error) {
  if ((p->dim && p->dim != dim) || p->least_dim > dim)
    return BAD_INPUT("%s: the problem is in %d dimensions, but the mesh is in %d", p->file,
                     MAX(p->dim, p->least_dim), dim);
  Equation *e = equation;
  *e = (Equation){.dim = dim,
                  .kind = p->kind,
                  .degenerate = p->degenerate,
                  .exact = p->exact,
                  .initial = p->initial,
                  .diffusivity = p->diffusivity,
                  .frozen = {.c = p->c, .must_be_elliptic = true}};
  char *file;
  TRY(pool_print(pool, &file, error, "%s", p->file));
  e->file = file;
  Graph *g = &e->graph;
  TRY(graph_copy(pool, &p->graph, g, error));
  for (int k = 0; k < pair_count(dim); k++)
    e->frozen.a[k] = p->a[k];
  for (int a = 0; a < dim; a++)
    e->frozen.b[a] = p->b[a];
  e->frozen.cordes = cordes_of(g, e->frozen.a, dim);
  const Formula left =
      p->kind == NONLINEAR ? spell_out(g, p->nonlinear, dim) : left_side(g, &e->frozen, dim);
  e->frozen.f = e->g = ZERO;
  if (p->exact != ABSENT) {
    e->frozen.f = p->f == ABSENT ? at_exact(g, left, p->exact) : ZERO;
    e->g = p->exact;
  }
  if (p->f != ABSENT)
    e->frozen.f = p->f;
  if (p->g != ABSENT)
    e->g = p->g;
  e->residual = graph_subtract(g, left, e->frozen.f);
  e->f_is_stated = p->f != ABSENT;
  if (p->kind != LINEAR)
    e->newton = linearise(g, e->residual, dim);
  if (graph_status(g, error))
    return BAD_INPUT("%s: %s", p->file, error->message);
  return NVFEM_OK;
}
