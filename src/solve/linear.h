/* One linear solve, and how accurate it must be. */
#pragma once

#include "solve/solve.h"

/* What all the steps of one solve share. */
typedef struct {
  Discretisation *d;
  Equation *equation;
  const Plan *plan;
  Solution *solution;
  /* There is reason to doubt that a nonlinear iteration will succeed, so it is to fail cheaply. */
  bool frugal;
  double small_step; /* a nonlinear iteration also ends with a step of at most this size */
} Task;

/* Sets the solution to g at the fixed nodes. Elsewhere it is the problem's `initial` if that
 * applies, or else the constant midway between the extremes of g. */
Status first_guess(const Task *task, Error *error);

/* The largest error at a node that the iteration may leave in u: the plan's rtol times the range of
 * u, or by default a small share of the discretisation error. */
double allowed_error(const Task *task, const double *u);

/* The discretisation error that a very smooth solution has, as a share of its range. */
double typical_error(const Space *space);

/* The goal of a linear solve whose result is the solution itself. */
Goal final_goal(const Task *task);

/* The same, for a start from the mesh before a bisection. On cells of every size, the error of that
 * start is like the discretisation's, so reducing it by a fixed factor serves the smallest cells.
 * A bound on the largest error alone would ask far more of all the others. */
Goal warm_goal(const Task *task);

/* Assembles `linear` with its coefficients at `state`, and improves u, which holds the boundary
 * values, until it meets the goal. It records its work in the task's solution. */
Status solve_linear(const Task *task, const Linear *linear, State state, Goal goal, double *u,
                    Error *error);
