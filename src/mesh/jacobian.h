/* The affine map from the reference cell to a cell. All geometry follows from its Jacobian J, whose
 * column r is the edge from vertex 0 to vertex r + 1. */
#pragma once

#include "base/parallel.h"

/* Coordinate a of vertex k is x[(4 a + k) stride]. The stride lets one function serve a single
 * cell, and a batch of cells that has one of them in each vector lane. */
typedef struct {
  const double *x;
  int dim, stride;
} Vertices;

/* Entry (a, r) of J, padded to 3 x 3 by the identity. */
INLINE double jacobian_entry(Vertices v, int a, int r) {
  if (a >= v.dim || r >= v.dim)
    return a == r ? 1 : 0;
  return v.x[(4 * a + r + 1) * v.stride] - v.x[4 * a * v.stride];
}

/* The cofactor of entry (a, r). Divided by det J, it is the derivative of reference coordinate r
 * along axis a. */
INLINE double jacobian_cofactor(Vertices v, int a, int r) {
  const int a1 = (a + 1) % 3, a2 = (a + 2) % 3, r1 = (r + 1) % 3, r2 = (r + 2) % 3;
  return jacobian_entry(v, a1, r1) * jacobian_entry(v, a2, r2) -
         jacobian_entry(v, a1, r2) * jacobian_entry(v, a2, r1);
}

/* Returns det J, and sets inverse[(3 r + a) stride] to entry (r, a) of the inverse of J. */
INLINE double jacobian_invert(const double *x, int dim, int stride, double *inverse) {
  const Vertices v = {.x = x, .dim = dim, .stride = stride};
  double det = 0;
  UNROLL(3)
  for (int a = 0; a < dim; a++)
    det += jacobian_entry(v, a, 0) * jacobian_cofactor(v, a, 0);
  const double reciprocal = 1 / det;
  UNROLL(9)
  for (int k = 0; k < dim * dim; k++) {
    const int r = k / dim, a = k % dim;
    inverse[(3 * r + a) * stride] = jacobian_cofactor(v, a, r) * reciprocal;
  }
  return det;
}
