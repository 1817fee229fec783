/* Obstacle problems, such as min(-Laplace u, u - psi) = 0. The alternatives of an operator are the
 * arguments of its outermost min and max, and a constraint is one with no second derivatives. */
#pragma once

#include "problem/equation.h"

/* Whether the equation's operator has a constraint. */
bool has_constraint(Equation *equation);

/* A smoothing rounds off the corner of each min(a, b) that has a constraint. Its zeros become those
 * with a b = mu^2, as on the central path of an interior point method. For the problem above, they
 * have -Laplace u (u - psi) = slope^2. With all fields 0 there is none. */
typedef struct {
  double slope;  /* in the units of Du */
  double length; /* if not 0, the constraints are weighed for this length and not for the cells */
} Smoothing;

/* Returns the equation's residual, with a factor on each constraint. A residual with none comes
 * back as it is. The branch must have been surveyed.
 *
 * A positive factor on an alternative does not change the solution. But on a cell of size h the
 * second derivatives outweigh u by 1 / h^2. Without such a factor on u - psi, Newton's method needs
 * more steps on each finer mesh, and multigrid fails on its linear systems. */
Formula balanced_residual(Equation *equation, int degree, Smoothing smoothing);

/* Returns the boundary values that u attains. They are g, except where g violates a constraint on u
 * just inside the boundary. There u cannot tend to g, and tends to the obstacle instead. */
Formula attained_values(Equation *equation, Formula g);
