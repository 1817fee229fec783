/* A damped Newton method on the finite element Hessian. */
#include "method/iteration.h"

#include "linalg/vector.h"
#include <math.h>

/* With no coarse solution at hand, it first solves on coarser meshes, down to this many cells. */
enum { MAX_NEWTON_STEPS = 40, MAX_HALVINGS = 12, COARSEST_CELLS = 128 };

/* Sets hessian to H[u], and *norm to the norm of (residual(u, H[u]), phi_i) over interior nodes. */
static Status residual_norm(const Discretisation *d, Equation *equation, const double *u,
                            double *hessian, double *norm, Error *error) {
  SCOPED Pool work = {0};
  Forms forms = {0};
  NEW(&work, forms.f, d->space.dofs);
  TRY(hessian_of(&d->space, &d->hessian, u, hessian, error));
  TRY(equation_assemble(equation, &(Linear){.f = equation->residual}, &d->space,
                        (State){u, hessian}, d->quadrature, &forms, error));
  for (Index i = 0; i < d->space.dofs; i++)
    forms.f[i] *= !d->space.fixed[i];
  *norm = vector_norm(d->space.dofs, forms.f);
  return NVFEM_OK;
}

/* u has taken the full step. Takes half of it back until the residual is below `before`. */
static Status damp(const Discretisation *d, Equation *equation, const double *step, double before,
                   double *u, double *hessian, double *after, Error *error) {
  for (int halvings = 0; halvings <= MAX_HALVINGS; halvings++) {
    const double share = ldexp(1, -halvings);
    if (residual_norm(d, equation, u, hessian, after, error) == NVFEM_OK &&
        *after < (1 - 1e-4 * share) * before)
      return NVFEM_OK;
    vector_update(d->space.dofs, -share / 2, step, 1, u);
  }
  return FAILED("no damping of the step reduces the residual");
}

static Status iterate(Discretisation *d, Equation *equation, const Plan *plan, Solution *s,
                      Error *error) {
  SCOPED Pool work = {0};
  const Index n = d->space.dofs;
  double *hessian = s->hessian, *step, size, history[MAX_NEWTON_STEPS + 1] = {0};
  NEW(&work, step, n);
  TRY(residual_norm(d, equation, s->u, hessian, &history[0], error));
  int count = 0;
  for (bool done = false; count < MAX_NEWTON_STEPS; count++) {
    vector_update(n, 0, s->u, 0, step);
    if (linear_step(d, equation, plan, &equation->newton, (State){s->u, hessian}, STEP_REDUCTION,
                    step, s, error))
      break;
    vector_update(n, 1, step, 1, s->u);
    TRY(stop_test(d, plan->stop, step, s->u, &size, &done, error));
    if (done)
      return NVFEM_OK;
    if (damp(d, equation, step, history[count], s->u, hessian, &history[count + 1], error))
      break;
    error_set(error, "it reached the limit of %d steps", MAX_NEWTON_STEPS);
  }
  return give_up(equation, "Newton's method", "residuals", history, count + 1, error);
}

/* A fully nonlinear operator is seldom elliptic at 0, so Newton's method starts from the solution
 * of Laplace u = d lambda, where operator(lambda I) = f: for Monge-Ampere, lambda = f^(1/d) > 0.
 * Pointwise, lambda comes from Newton steps down from 1, unrolled into one formula. */
static Linear poisson_guess(Equation *equation) {
  Graph *g = &equation->graph;
  Formula with[VARIABLES] = {ZERO}, lambda = ONE;
  for (int a = 0; a < equation->dim; a++) {
    with[VAR_X + a] = variable(g, VAR_X + a);
    with[VAR_HESSIAN + pair_of(a, a)] = variable(g, VAR_U); /* u stands for lambda */
  }
  const Formula gap = substitute(g, equation->residual, with), slope = derivative(g, gap, VAR_U);
  const Formula next =
      subtract(g, variable(g, VAR_U), apply(g, OP_IF, slope, divide(g, gap, slope), ZERO));
  for (int step = 0; step < 60; step++) {
    with[VAR_U] = lambda;
    lambda = substitute(g, next, with);
  }
  Linear poisson = {.f = scale(g, equation->dim, lambda)};
  for (int a = 0; a < equation->dim; a++)
    poisson.a[pair_of(a, a)] = ONE;
  return poisson;
}

static Status cold_start(Discretisation *d, Equation *equation, const Plan *plan, Solution *s,
                         Error *error) {
  SCOPED Pool work = {0};
  double *zero;
  TRY(first_guess(d, equation, s->u, error));
  if (equation->initial != ABSENT)
    return NVFEM_OK;
  const Linear start = equation->kind == NONLINEAR ? poisson_guess(equation) : equation->frozen;
  NEW(&work, zero, d->space.dofs);
  return linear_step(d, equation, plan, &start, (State){.u = zero}, 1e-8, s->u, &(Solution){0},
                     error);
}

/* A coarse function has a ragged Hessian on the finer mesh, which would mislead the iteration. So
 * the first step linearises at the coarse Hessian instead. */
static Status warm_start(Discretisation *d, Equation *equation, const Plan *plan,
                         const Solution *coarse, Solution *s, Error *error) {
  const Space *space = &d->space;
  space_prolong(&coarse->space, coarse->u, 1, space, s->u);
  space_prolong(&coarse->space, coarse->hessian, pair_count(space->dim), space, s->hessian);
  TRY(equation_interpolate(equation, equation->g, "g", space, space->fixed, s->u, error));
  return linear_step(d, equation, plan, &equation->tangent, (State){s->u, s->hessian},
                     STEP_REDUCTION, s->u, s, error);
}

Status newton(Discretisation *d, Equation *equation, const Plan *plan, const Solution *coarse,
              Solution *s, Error *error) {
  SCOPED Pool work = {0};
  const Mesh *below = d->space.mesh->coarse;
  Solution own;
  /* An operator is seldom elliptic at the Hessian of P1, so coarse solves would be wasted there. */
  const bool promising = plan->degree > 1 || equation->kind == QUASILINEAR;
  if (!coarse && promising && below && below->cells >= COARSEST_CELLS &&
      solve(&work, below, equation, plan, NULL, &own, error) == NVFEM_OK)
    coarse = &own;
  TRY(hessian_assemble(d->pool, &d->space, ALL_PAIRS, &d->hessian, error));
  /* Where the operator is not elliptic at the coarse Hessian, it may lead to another solution. */
  if (coarse && coarse->ellipticity.definite &&
      warm_start(d, equation, plan, coarse, s, error) == NVFEM_OK &&
      iterate(d, equation, plan, s, error) == NVFEM_OK)
    return NVFEM_OK;
  TRY(cold_start(d, equation, plan, s, error));
  return iterate(d, equation, plan, s, error);
}
