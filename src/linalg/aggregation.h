/* Algebraic coarsening by smoothed aggregation, for meshes with no hierarchy. */
#pragma once

#include "linalg/chebyshev.h"

/* (I - omega diag(a)^-1 a) T, where T spreads each coarse value over one aggregate of strongly
 * coupled unknowns. An unknown with no coupling, as on the boundary, is in none. */
Status aggregation_prolong(Pool *pool, const JacobiMatrix *smoother, Sparse *prolongation,
                           Error *error);
