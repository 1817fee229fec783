/* Obstacle problems, such as min(-Laplace u, u - psi) = 0. The alternatives of an operator are the
 * arguments of its outermost min and max, and a constraint is one with no second derivatives. */
#pragma once

#include "problem/equation.h"

/* Whether the equation's operator has constraints, and none of them is on Du. */
bool is_obstacle_problem(Equation *equation);

typedef struct {
  double cell_size; /* for which the constraints are weighed; with 0, each cell has its own */
  /* If not 0, the corner of each min(a, b) with a constraint is rounded off. Its zeros become those
   * with a b = mu^2, as on the central path of an interior point method. For the problem above they
   * have -Laplace u (u - psi) = smoothing^2, so this is in the units of Du. */
  double smoothing;
} Weighing;

/* Returns the equation of Newton's correction for the operator, with a factor on each constraint.
 * The branch must have been surveyed.
 *
 * A positive factor on an alternative does not change the solution. But on a cell of size h the
 * second derivatives outweigh u by 1 / h^2. Without such a factor on u - psi, Newton's method needs
 * more steps on each finer mesh, and multigrid fails on its linear systems. */
Linear balanced_correction(Equation *equation, int degree, Weighing weighing);

/* Returns how far u is on the wrong side of an obstacle, over the square of `length`, with either
 * sign. It is ZERO if there are no obstacles. */
Formula obstacle_violation(Equation *equation, Formula length);

/* Returns the boundary values that u attains. They are g, except where g violates a constraint on u
 * just inside the boundary. There u cannot tend to g, and tends to the obstacle instead. */
Formula attained_values(Equation *equation, Formula g);
