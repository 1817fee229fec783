/* Chebyshev-Jacobi iteration: the mass solver and the multigrid smoother. No dot products. */
#pragma once

#include "linalg/sparse.h"

typedef struct {
  Sparse a;
  double *inverse_diagonal; /* a.rows */
  double low, high;         /* the part of the spectrum of diag(a)^-1 a to damp */
} Chebyshev;

enum { MAX_WIDTH = 6 };

/* Takes `steps` >= 1 steps for a x = b, from x or from zero. The vectors hold `width` systems,
 * interleaved, which share each pass over the matrix. `spare` is scratch as long as x. */
void chebyshev_iterate(const Chebyshev *c, int width, int steps, bool from_zero, const double *b,
                       double *x, double *spare);

/* The steps that reduce the error by the factor `accuracy`, or to rounding. */
int chebyshev_steps(const Chebyshev *c, double accuracy);
