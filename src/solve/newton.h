/* Newton's method on the finite element Hessian, for any form of the equation. */
#pragma once

#include "solve/nonlinear.h"
#include "solve/start.h"

/* How long a run of Newton's method goes on before it gives up. */
typedef enum {
  /* It damps its steps, and gives up once the residual has stopped falling. */
  PATIENT,
  /* It gives up at the first step that is not a good full one, since there is another way to try.
   */
  HASTY,
  /* It takes full steps although the residual may rise for a while, as policy iteration does. */
  BOLD,
  /* It is patient for a few steps, and stops at a rough solution, as a stage of a continuation. */
  ROUGH,
  /* It is bold for a few steps, since there is a surer way. */
  BRIEF,
  /* It is bold for hundreds of steps, as long as they shrink on the whole. */
  DOGGED,
  /* It takes full steps, whatever they do to the residual. */
  UNDAMPED
} Temper;

/* Assembles the matrices of the Hessian, as the functions below need them. */
Status newton_prepare(const Task *task, Error *error);

/* Sets the Hessian of the task's solution to that of its values. */
Status newton_update_hessian(const Task *task, Error *error);

/* Takes Newton steps from the task's solution. `correction` is the equation of a step, whose
 * right-hand side is minus the residual. The norms of the residuals are added to `residuals`. */
Status newton_run(const Task *task, const Linear *correction, Temper temper, History *residuals,
                  Error *error);

/* Sets the task's solution to the first step from `coarse`, the solution on the mesh before. */
Status newton_start_from(const Task *task, const Linear *correction, const Solution *coarse,
                         Error *error);

/* Sets *size to the root mean square of a rough step from the task's solution. It is not taken. */
Status newton_step_size(const Task *task, const Linear *correction, double *size, Error *error);

/* Takes the task's solution, from any smooth start, to near that of an obstacle problem.
 * `height` is a guess at the range of u. */
Status newton_follow_path(const Task *task, double height, History *residuals, Error *error);

/* Solves the equation of `correction` by continuation from the task's solution. It adds a multiple
 * of Laplace u - `laplacian` with the given sign, and lets that go to zero. */
Status newton_continue(const Task *task, const Linear *correction, Formula laplacian, int sign,
                       History *residuals, Error *error);
