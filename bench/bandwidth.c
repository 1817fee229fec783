/* The memory traffic of the main kernel, a Chebyshev step with the P1 mass matrix, against that of
 * a triad. Both count each array once for reading and once for writing. Prints CSV. */
#include "base/parallel.h"
#include "fem/hessian.h"
#include "linalg/vector.h"

#include <math.h>
#include <stdio.h>

/* The mesh of N x N squares and the vectors of the triad are both far larger than any cache. */
enum { N = 4096, TRIAD_LENGTH = 1 << 27, STEPS = 10, RUNS = 4 };

/* Raises *rate to the most bytes per second that y += 3 x reaches. */
static Status triad(double *rate, Error *error) {
  SCOPED Pool work = {0};
  double *x, *y;
  TRY(NEW(&work, x, TRIAD_LENGTH));
  TRY(NEW(&work, y, TRIAD_LENGTH));
  /* Touching both vectors maps their pages before the timing. */
  vector_copy(TRIAD_LENGTH, y, x);
  const double bytes = 3.0 * sizeof(double) * TRIAD_LENGTH; /* It reads x and y, and writes y. */
  for (int k = 0; k < RUNS; k++) {
    const double start = omp_get_wtime();
    vector_update(TRIAD_LENGTH, 3, x, 1, y);
    *rate = fmax(*rate, bytes / (omp_get_wtime() - start));
  }
  return NVFEM_OK;
}

/* Does the same for Chebyshev steps. */
static Status chebyshev(double *rate, Error *error) {
  SCOPED Pool work = {0};
  Mesh *mesh;
  Space space;
  HessianMatrices h = {0};
  double *b, *x, *spare;
  TRY(mesh_box(&work, 2, (Box){.low = {-1, -1}, .high = {1, 1}}, N, &mesh, error));
  TRY(space_create(&work, mesh, 1, &space, error));
  TRY(hessian_assemble(&work, &space, 0, &h, error));
  TRY(NEW(&work, b, space.dofs));
  TRY(NEW(&work, x, space.dofs));
  TRY(NEW(&work, spare, space.dofs));
  vector_copy(space.dofs, h.mass.inverse_diagonal, b);
  /* An entry has a value and a column. A row has its start, and five doubles of vectors. */
  const double bytes = 12.0 * sparse_entries(&space.pattern) + 44.0 * space.dofs;
  for (int k = 0; k < RUNS; k++) {
    const double start = omp_get_wtime();
    chebyshev_iterate(&h.mass, 1, STEPS, false, b, x, spare);
    *rate = fmax(*rate, STEPS * bytes / (omp_get_wtime() - start));
  }
  return NVFEM_OK;
}

int main(void) {
  Error error;
  double kernel = 0, peak = 0;
  if (triad(&peak, &error) || chebyshev(&kernel, &error)) {
    fprintf(stderr, "%s\n", error.message);
    return 1;
  }
  printf("kernel_gb_per_s,triad_gb_per_s,share\n%.1f,%.1f,%.2f\n", 1e-9 * kernel, 1e-9 * peak,
         kernel / peak);
  return 0;
}
