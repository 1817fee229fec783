/* One V-cycle as a preconditioner: Galerkin coarse matrices, Chebyshev-Jacobi smoothing, and a
 * sparse LU at the bottom. */
#pragma once

#include "linalg/gmres.h"
#include "linalg/sparse.h"

enum { MAX_LEVELS = 40 };

typedef struct {
  int count;
  int smoothing;                   /* steps before and after, on the finest level */
  Sparse prolongation[MAX_LEVELS]; /* the k-th takes level k + 1 to level k; 0 is the finest */
} Hierarchy;

/* Where the hierarchy ends on a large level, smoothed aggregation goes on from there. */
Status multigrid_create(Pool *pool, const Sparse *a, const Hierarchy *hierarchy, Operator *cycle,
                        Error *error);
