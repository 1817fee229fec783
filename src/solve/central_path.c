/* Path following for an obstacle problem, by the smoothing of problem/obstacle.h.
 *
 * Newton's method on min(a, b) = 0 frees only the cells at the edge of the contact set. So if that
 * set is far too large, it takes a step or more for each cell on the way. That happens from a poor
 * start, and from any start where both alternatives vanish, as on the plateau of a digital payoff.
 * The smoothed equation has no contact set, and its steps do not depend on the mesh. */
#include "solve/newton.h"

#include "problem/obstacle.h"

/* Each stage has a tenth of the smoothing before. The last leaves no visible error. */
enum { STAGES = 11 };
static const double CUT = 0.1;

/* A stage ends with a step of at most this share of the gap that the smoothing opens. */
static const double CENTRED = 0.1;

static Status run_stage(const Task *task, Weighing weighing, double diameter, Temper temper,
                        History *residuals, Error *error) {
  Task stage = *task;
  stage.small_step = CENTRED * weighing.smoothing * diameter;
  trace_line(task->plan->trace, " the central path: a smoothing of %.1e", weighing.smoothing);
  const Linear correction = balanced_correction(task->equation, task->plan->degree, weighing);
  /* A stage that fails has mostly come nearer all the same. */
  return unless_recoverable(newton_run(&stage, &correction, temper, residuals, error), error);
}

Status newton_follow_path(const Task *task, double height, History *residuals, Error *error) {
  const Box bounds = mesh_bounds(task->d->space.mesh);
  const double diameter = box_diagonal(&bounds), slope = height / diameter;
  /* The opening weighs the obstacles as if the nodes were a whole domain apart. They are then no
   * larger than the smoothing, however far the start violates them. */
  const Weighing opening = {.cell_size = task->plan->degree * diameter, .smoothing = slope};
  TRY(run_stage(task, opening, diameter, UNDAMPED, residuals, error));
  for (int k = 0; k < STAGES; k++)
    TRY(run_stage(task, (Weighing){.smoothing = slope * pow(CUT, k)}, diameter, BRIEF, residuals,
                  error));
  return NVFEM_OK;
}
