/* The one definition of an order of convergence. */
#pragma once

#include <math.h>

/* The size of a mesh with `count` cells or unknowns, up to a constant factor. Uniform refinement
 * halves the size that the cells give. It need not halve the largest diameter: in 3-D the first
 * refinement of a Gmsh mesh seldom does. */
static inline double size_from_count(double count, int dim) {
  return pow(count, -1.0 / dim);
}

/* The order r with error = C size^r on two meshes. It is NaN unless both errors are positive. */
static inline double order_between(double coarse_size, double coarse_error, double fine_size,
                                   double fine_error) {
  if (!(coarse_error > 0 && fine_error > 0))
    return NAN;
  return log(coarse_error / fine_error) / log(coarse_size / fine_size);
}
