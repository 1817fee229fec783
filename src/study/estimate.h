/* The residual estimate of the error, which needs no exact solution. For a cell K, eta_K^2 is h_K^s
 * times the larger of
 *
 *   |gamma (LU - f)|_K^2 + 1/2 sum_F |[dU/dn]|_F^2 / h_F + sum_G |N(U)|_G^2 / h_G   and
 *   sum_D |g - U|_D^2 / h_D^3.
 *
 * Here gamma = trace A / |A|^2, and N is as in problem/natural.h. F runs over the interior facets
 * of K, G over its natural ones, and D over its Dirichlet ones unless K is curved. With s = 0 the
 * root of the sum over the cells estimates the error in the broken H2 norm, and with s = 2 that in
 * H1. estimate.c caps the weights where terms of lower order dominate, and adds the violation of
 * obstacles. */
#pragma once

#include "solve/solve.h"

/* Sets indicator[c] to eta_K for each cell, in the norm H1 or H2. */
Status estimate_cells(Equation *equation, const Plan *plan, const Solution *solution, Norm norm,
                      double *indicator, Error *error);

/* Returns h_K^(s/2), which turns the size of an error on a cell in H2 into that in `norm`. */
static inline double estimate_weight(const Mesh *mesh, Index cell, Norm norm) {
  return norm == H1 ? mesh_diameter(mesh, cell, WHOLE_CELL) : 1;
}
