#include "solve/linear.h"

#include "fem/nodal.h"
#include "fem/resolution.h"
#include "linalg/vector.h"
#include "solve/floating.h"
#include <math.h>

/* The errors that we print are to be right to 0.1 %. Both sides of the comparison are estimates, so
 * the iteration's error gets a tenth of that. */
static const double SHARE_OF_DISCRETISATION = 1e-4;

/* On coarse meshes too, the values of u are to be right in all the digits that anyone reads. */
static const double SHARE_OF_RANGE = 1e-9;

/* After a start from the mesh before, the error that the iteration leaves is smooth on the smallest
 * cells, but for at most this share of its largest value. */
static const double SPILL = 1e-3;

Status first_guess(const Task *task, Error *error) {
  const Space *space = &task->d->space;
  const Equation *e = task->equation;
  double *u = task->solution->u;
  task->solution->shift = 0;
  if (e->kind != LINEAR && e->initial != ABSENT) {
    TRY(equation_interpolate(e, e->initial, "initial", space, NULL, u, error));
    return equation_interpolate(e, e->g, "g", space, space->fixed, u, error);
  }
  if (space->is_all_natural) {
    double level;
    TRY(floating_start(task, &level, error));
    vector_fill(space->dofs, level, u);
    return NVFEM_OK;
  }
  /* No space has fewer nodes than the standard one, so u has room for its values. */
  const Space *standard = standard_space(space);
  TRY(equation_interpolate(e, e->g, "g", standard, standard->fixed, u, error));
  Interval g = {INFINITY, -INFINITY};
  for (Index i = 0; i < standard->dofs; i++)
    if (standard->fixed[i])
      g = (Interval){MIN(g.low, u[i]), MAX(g.high, u[i])};
  g.low = team_least(mesh_team(space->mesh), g.low);
  g.high = team_largest(mesh_team(space->mesh), g.high);
  PARALLEL_FOR(space->dofs)
  for (Index i = 0; i < space->dofs; i++)
    if (!space->fixed[i])
      u[i] = interval_middle(g);
  return NVFEM_OK;
}

/* The allowed error, if the discretisation error at the nodes is about `discretisation`. */
static double allowed_beside(const Task *task, const double *u, double discretisation) {
  const Interval range = nodal_range(&task->d->space, u);
  if (task->plan->rtol > 0)
    return task->plan->rtol * (range.high - range.low);
  return fmin(SHARE_OF_RANGE * (range.high - range.low), SHARE_OF_DISCRETISATION * discretisation);
}

double allowed_error(const Task *task, const double *u) {
  return allowed_beside(task, u, resolution_of(&task->d->space, u).error);
}

/* With m nodes along an axis, the error falls like m^-(p + 1). */
double typical_error(const Space *space) {
  return 0.1 * pow(nodal_count(space), -(space->degree + 1.0) / space->dim);
}

static double tolerance(const void *task, const double *u) {
  return allowed_error(task, u);
}

Goal final_goal(const Task *task) {
  const Plan *plan = task->plan;
  const double foreseen =
      fmin(SHARE_OF_RANGE, SHARE_OF_DISCRETISATION * typical_error(&task->d->space));
  return (Goal){.tolerance = tolerance,
                .context = task,
                .foreseen = plan->rtol > 0 ? plan->rtol : foreseen,
                .max_steps = plan->max_steps};
}

static double warm_tolerance(const void *context, const double *u) {
  const Task *task = context;
  const Resolution resolution = resolution_of(&task->d->space, u);
  return allowed_beside(task, u, fmin(resolution.l2_error, resolution.error / SPILL));
}

Goal warm_goal(const Task *task) {
  Goal goal = final_goal(task);
  goal.tolerance = warm_tolerance;
  goal.first_reduction = SHARE_OF_DISCRETISATION;
  return goal;
}

Status solve_linear(const Task *task, const Linear *linear, State state, Goal goal, double *u,
                    Error *error) {
  SCOPED Pool work = {0};
  Discretisation *d = task->d;
  Solution *solution = task->solution;
  System system;
  const double start = omp_get_wtime();
  TRY(task->plan->method.assemble(&work, d, task->equation, linear, state, &system, error));
  const double assembled = omp_get_wtime();
  for (Index i = 0; i < d->space.dofs; i++)
    if (system.fixed[i])
      system.f[i] = u[i];
  system.kept = d->kept;
  Progress progress = {.gain = solution->gain};
  goal.iterate = u == solution->u ? NULL : solution->u;
  /* The terms of a natural condition can cancel the diffusion exactly, on every mesh. A resonance
   * is only approached, and gets a warning. */
  goal.refuses_singular = d->space.natural != NULL;
  goal.trace = task->plan->trace;
  if (d->space.is_all_natural)
    TRY(floating_solve(task, linear, &system, &goal, u, &progress, error));
  else
    TRY(system_solve(&system, d->solver, d->hierarchy, &goal, u, &progress, error));
  solution->iterations += progress.steps;
  solution->steps++;
  solution->ellipticity = task->equation->ellipticity;
  solution->iteration_error = progress.error;
  solution->rounding_error = progress.rounding;
  solution->gain = progress.gain;
  solution->assembly_seconds += assembled - start;
  solution->solver_seconds += omp_get_wtime() - assembled;
  return NVFEM_OK;
}
