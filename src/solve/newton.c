#include "solve/newton.h"

#include "fem/nodal.h"
#include "linalg/vector.h"
#include "method/boundary.h"
#include <float.h>
#include <math.h>

enum { MAX_HALVINGS = 12, RECENT_STEPS = 4 };

/* The residual has stopped falling if a run of steps leaves more than this share of it. */
static const double LEAST_PROGRESS = 0.8;

/* What each temper does. A step is damped until the residual is below `rise` times the largest of
 * the last `memory` ones. Progress is judged over `patience` steps, or not at all if that is 0. */
static const struct {
  int max_steps, memory, patience;
  double rise;
} TEMPER[] = {
    [PATIENT] = {40, 1, RECENT_STEPS, 1}, [HASTY] = {40, 1, RECENT_STEPS, 0.7},
    [BOLD] = {40, RECENT_STEPS, 0, 10},   [ROUGH] = {5, 1, RECENT_STEPS, 1},
    [BRIEF] = {12, RECENT_STEPS, 0, 10},  [DOGGED] = {400, RECENT_STEPS, HISTORY_LENGTH - 1, 10},
    [UNDAMPED] = {40, 1, 0, INFINITY}};

/* A rough solution has reduced the residual by this factor, and so have its linear solves. */
static const double ROUGH_REDUCTION = 0.03;

Status newton_prepare(const Task *task, Error *error) {
  Discretisation *d = task->d;
  TRY(hessian_assemble(d->pool, &d->space, ALL_PAIRS, &d->hessian, error));
  if (!task->equation->natural_is_in_hessian)
    return NVFEM_OK;
  return boundary_join_hessian(task->equation, &d->space, d->quadrature, &d->hessian, error);
}

Status newton_update_hessian(const Task *task, Error *error) {
  const Discretisation *d = task->d;
  const Solution *s = task->solution;
  if (!task->equation->natural_is_in_hessian)
    return hessian_of(&d->space, &d->hessian, s->u, s->hessian, error);
  return blame_iterate(boundary_hessian_of(task->equation, &d->space, d->quadrature, &d->hessian,
                                           s->u, s->hessian, error),
                       task, error);
}

/* Sets the solution's Hessian to H[U], and *norm to the norm of the vector of (residual, phi_i)
 * over the free nodes. */
static Status residual_norm(const Task *task, const Linear *correction, double *norm,
                            Error *error) {
  SCOPED Pool work = {0};
  const Discretisation *d = task->d;
  const Solution *s = task->solution;
  const State state = state_of(s);
  const Linear right_side = {.f = correction->f, .f_name = correction->f_name};
  Forms forms = {0};
  TRY(NEW(&work, forms.f, d->space.dofs));
  TRY(newton_update_hessian(task, error));
  TRY(blame_iterate(coefficients_assemble(task->equation, &right_side, &d->space, state,
                                          d->quadrature, &forms, error),
                    task, error));
  TRY(blame_iterate(
      boundary_assemble(task->equation, correction, &d->space, state, d->quadrature, &forms, error),
      task, error));
  for (Index i = 0; i < d->space.dofs; i++)
    if (d->space.fixed[i])
      forms.f[i] = 0;
  sharing_combine(d->space.lattice.sharing, COMBINE_SUM, 1, forms.f);
  *norm = nodal_norm(&d->space, forms.f);
  return NVFEM_OK;
}

/* The rounding of U gives the residual a noise like DBL_EPSILON |U| / h^2. A smooth step that
 * changes the residual by less than that cannot be judged by it. */
static bool is_hidden_by_rounding(const Solution *s, const double *step) {
  const Index n = nodal_count(&s->space);
  const double noise =
      100 * DBL_EPSILON * nodal_largest(&s->space, s->u) * pow(n, 2.0 / s->space.dim);
  return nodal_largest(&s->space, step) <= noise;
}

/* The residual that the next one must be below. */
static double residual_to_beat(const History *residuals, Temper temper) {
  double largest = 0;
  for (int age = 0; age < TEMPER[temper].memory; age++)
    largest = fmax(largest, history_back(residuals, age));
  return TEMPER[temper].rise * largest;
}

/* The solution has taken the full step, in u and in the shift. Takes half of it back until the
 * residual has fallen, and adds the new residual to the history. */
static Status damp(const Task *task, const Linear *correction, Temper temper, const double *step,
                   double shift_step, History *residuals, Error *error) {
  Solution *s = task->solution;
  const double bound =
      is_hidden_by_rounding(s, step) ? INFINITY : residual_to_beat(residuals, temper);
  const int max_halvings = temper == HASTY ? 0 : MAX_HALVINGS;
  for (int halvings = 0; halvings <= max_halvings; halvings++) {
    const double share = ldexp(1, -halvings);
    double after = NAN;
    const Status status = residual_norm(task, correction, &after, error);
    TRY(unless_recoverable(status, error));
    if (status == NVFEM_OK && after < (1 - 1e-4 * share) * bound) {
      trace_line(task->plan->trace, " residual %.2e, with %g of that step", after, share);
      history_add(residuals, after);
      return NVFEM_OK;
    }
    vector_update(s->space.dofs, -share / 2, step, 1, s->u);
    s->shift -= share / 2 * shift_step;
  }
  return FAILED("no damping of the step reduces the residual");
}

/* Solves for the step at the task's solution, whose Hessian is up to date. */
static Status find_step(const Task *task, const Linear *correction, Temper temper, double *step,
                        Error *error) {
  const Solution *s = task->solution;
  Task linear_task = *task;
  linear_task.frugal |= temper == HASTY || temper == ROUGH;
  Goal goal = step_goal(&linear_task, 1);
  if (temper == ROUGH)
    goal.reduction = goal.foreseen = ROUGH_REDUCTION / 3;
  vector_fill(s->space.dofs, 0, step);
  const State state = state_of(s);
  return blame_iterate(solve_linear(task, correction, state, goal, step, error), task, error);
}

Status newton_run(const Task *task, const Linear *correction, Temper temper, History *residuals,
                  Error *error) {
  SCOPED Pool work = {0};
  const Solution *s = task->solution;
  const int limit = task->plan->max_steps ? task->plan->max_steps : TEMPER[temper].max_steps;
  const int patience = task->frugal ? RECENT_STEPS : TEMPER[temper].patience;
  History steps = {0};
  double *step, first;
  TRY(NEW(&work, step, s->space.dofs));
  *residuals = (History){0};
  TRY(residual_norm(task, correction, &first, error));
  history_add(residuals, first);
  while (steps.count < limit) {
    const double shift_before = s->shift;
    bool done;
    TRY(find_step(task, correction, temper, step, error));
    vector_update(s->space.dofs, 1, step, 1, s->u);
    TRY(judge_step(task, step, &steps, &done, error));
    if (done)
      return NVFEM_OK;
    TRY(damp(task, correction, temper, step, s->shift - shift_before, residuals, error));
    if (temper == ROUGH && history_back(residuals, 0) <= ROUGH_REDUCTION * first)
      return NVFEM_OK;
    const History *falling = temper == DOGGED ? &steps : residuals;
    const bool stuck = history_back(falling, 0) > LEAST_PROGRESS * history_back(falling, patience);
    if (patience > 0 && stuck && !is_hidden_by_rounding(s, step))
      return FAILED("the residual has stopped falling");
  }
  return FAILED("it reached the limit of %d steps, which --max-steps sets", limit);
}

/* A coarse function has a ragged Hessian on the finer mesh, which would mislead the iteration. So
 * the first step linearises at the coarse Hessian instead. */
Status newton_start_from(const Task *task, const Linear *correction, const Solution *coarse,
                         Error *error) {
  Equation *e = task->equation;
  const Solution *s = task->solution;
  const Space *space = &s->space;
  TRY(start_from_coarse(task, coarse, error));
  space_interpolate(&coarse->space, coarse->hessian, pair_count(space->dim), space, s->hessian);
  const Linear tangent = for_new_iterate(&e->graph, correction, e->dim);
  const State state = state_of(s);
  const Goal goal = step_goal(task, typical_error(space));
  return blame_iterate(solve_linear(task, &tangent, state, goal, s->u, error), task, error);
}

Status newton_step_size(const Task *task, const Linear *correction, double *size, Error *error) {
  SCOPED Pool work = {0};
  Solution uncounted = *task->solution;
  Task probe = *task;
  double *step;
  probe.solution = &uncounted;
  TRY(NEW(&work, step, uncounted.space.dofs));
  TRY(find_step(&probe, correction, ROUGH, step, error));
  *size = nodal_rms(&uncounted.space, step);
  return NVFEM_OK;
}
