/* The Chebyshev-Jacobi iteration, which solves with the mass matrix and smooths in multigrid. It
 * needs no dot products. */
#pragma once

#include "linalg/sparse.h"

/* A matrix a, with the inverse of its diagonal and bounds on its spectrum. */
typedef struct {
  Sparse matrix;
  double *inverse_diagonal; /* matrix.rows */
  double low, high;         /* the part of the spectrum of diag(a)^-1 a to damp */
} JacobiMatrix;

enum { MAX_WIDTH = 6 };

/* Takes `steps` >= 1 steps towards the solution of a x = b, starting from x or from zero. The
 * vectors hold `width` <= MAX_WIDTH interleaved systems, which share each pass over the matrix.
 * `spare` is a scratch vector as long as x. */
void chebyshev_iterate(const JacobiMatrix *c, int width, int steps, bool from_zero, const double *b,
                       double *x, double *spare);

/* Returns the number of steps that reduce the error by the factor `accuracy`. An accuracy of 0 asks
 * for all that rounding allows. */
int chebyshev_steps(const JacobiMatrix *c, double accuracy);
