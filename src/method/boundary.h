/* The natural condition of an equation on a finite element space. problem/natural.h has its
 * formulas. */
#pragma once

#include "fem/assemble.h"
#include "fem/hessian.h"
#include "problem/natural.h"

/* Builds the space of a degree, with the natural facets that the equation chooses. It refuses a
 * beta that is tangential there, and a mesh of several pieces if u has no level on one of them. */
Status boundary_space(Pool *pool, const Mesh *mesh, int degree, Equation *equation, Space *space,
                      Error *error);

/* Adds the term of the natural condition that belongs to `linear`, taken at `state`, to the L, f
 * and row_sum of `forms`. If the forms have diffusion, it also adds the boundary term that comes
 * from integrating that by parts. Without a natural condition it does nothing. */
Status boundary_assemble(Equation *equation, const Linear *linear, const Space *space, State state,
                         int quadrature, const Forms *forms, Error *error);

/* If no node is fixed, sets *border to the vector m of solve/floating.h, in `pool`. */
Status boundary_border(Pool *pool, Equation *equation, const Linear *linear, const Space *space,
                       State state, int quadrature, double **border, Error *error);

/* These two are for a condition that is in the Hessian. The first adds its derivative to all the
 * C_k of `h`. The second takes those matrices, and sets `values` to the Hessian of u. */
Status boundary_join_hessian(Equation *equation, const Space *space, int quadrature,
                             const HessianMatrices *h, Error *error);
Status boundary_hessian_of(Equation *equation, const Space *space, int quadrature,
                           const HessianMatrices *h, const double *u, double *values, Error *error);
