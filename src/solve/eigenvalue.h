/* How near a linear problem is to a singular one. */
#pragma once

#include "solve/solve.h"

/* The eigenvalue mu of least modulus in A : D^2w + b . Dw + c w = mu (trace A / dim) w, with zero
 * data on the boundary. The factor makes it independent of the scale of the equation. */
typedef struct {
  double modulus;     /* |mu|, or 0 if the discrete problem could not be solved */
  double laplacian;   /* what the second-order term adds to mu: for A = I, |Dw|^2 / |w|^2 */
  double uncertainty; /* an estimate of the error that the mesh makes in mu */
} Eigenvalue;

/* Takes three steps of inverse iteration with the plan's method. The result is rough, unless mu is
 * far smaller than the other eigenvalues. */
Status least_eigenvalue(const Mesh *mesh, Equation *equation, const Plan *plan,
                        Eigenvalue *eigenvalue, Error *error);
