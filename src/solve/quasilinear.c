/* The way to the solution of a quasilinear equation: its start, the fixed point and Newton's
 * method. */
#include "solve/newton.h"

#include "fem/nodal.h"
#include "linalg/vector.h"
#include "problem/natural.h"

/* The starts that are tried in turn, where the problem has no `initial`. */
typedef enum {
  CONSTANT, /* midway between the extremes of g; for the paper's Test 4, zero */
  HARMONIC, /* the harmonic extension of g, for coefficients that need a gradient */
  RAISED,   /* that with a bubble added, for when g is constant or A vanishes at g */
  LOWERED,  /* with the bubble taken away */
  STARTS
} StartKind;

/* Sets the solution to a start of this kind. */
static Status set_start(const Task *task, StartKind kind, Error *error) {
  TRY(first_guess(task, error));
  if (kind == CONSTANT)
    return NVFEM_OK;
  /* The bubble is about a tenth as high as g varies, or as 1 if g is constant. */
  const Solution *s = task->solution;
  const Interval range = nodal_range(&s->space, s->u);
  const Box box = mesh_bounds(s->space.mesh);
  const double height = range.high > range.low ? range.high - range.low : 1;
  const double curvature[STARTS] = {[RAISED] = -4, [LOWERED] = 4};
  const double laplacian = curvature[kind] * height / pow(box_diagonal(&box), 2);
  return solve_poisson(task, graph_constant(&task->equation->graph, laplacian), error);
}

/* Whether the frozen coefficients are finite and elliptic at the task's solution. */
static Status check_start(const Task *task, Error *error) {
  return check_coefficients(task, &task->equation->frozen, (State){.u = task->solution->u}, error);
}

/* Sets the solution to the first start at which the coefficients make sense. If there is none, the
 * fault is the problem's where A is not elliptic or the data are not finite, and else the start's.
 */
static Status find_start(const Task *task, StartKind *kind, Error *error) {
  const StartKind last = task->equation->initial == ABSENT ? LOWERED : CONSTANT;
  Status status = NVFEM_OK;
  for (StartKind next = CONSTANT; next <= last; next++) {
    *kind = next;
    TRY(set_start(task, next, error));
    status = check_start(task, error);
    TRY(unless_recoverable(status, error));
    if (status == NVFEM_OK)
      return NVFEM_OK;
    trace_line(task->plan->trace, " that start is of no use: %s", error->message);
  }
  TRY(check_data(task, &task->equation->frozen, error));
  return error->cause == CAUSE_NOT_ELLIPTIC ? status : blame_iterate(status, task, error);
}

/* Whether the equation or its natural condition may have a kink in u, as a penalty term has. */
static bool may_have_kink(Equation *e) {
  Graph *g = &e->graph;
  const Formula on_boundary = e->natural.where == ABSENT ? ZERO : natural_residual(e);
  const Node slope = g->node[graph_add(g, e->newton.c, graph_derivative(g, on_boundary, VAR_U))];
  return slope.may_jump && slope.uses & USES_U;
}

/* Newton's method from the task's solution. Damping can come to rest on a kink, which full steps
 * pass over. */
static Status newton_from_here(const Task *task, History *residuals, Error *error) {
  Equation *e = task->equation;
  const Status status = newton_run(task, &e->newton, PATIENT, residuals, error);
  if (!may_try_again(task, status) || !may_have_kink(e))
    return status;
  return newton_run(task, &e->newton, UNDAMPED, residuals, error);
}

/* Newton's method from the task's solution, and continuation from there if that fails. */
static Status newton_from_start(const Task *task, History *residuals, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = task->equation;
  Solution *s = task->solution;
  const int sign = e->ellipticity.sign < 0 ? -1 : 1;
  Checkpoint start = {0};
  TRY(checkpoint_save(&work, s, &start, error));
  const Status status = newton_from_here(task, residuals, error);
  if (task->frugal || !may_try_again(task, status))
    return status;
  checkpoint_restore(&start, s);
  return newton_continue(task, &e->newton, ZERO, sign, residuals, error);
}

/* A constant inside jumps to g at the boundary. One solve with the coefficients frozen at that
 * constant gives a smooth start, unless the coefficients make no sense there. */
static Status smooth_constant_start(const Task *task, Error *error) {
  SCOPED Pool work = {0};
  const Solution *s = task->solution;
  double *level;
  TRY(NEW(&work, level, s->space.dofs));
  vector_fill(s->space.dofs, interval_middle(nodal_range(&s->space, s->u)), level);
  Status status = solve_for_start(task, &task->equation->frozen, (State){.u = level}, error);
  if (status == NVFEM_OK)
    status = check_start(task, error);
  if (status == NVFEM_OK)
    return NVFEM_OK;
  TRY(unless_recoverable(status, error));
  TRY(set_start(task, HARMONIC, error));
  return unless_recoverable(check_start(task, error), error);
}

/* Starts from `coarse`. If that is NULL, it starts from the iterate at which the fixed point has
 * stalled, or from a solution of its own on a coarser mesh. Other starts follow. */
static Status solve_by_newton(Task *task, const Solution *coarse, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = task->equation;
  History residuals = {0};
  const bool is_near = !coarse && task->solution->way == AFTER_STALL;
  Status status = is_near ? NVFEM_OK : NVFEM_FAILED;
  if (!coarse && !is_near)
    TRY(solve_coarser(&work, task, &coarse, error));
  TRY(newton_prepare(task, error));
  if (coarse)
    status = newton_start_from(task, &e->newton, coarse, error);
  if (status == NVFEM_OK)
    status = newton_from_here(task, &residuals, error);
  if ((!coarse && !is_near) || may_try_again(task, status)) {
    StartKind kind;
    TRY(find_start(task, &kind, error));
    if (kind == CONSTANT && e->initial == ABSENT)
      TRY(smooth_constant_start(task, error));
    status = newton_from_start(task, &residuals, error);
  }
  if (status == NVFEM_OK)
    status = blame_iterate(check_start(task, error), task, error);
  if (status != NVFEM_FAILED)
    return status;
  return give_up(task, "Newton's method", "residuals", &residuals, error);
}

Status solve_quasilinear(Pool *pool, const Task *task, const Solution *coarse, Error *error) {
  const Plan *plan = task->plan;
  Solution *s = task->solution;
  Task newton_task = *task;
  if (plan->newton)
    return solve_by_newton(&newton_task, coarse, error);
  const bool has_failed = coarse && coarse->way != STATED_FORM;
  if (has_failed) {
    s->way = coarse->way;
  } else {
    StartKind kind;
    TRY(is_warm(task, coarse) ? start_from_coarse(task, coarse, error)
                              : find_start(task, &kind, error));
    const Status status = solve_by_fixed_point(task, error);
    if (plan->method.hessian != RECOVERED_HESSIAN || plan->stop != STOP_WHEN_ACCURATE ||
        !may_try_again(task, status))
      return status;
    if (s->way != AFTER_STALL)
      s->way = AFTER_DIVERGENCE;
    trace_line(plan->trace, " the fixed point %s, so Newton's method takes over",
               fixed_point_fate(s));
  }
  Plan newton_plan = *plan;
  newton_plan.newton = true;
  newton_task.plan = &newton_plan;
  TRY(NEW(pool, s->hessian, s->space.dofs * pair_count(s->space.dim)));
  const Status status = solve_by_newton(&newton_task, has_failed ? coarse : NULL, error);
  if (status == NVFEM_FAILED)
    error_set(error, "%s\n  The fixed point, which was tried first, %s.", error->message,
              fixed_point_fate(s));
  return status;
}
