#include "solve/nonlinear.h"

#include "base/text.h"
#include "fem/nodal.h"
#include "linalg/vector.h"
#include <float.h>
#include <math.h>
#include <string.h>

static const double STEP_REDUCTION = 1e-4;

/* A frugal solve gets this many steps of GMRES, and no fall-back on an LU. */
enum { FRUGAL_GMRES_STEPS = 50 };

void history_add(History *history, double value) {
  history->value[history->count++ % HISTORY_LENGTH] = value;
}

double history_back(const History *history, int age) {
  if (age >= MIN(history->count, HISTORY_LENGTH))
    return NAN;
  return history->value[(history->count - 1 - age) % HISTORY_LENGTH];
}

/* The spacing of the doubles at the largest value of the solution. */
static double spacing(const Task *task) {
  return DBL_EPSILON * nodal_largest(&task->d->space, task->solution->u);
}

Goal step_goal(const Task *task, double share) {
  return (Goal){.reduction = STEP_REDUCTION,
                .absolute = fmax(0.1 * allowed_error(task, task->solution->u), spacing(task) / 4),
                .foreseen = STEP_REDUCTION * share,
                .max_steps = task->frugal ? FRUGAL_GMRES_STEPS : 0,
                .shuns_lu = task->frugal};
}

/* If the steps go on shrinking by the factor q, those to come add up to q / (1 - q) times the last.
 * Newton's steps shrink ever faster, down to the accuracy of the linear solves. Those of the fixed
 * point may hide a slow mode under a fast one, so it gets no credit for a small q. */
static double remaining_error(const History *steps, bool newton) {
  const double last = history_back(steps, 0);
  if (last == 0 || steps->count == 1)
    return last;
  const double ratio = last / history_back(steps, 1);
  const double earlier_ratio = history_back(steps, 1) / history_back(steps, 2);
  const double q =
      newton ? fmax(ratio, 10 * STEP_REDUCTION) : fmax(fmax(ratio, earlier_ratio), 0.5);
  return q < 1 ? last * q / (1 - q) : INFINITY;
}

/* The norm of a step by which the paper's rule judges it. */
static Status published_norm(const Task *task, const double *step, double *norm, Error *error) {
  SCOPED Pool work = {0};
  Discretisation *d = task->d;
  if (task->plan->stop == STOP_AT_H_SQUARED_EUCLIDEAN) {
    *norm = nodal_norm(&d->space, step);
    return NVFEM_OK;
  }
  double *product;
  TRY(NEW(&work, product, d->space.dofs));
  TRY(hessian_assemble(d->pool, &d->space, 0, &d->hessian, error));
  sparse_apply(&d->hessian.mass.matrix, 1, step, NULL, product);
  *norm = sqrt(vector_dot(d->space.dofs, step, product));
  return NVFEM_OK;
}

Status judge_step(const Task *task, const double *step, History *steps, bool *done, Error *error) {
  Solution *s = task->solution;
  const double size = fmax(nodal_largest(&s->space, step), s->shift_step);
  history_add(steps, size);
  const double left = remaining_error(steps, task->plan->newton);
  const double allowed = allowed_error(task, s->u);
  trace_line(task->plan->trace, " step %d: size %.2e, error about %.2e, allowed %.2e", steps->count,
             size, left, allowed);
  /* Each step rounds the iterate and the matrices anew, so at that level steps stop shrinking. They
   * stop far sooner if the rounding decides between the alternatives of a min or max. */
  const double noise = (task->equation->kind == NONLINEAR ? 1e5 : 100) * spacing(task);
  const bool stagnant = size <= noise + 100 * s->rounding_error && size >= history_back(steps, 1);
  const bool at_rounding = stagnant || size <= spacing(task);
  s->iteration_error = at_rounding ? 0 : s->iteration_error + left;
  if (stagnant)
    s->rounding_error = fmax(s->rounding_error, size - spacing(task));
  *done = at_rounding || left <= allowed || size <= task->small_step;
  if (task->plan->stop != STOP_WHEN_ACCURATE) {
    double norm;
    TRY(published_norm(task, step, &norm, error));
    *done = norm <= task->d->h * task->d->h;
  }
  return NVFEM_OK;
}

Status give_up(const Task *task, const char *iteration, const char *quantity,
               const History *history, Error *error) {
  if (error->cause == CAUSE_NO_MEMORY)
    return NVFEM_BAD_INPUT;
  error_set(error, "%s: %s did not converge: %s\n  %s:", task->equation->file, iteration,
            error->message, quantity);
  for (int age = MIN(history->count, HISTORY_LENGTH) - 1; age >= 0; age--)
    error_set(error, "%s %.1e", error->message, history_back(history, age));
  return FAILED("%s\n  Check that the problem has a solution, or try another `initial`, mesh or "
                "degree.",
                error->message);
}

Status unless_recoverable(Status status, const Error *error) {
  return status != NVFEM_OK && error->cause == CAUSE_NO_MEMORY ? status : NVFEM_OK;
}

bool may_try_again(const Task *task, Status status) {
  const int limit = task->plan->max_steps;
  return status == NVFEM_FAILED && (limit == 0 || task->solution->steps < limit);
}

Status blame_iterate(Status status, const Task *task, Error *error) {
  if (status != NVFEM_BAD_INPUT || error->cause == CAUSE_NO_MEMORY ||
      error->cause == CAUSE_TOO_LARGE)
    return status;
  const char *file = task->equation->file, *cause = error->message;
  if (text_starts_with(cause, file))
    cause += strlen(file) + strlen(": ");
  return FAILED("at an iterate, %s", cause);
}
