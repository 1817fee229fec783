/* Chebyshev-Jacobi iteration: the mass solver and the multigrid smoother. No dot products. */
#pragma once

#include "linalg/sparse.h"

/* A matrix with what the iteration must know of it. */
typedef struct {
  Sparse matrix;
  double *inverse_diagonal; /* matrix.rows */
  double low, high;         /* the part of the spectrum of diag(a)^-1 a to damp */
} JacobiMatrix;

enum { MAX_WIDTH = 6 };

/* Takes `steps` >= 1 steps for a x = b, from x or from zero. The vectors hold `width` systems,
 * interleaved, which share each pass over the matrix. `spare` is scratch as long as x. */
void chebyshev_iterate(const JacobiMatrix *c, int width, int steps, bool from_zero, const double *b,
                       double *x, double *spare);

/* The steps that reduce the error by the factor `accuracy`, or to rounding. */
int chebyshev_steps(const JacobiMatrix *c, double accuracy);
