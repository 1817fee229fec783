/* Obstacle problems, such as min(-Laplace u, u - psi) = 0, with their alternatives in balance.
 *
 * A positive factor on one alternative of a min or max does not change the solution. But on a mesh
 * the second derivatives outweigh u by 1 / h^2. Without such a factor on u - psi, Newton's method
 * needs more steps on each finer mesh, and multigrid fails on its linear systems. */
#pragma once

#include "problem/equation.h"

/* Returns the equation's residual, with a factor on each alternative of its outermost min and max
 * that has no second derivatives. `spacing` is the size of the cells over the degree. A residual
 * without such an alternative comes back as it is. The branch must have been surveyed. */
Formula balanced_residual(Equation *equation, double spacing);
