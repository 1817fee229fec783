/* One V-cycle as a preconditioner: Galerkin coarse matrices, Chebyshev-Jacobi smoothing, and a
 * sparse LU at the bottom. */
#pragma once

#include "linalg/gmres.h"
#include "linalg/sparse.h"

enum { MAX_LEVELS = 40 };

typedef struct {
  int count;
  int smoothing; /* steps before and after the coarse correction, on the finest level */
  Sparse prolongation[MAX_LEVELS]; /* the k-th takes level k + 1 to level k; 0 is the finest */
} Hierarchy;

/* Sets *cycle to one V-cycle for the matrix `a`. If the coarsest level of the hierarchy is still
 * large, smoothed aggregation adds further levels below it. */
Status multigrid_create(Pool *pool, const Sparse *a, const Hierarchy *hierarchy, Operator *cycle,
                        Error *error);
