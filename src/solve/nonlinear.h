/* The nonlinear iterations, and the rule by which they stop. */
#pragma once

#include "solve/linear.h"

/* These find the task's solution, for an `operator` and for a quasilinear equation. Newton's method
 * starts from `coarse`, the solution on the mesh before, or finds its own start if that is NULL.
 * `pool` is that of the solution. */
Status solve_operator(const Task *task, const Solution *coarse, Error *error);
Status solve_quasilinear(Pool *pool, const Task *task, const Solution *coarse, Error *error);

/* Solves `frozen` again and again, with its coefficients taken at the last iterate. It starts from
 * the task's solution. `name` is for messages. If it stalls near a solution, it fails and leaves
 * its best iterate, with the way AFTER_STALL. */
Status iterate_frozen(const Task *task, const Linear *frozen, const char *name, Error *error);

/* The paper's iteration, which does that with a quasilinear equation. */
Status solve_by_fixed_point(const Task *task, Error *error);

enum { HISTORY_LENGTH = 41 };

/* The latest values of a sequence. Value k is at k modulo HISTORY_LENGTH. */
typedef struct {
  int count;
  double value[HISTORY_LENGTH];
} History;

void history_add(History *history, double value);

/* The value that was added `age` values before the last one, or NaN if there is none. */
double history_back(const History *history, int age);

/* The goal of a linear solve within an iteration. It gets its step right to four digits, and the
 * step is expected to be `share` times the range of the vector that the solve works on. */
Goal step_goal(const Task *task, double share);

/* Judges `step`, which has led to the task's solution, and adds its size to `steps`. Sets *done if
 * the iteration may end, and records the error that is left in the solution. */
Status judge_step(const Task *task, const double *step, History *steps, bool *done, Error *error);

/* Fails, with the cause that `error` holds, the end of the history, and a hint. `iteration` and
 * `quantity` name the iteration and what its history holds. A failed allocation is passed on as it
 * is. */
Status give_up(const Task *task, const char *iteration, const char *quantity,
               const History *history, Error *error);

/* Passes on a failed allocation. Any other status gives NVFEM_OK, since another step or start may
 * succeed. */
Status unless_recoverable(Status status, const Error *error);

/* Whether an attempt that has ended with `status` may be followed by another. It may not if it has
 * succeeded, or if the steps that the user allows are spent. */
bool may_try_again(const Task *task, Status status);

/* Turns the refusal of a coefficient, which an assembly at an iterate has given, into a failure of
 * the iteration. */
Status blame_iterate(Status status, const Task *task, Error *error);
