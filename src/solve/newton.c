/* A damped Newton method on the finite element Hessian. */
#include "solve/nonlinear.h"

#include "linalg/vector.h"
#include <float.h>
#include <math.h>

/* With no coarse solution at hand, it first solves on coarser meshes, down to this many cells. */
enum { DEFAULT_MAX_STEPS = 40, MAX_HALVINGS = 12, COARSEST_CELLS = 128 };

/* Passes on a failed allocation. Any other failure gives NVFEM_OK, since another step or start may
 * succeed. */
static Status unless_recoverable(Status status, const Error *error) {
  return status != NVFEM_OK && error_is_out_of_memory(error) ? status : NVFEM_OK;
}

/* Sets the solution's Hessian to H[U], and *norm to the norm of the vector of
 * (residual(U, H[U]), phi_i) over the interior nodes. */
static Status residual_norm(const Task *task, double *norm, Error *error) {
  SCOPED Pool work = {0};
  const Discretisation *d = task->d;
  const Solution *s = task->solution;
  Forms forms = {0};
  TRY(NEW(&work, forms.f, d->space.dofs));
  TRY(hessian_of(&d->space, &d->hessian, s->u, s->hessian, error));
  TRY(coefficients_assemble(task->equation, &(Linear){.f = task->equation->residual}, &d->space,
                            (State){s->u, s->hessian}, d->quadrature, &forms, error));
  for (Index i = 0; i < d->space.dofs; i++)
    if (d->space.fixed[i])
      forms.f[i] = 0;
  *norm = vector_norm(d->space.dofs, forms.f);
  return NVFEM_OK;
}

/* The rounding of U gives the residual a noise like DBL_EPSILON |U| / h^2. A smooth step that
 * changes the residual by less than that cannot be judged by it. */
static bool is_hidden_by_rounding(const Solution *s, const double *step) {
  const Index n = s->space.dofs;
  const double noise = 100 * DBL_EPSILON * vector_largest(n, s->u) * pow(n, 2.0 / s->space.dim);
  return vector_largest(n, step) <= noise;
}

/* The solution has taken the full step. Takes half of it back until the residual has fallen, and
 * adds the new residual to the history. */
static Status damp(const Task *task, const double *step, History *residuals, Error *error) {
  const Solution *s = task->solution;
  const double before = is_hidden_by_rounding(s, step) ? INFINITY : history_back(residuals, 0);
  for (int halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
    const double share = ldexp(1, -halvings);
    double after = NAN;
    const Status status = residual_norm(task, &after, error);
    TRY(unless_recoverable(status, error));
    if (status == NVFEM_OK && after < (1 - 1e-4 * share) * before) {
      trace_line(task->plan->trace, " residual %.2e, with %g of that step", after, share);
      history_add(residuals, after);
      return NVFEM_OK;
    }
    vector_update(s->space.dofs, -share / 2, step, 1, s->u);
  }
  return FAILED("no damping of the step reduces the residual");
}

/* Takes Newton steps from the task's solution until one of them is judged to be the last. */
static Status take_steps(const Task *task, History *residuals, Error *error) {
  SCOPED Pool work = {0};
  const Solution *s = task->solution;
  const Index n = s->space.dofs;
  const int limit = task->plan->max_steps ? task->plan->max_steps : DEFAULT_MAX_STEPS;
  History steps = {0};
  double *step;
  TRY(NEW(&work, step, n));
  while (steps.count < limit) {
    bool done;
    vector_fill(n, 0, step);
    TRY(solve_linear(task, &task->equation->newton, (State){s->u, s->hessian}, step_goal(task, 1),
                     step, error));
    vector_update(n, 1, step, 1, s->u);
    TRY(judge_step(task, step, &steps, &done, error));
    if (done)
      return NVFEM_OK;
    TRY(damp(task, step, residuals, error));
  }
  return FAILED("it reached the limit of %d steps, which --max-steps sets", limit);
}

static Status iterate(const Task *task, Error *error) {
  History residuals = {0};
  double first;
  TRY(residual_norm(task, &first, error));
  history_add(&residuals, first);
  if (take_steps(task, &residuals, error))
    return give_up(task, "Newton's method", "residuals", &residuals, error);
  return NVFEM_OK;
}

/* A fully nonlinear operator is seldom elliptic at 0, so Newton's method starts from the solution
 * of Laplace u = d lambda, where operator(lambda I) = f: for Monge-Ampere, lambda = f^(1/d) > 0.
 * Pointwise, lambda comes from Newton steps down from 1, unrolled into one formula. */
static Linear poisson_guess(Equation *equation) {
  Graph *g = &equation->graph;
  Formula with[VARIABLES] = {ZERO}, lambda = ONE;
  for (int a = 0; a < equation->dim; a++) {
    with[VAR_X + a] = graph_variable(g, VAR_X + a);
    with[VAR_HESSIAN + pair_of(a, a)] = graph_variable(g, VAR_U); /* u stands for lambda */
  }
  const Formula gap = graph_substitute(g, equation->residual, with),
                slope = graph_derivative(g, gap, VAR_U);
  const Formula next = graph_subtract(
      g, graph_variable(g, VAR_U), graph_apply(g, OP_IF, slope, graph_divide(g, gap, slope), ZERO));
  for (int step = 0; step < 60; step++) {
    with[VAR_U] = lambda;
    lambda = graph_substitute(g, next, with);
  }
  Linear poisson = {.f = graph_scale(g, equation->dim, lambda)};
  for (int a = 0; a < equation->dim; a++)
    poisson.a[pair_of(a, a)] = ONE;
  return poisson;
}

/* The work of this start does not count as a step. */
static Status cold_start(const Task *task, Error *error) {
  SCOPED Pool work = {0};
  Equation *equation = task->equation;
  const Space *space = &task->d->space;
  TRY(first_guess(task, error));
  if (equation->initial != ABSENT)
    return NVFEM_OK;
  double *level; /* the constant that the first guess has inside */
  TRY(NEW(&work, level, space->dofs));
  const Interval range = vector_range(space->dofs, task->solution->u);
  vector_fill(space->dofs, range.low / 2 + range.high / 2, level);
  Solution uncounted = *task->solution;
  Task start = *task;
  start.solution = &uncounted;
  const Linear linear = equation->kind == NONLINEAR ? poisson_guess(equation) : equation->frozen;
  const Goal goal = {.reduction = 1e-8, .foreseen = 1e-8};
  return solve_linear(&start, &linear, (State){.u = level}, goal, uncounted.u, error);
}

/* A coarse function has a ragged Hessian on the finer mesh, which would mislead the iteration. So
 * the first step linearises at the coarse Hessian instead. */
static Status warm_start(const Task *task, const Solution *coarse, Error *error) {
  const Equation *equation = task->equation;
  const Solution *s = task->solution;
  const Space *space = &s->space;
  space_prolong(&coarse->space, coarse->u, 1, space, s->u);
  space_prolong(&coarse->space, coarse->hessian, pair_count(space->dim), space, s->hessian);
  TRY(equation_interpolate(equation, equation->g, "g", space, space->fixed, s->u, error));
  const Goal goal = step_goal(task, typical_error(space));
  return solve_linear(task, &equation->tangent, (State){s->u, s->hessian}, goal, s->u, error);
}

Status solve_by_newton(const Task *task, const Solution *coarse, Error *error) {
  SCOPED Pool work = {0};
  Discretisation *d = task->d;
  const Mesh *below = d->space.mesh->coarse;
  Solution own;
  /* An operator is seldom elliptic at the Hessian of P1, so coarse solves would be wasted there. */
  const bool promising = task->plan->degree > 1 || task->equation->kind == QUASILINEAR;
  if (!coarse && promising && below && below->cells >= COARSEST_CELLS) {
    SCOPED Pool matrices = {0};
    const Status status =
        solve_on_mesh(&work, &matrices, below, task->equation, task->plan, NULL, &own, error);
    TRY(unless_recoverable(status, error));
    coarse = status == NVFEM_OK ? &own : NULL;
    trace_line(task->plan->trace, "back to %d unknowns", d->space.dofs);
  }
  TRY(hessian_assemble(d->pool, &d->space, ALL_PAIRS, &d->hessian, error));
  /* Where the operator is not elliptic at the coarse Hessian, it may lead to another solution. */
  if (coarse && coarse->ellipticity.definite) {
    Status status = warm_start(task, coarse, error);
    if (status == NVFEM_OK)
      status = iterate(task, error);
    if (status == NVFEM_OK)
      return NVFEM_OK;
    TRY(unless_recoverable(status, error));
  }
  TRY(cold_start(task, error));
  return iterate(task, error);
}
