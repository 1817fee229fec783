#include "solve/roots.h"

#include "fem/nodal.h"
#include "fem/resolution.h"
#include "linalg/vector.h"
#include "problem/branch.h"
#include "solve/newton.h"

/* A root is on the branch if its distance from it, as a root mean square, is at most this many
 * times the low estimate of the discretisation error. On random convex solutions, nearly all right
 * roots were below that, and all wrong ones above. A right root that is refused is found in another
 * way. */
static const double NEAR_BRANCH = 10;

/* Judges the task's solution by an estimate of its distance from the elliptic branch. */
static Status check_distance(const Task *task, double distance, Error *error) {
  const Solution *s = task->solution;
  const double allowed = NEAR_BRANCH * resolution_of(&s->space, s->u).error;
  trace_line(task->plan->trace, " the root is %.2e from the elliptic branch, allowed %.2e",
             distance, allowed);
  if (!(distance <= allowed))
    return FAILED("it found a root that is not on the elliptic branch");
  return NVFEM_OK;
}

Status check_branch(const Task *task, Error *error) {
  Equation *e = task->equation;
  const Solution *s = task->solution;
  const int sign = s->ellipticity.sign;
  const bool any_sign_serves = e->initial != ABSENT || !e->branch.side;
  const bool is_elliptic = sign == e->branch.sign || (sign != 0 && any_sign_serves);
  if (is_elliptic && !e->branch.has_pole)
    return NVFEM_OK;
  if (!e->branch.side)
    return FAILED("it found a root at which the equation is not elliptic");
  const Linear way_back = branch_return(e);
  double distance;
  TRY(newton_step_size(task, &way_back, &distance, error));
  return check_distance(task, distance, error);
}

Status check_near(const Task *task, const Solution *guide, Error *error) {
  SCOPED Pool work = {0};
  const Solution *s = task->solution;
  double *difference;
  TRY(NEW(&work, difference, s->space.dofs));
  space_interpolate(&guide->space, guide->u, 1, &s->space, difference);
  vector_update(s->space.dofs, -1, s->u, 1, difference);
  return check_distance(task, nodal_rms(&s->space, difference), error);
}
