/* The terms that a natural boundary condition adds to a discrete equation.
 *
 * Divided by beta . n, the condition is N(u) = (beta . Du + robin u - flux) / (beta . n) = 0, and N
 * is the normal derivative plus terms that need no more than u on the boundary. The method is
 *
 *   (A : H[U] + b . DU + c U - f, phi) - ((n . A n) N(U), phi)_G = 0,
 *
 * where G is the natural part, and A is its limit from inside. Its second term cancels the normal
 * derivative in the boundary term of H[U], and puts the data in its place. If the stated condition
 * has Du in its coefficients, the equation holds it in a form in which beta is its whole derivative
 * by Du.
 *
 * If the equation is not linear in the Hessian, its A depends on H[U], and may jump with it. Then
 * the same correction is made in the Hessian itself, whose definition gains -(n n^T N(U), phi)_G.
 * For a constant A the two methods are one. */
#pragma once

#include "problem/equation.h"

/* The integral (b . Dv + c v - f, phi)_G, for the unknown v of a linear equation. */
typedef struct {
  Formula b[3], c, f;
} BoundaryTerm;

/* Returns the term that belongs to `linear`. Its formulas may use the iterate. */
BoundaryTerm natural_term(Equation *equation, const Linear *linear);

/* Returns the term that the definition of entry `pair` of the Hessian gains, if the condition is in
 * the Hessian. Its b does not depend on the iterate, and its c is zero. */
BoundaryTerm natural_hessian_term(Equation *equation, int pair);

/* Returns the formula of N(u). */
Formula natural_residual(Equation *equation);

/* Returns the formula of beta . n. */
Formula natural_obliqueness(Equation *equation);

/* Whether u itself, and not just its derivatives, has a part in the equation or in the condition.
 * The coefficients of the derivatives do not count. */
bool has_zeroth_order_term(const Equation *equation);
