/* The fixed point iteration for quasilinear problems. */
#include "solve/nonlinear.h"

#include "linalg/vector.h"
#include <math.h>

enum { DEFAULT_MAX_STEPS = 1000 };

/* The next step as a share of the range of the solution, supposing a tenth of the last one. */
static double expected_share(const Solution *s, const History *steps) {
  const Interval range = vector_range(s->space.dofs, s->u);
  return fmin(1, 0.1 * history_back(steps, 0) / (range.high - range.low));
}

Status solve_by_fixed_point(const Task *task, Error *error) {
  SCOPED Pool work = {0};
  Solution *s = task->solution;
  const Index n = s->space.dofs;
  const int limit = task->plan->max_steps ? task->plan->max_steps : DEFAULT_MAX_STEPS;
  History steps = {0};
  double *previous;
  TRY(NEW(&work, previous, n));
  while (steps.count < limit) {
    vector_copy(n, s->u, previous);
    const Goal goal = step_goal(task, expected_share(s, &steps));
    const Status status =
        solve_linear(task, &task->equation->frozen, (State){.u = previous}, goal, s->u, error);
    if (status && steps.count == 0) /* then the input is at fault, not the iteration */
      return status;
    if (status)
      return give_up(task, "the fixed point", "step norms", &steps, error);
    bool done;
    double *step = previous;
    vector_update(n, 1, s->u, -1, step);
    TRY(judge_step(task, step, &steps, &done, error));
    if (done)
      return NVFEM_OK;
  }
  error_set(error, "it reached the limit of %d steps, which --max-steps sets", limit);
  return give_up(task, "the fixed point", "step norms", &steps, error);
}
