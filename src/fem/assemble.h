/* Matrices on the pattern of a space. Row i belongs to the test function phi_i. */
#pragma once

#include "fem/sweep.h"
#include "linalg/chebyshev.h"

/* The finite element Hessian H[U] is M^-1 C U, where
 *   M = (phi_j, phi_i),   C_ab = -(d_a phi_j, d_b phi_i) + (d_a phi_j n_b, phi_i)_boundary.
 * By Stokes' theorem C_ab = C_ba. */
typedef struct {
  Chebyshev mass;
  double *C[MAX_PAIRS];
  Pool *home[MAX_PAIRS]; /* if set, where to build C_k, so that it can be freed before the rest */
} Hessian;

/* Assembles those of M and the C_k with bit k in `pairs` that `h` does not have yet. */
Status hessian_assemble(Pool *pool, const Space *space, unsigned pairs, Hessian *h, Error *error);

enum { ALL_PAIRS = (1 << MAX_PAIRS) - 1 };

/* The nodal values of H[U], dofs x pairs. It needs ALL_PAIRS. */
Status hessian_of(const Space *space, const Hessian *h, const double *u, double *values,
                  Error *error);

/* The outputs of a field that describe a linear operator and its right-hand side. */
enum { OUT_A, OUT_B = OUT_A + MAX_PAIRS, OUT_C = OUT_B + 3, OUT_F, OPERATOR_OUTPUTS };

/* Assembly adds to f, and to the other arrays that are not NULL. */
typedef struct {
  double *B[MAX_PAIRS]; /* (a_k phi_j, phi_i) */
  double *L;            /* (b . grad phi_j + c phi_j, phi_i) */
  bool diffusion;       /* L gets -(A grad phi_j, grad phi_i) too */
  double *f;            /* (f, phi_i) */
  double *row_sum;      /* (c, phi_i), which is the sum of row i of L */
} Forms;

/* The caller sets the space, field and state of the sweep, and reads its peaks. */
Status forms_assemble(Sweep *sweep, int quadrature, const Forms *forms, Error *error);

/* The places in the pattern of a batch's local entries (i, j), at [i local + j][lane]. */
typedef Index Places[MAX_LOCAL * MAX_LOCAL][LANES];
void places_find(const Batch *batch, Places places);
void places_add(const Batch *batch, Places places, const Lanes *local, double *matrix);
