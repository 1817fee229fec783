/* The elliptic branch of a fully nonlinear equation F(x, u, Du, H) = f.
 *
 * Such an equation may have roots at which it is not elliptic, as det H = f has those that are not
 * convex. Let lambda(H) be the shift for which H - lambda I solves the equation, the first that is
 * met on the way in from large definite matrices. Then lambda(H) = 0 has the roots of the elliptic
 * branch and no others. Its derivative is F' / trace F' at the shifted matrix, which is positive
 * semidefinite at every H. All of this follows from the formula of F. */
#pragma once

#include "problem/equation.h"

enum { SURVEY_POINTS = 64 };

/* Points of the domain, and a typical value of u. */
typedef struct {
  double x[SURVEY_POINTS][3];
  Index label[SURVEY_POINTS]; /* of the cell that holds each */
  double u;
} SurveySites;

/* Sets equation->branch from samples of F' at the sites. Of a convex and a concave branch it takes
 * the convex one, unless the other is nearer to the Hessian of the problem's `initial` or `exact`.
 * It refuses an operator that is elliptic at no sample. */
Status branch_survey(Equation *equation, const SurveySites *sites, Error *error);

/* The equation of Newton's correction for lambda(H) = 0, whose right-hand side is -lambda(H). That
 * is NaN where no shift solves the equation. The branch must have a side. */
Linear branch_correction(Equation *equation);

/* The same, with a right-hand side of 0 wherever F' is semidefinite with the branch's sign. Its
 * solution is the error that the other points, which are off the branch, have caused. Where F has a
 * pole, F' tells nothing, and all points count. */
Linear branch_return(Equation *equation);

/* The Laplacian that u has if its Hessian is a multiple of the identity and solves the equation, as
 * a formula of x, u and Du. It is 0 where there is none. For det H = f it is dim f^(1 / dim). */
Formula branch_laplacian(Equation *equation);
