/* Algebraic coarsening by smoothed aggregation, for meshes with no hierarchy. */
#pragma once

#include "linalg/chebyshev.h"

/* Builds the prolongation (I - omega diag(a)^-1 a) T for the smoother's matrix a, where T copies
 * each coarse value to one aggregate of strongly coupled unknowns. An unknown with no coupling, as
 * on the boundary, belongs to no aggregate and gets a row of zeros. */
Status aggregation_prolong(Pool *pool, const JacobiMatrix *smoother, Sparse *prolongation,
                           Error *error);
