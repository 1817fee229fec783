/* The formulas of an equation, evaluated on a finite element space. */
#pragma once

#include "fem/assemble.h"
#include "problem/equation.h"

/* Compiles the field with which to assemble `linear`. Its outputs are OUT_A to OUT_F, and then some
 * that coefficients_check needs. */
Status coefficients_field(Pool *pool, Equation *equation, const Linear *linear, Field *field,
                          Error *error);

/* Takes the peaks of a sweep over that field. It records in the equation how elliptic A was, and
 * refuses an A that must be elliptic and is not. */
Status coefficients_check(Equation *equation, const Linear *linear, const Peak *peaks,
                          Error *error);

/* The further outputs of the field on the boundary. */
enum {
  OUT_G = OPERATOR_OUTPUTS,
  OUT_G_GRADIENT,
  OUT_G_HESSIAN = OUT_G_GRADIENT + 3,
  BOUNDARY_OUTPUTS = OUT_G_HESSIAN + MAX_PAIRS
};

/* Compiles that field. The coefficients may jump or blow up on the boundary,
 * so they are taken just inside. So is a derivative of g where it is not finite, as the normal one
 * of sqrt(x) at x = 0. */
Status coefficients_boundary_field(Pool *pool, Equation *equation, const Linear *linear,
                                   Field *field, Error *error);

/* Adds the forms of `linear`, with its coefficients taken at `state`, to the arrays of `forms`, and
 * checks the coefficients. */
Status coefficients_assemble(Equation *equation, const Linear *linear, const Space *space,
                             State state, int quadrature, const Forms *forms, Error *error);

/* Sets u to the formula f at all nodes, or at those with only[i] if `only` is not NULL. `name` is
 * for messages. */
Status equation_interpolate(const Equation *equation, Formula f, const char *name,
                            const Space *space, const bool *only, double *u, Error *error);
