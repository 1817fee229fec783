/* Iterations that freeze the coefficients at the last iterate. */
#include "solve/nonlinear.h"

#include "fem/nodal.h"
#include "linalg/vector.h"
#include "solve/start.h"
#include <math.h>

enum { DEFAULT_MAX_STEPS = 1000 };

/* An iteration that fails has stalled, and not diverged, if a step was this share of the first. */
static const double NEARLY_CONVERGED = 1e-3;

/* The next step as a share of the range of the solution, supposing a tenth of the last one. */
static double expected_share(const Solution *s, const History *steps) {
  const Interval range = nodal_range(&s->space, s->u);
  return fmin(1, 0.1 * history_back(steps, 0) / (range.high - range.low));
}

/* Whether the last step is far larger than all before it, or the last PATIENCE steps have none that
 * is smaller than the one before them. */
static bool is_diverging(const History *steps) {
  enum { PATIENCE = 12 };
  double least = INFINITY, largest_before = 0;
  for (int age = 0; age < PATIENCE; age++) {
    least = fmin(least, history_back(steps, age));
    largest_before = fmax(largest_before, history_back(steps, age + 1));
  }
  const bool explodes = steps->count > 2 && history_back(steps, 0) > 10 * largest_before;
  return explodes || least > 0.98 * history_back(steps, PATIENCE);
}

/* Returns the equation of a step. With no Dirichlet part, an f that depends on u may be all that
 * fixes the level of u, so it is then replaced by its tangent in u, and not frozen. */
static Linear step_equation(const Task *task) {
  Graph *g = &task->equation->graph;
  Linear step = task->equation->frozen;
  if (!task->d->space.is_all_natural)
    return step;
  const Formula slope = graph_derivative(g, step.f, VAR_U);
  step.c = graph_subtract(g, step.c, slope);
  step.f = graph_subtract(g, step.f, graph_multiply(g, slope, graph_variable(g, VAR_U)));
  return step;
}

Status iterate_frozen(const Task *task, const Linear *frozen, const char *name, Error *error) {
  SCOPED Pool work = {0};
  Solution *s = task->solution;
  const Index n = s->space.dofs;
  const int limit = task->plan->max_steps ? task->plan->max_steps : DEFAULT_MAX_STEPS;
  History steps = {0};
  Checkpoint best = {0};
  double *previous, to_beat = 0;
  TRY(NEW(&work, previous, n));
  while (steps.count < limit) {
    vector_copy(n, s->u, previous);
    const Goal goal = step_goal(task, expected_share(s, &steps));
    const Status status = solve_linear(task, frozen, (State){.u = previous}, goal, s->u, error);
    if (status == NVFEM_NOT_APPLICABLE) /* that is no fault of the iteration */
      return status;
    if (blame_iterate(status, task, error))
      return give_up(task, name, "step norms", &steps, error);
    bool done;
    double *step = previous;
    vector_update(n, 1, s->u, -1, step);
    TRY(judge_step(task, step, &steps, &done, error));
    if (done)
      return NVFEM_OK;
    if (steps.count == 1) {
      to_beat = NEARLY_CONVERGED * history_back(&steps, 0);
    } else if (history_back(&steps, 0) < to_beat) {
      to_beat = history_back(&steps, 0);
      TRY(checkpoint_save(&work, s, &best, error));
    }
    if (task->plan->stop == STOP_WHEN_ACCURATE && is_diverging(&steps))
      break;
  }
  if (best.u) {
    checkpoint_restore(&best, s);
    s->way = AFTER_STALL;
  }
  if (steps.count < limit)
    error_set(error, "its steps do not shrink");
  else
    error_set(error, "it reached the limit of %d steps, which --max-steps sets", limit);
  return give_up(task, name, "step norms", &steps, error);
}

Status solve_by_fixed_point(const Task *task, Error *error) {
  const Linear frozen = step_equation(task);
  return iterate_frozen(task, &frozen, "the fixed point", error);
}
