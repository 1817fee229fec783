#include "linalg/multigrid.h"

#include "base/parallel.h"
#include "linalg/aggregation.h"
#include "linalg/chebyshev.h"
#include "linalg/lu.h"
#include "linalg/vector.h"
#include <math.h>

enum { COARSE_SMOOTHING = 3, BOTTOM = 300, LARGEST_BOTTOM = 1000 };

typedef struct Level {
  JacobiMatrix smoother;
  int steps;
  Sparse prolongation, restriction; /* from and to `coarse` */
  double *spare;                    /* rows */
  double *coarse_b, *coarse_x;      /* rows of `coarse` */
  struct Level *coarse;
  Lu *lu; /* at the bottom, in place of all the above */
} Level;

/* An upper bound on the spectrum of diag(a)^-1 a. Gershgorin's is sharp for matrices like P1's;
 * where it is above 2.2 it is slack, and the power method does better. */
static Status bound_spectrum(JacobiMatrix *c, Error *error) {
  SCOPED Pool work = {0};
  const Sparse *a = &c->matrix;
  double bound = 0, estimate = 0, *x, *y;
#pragma omp parallel for reduction(max : bound) if (a->rows > PIECE)
  for (Index i = 0; i < a->rows; i++) {
    double sum = 0;
    for (Index e = a->start[i]; e < a->start[i + 1]; e++)
      sum += fabs(a->value[e] * c->inverse_diagonal[i]);
    bound = MAX(bound, sum);
  }
  c->high = bound;
  if (bound <= 2.2)
    return NVFEM_OK;
  TRY(NEW(&work, x, a->rows));
  TRY(NEW(&work, y, a->rows));
  for (Index i = 0; i < a->rows; i++)
    x[i] = (double)((uint32_t)i * (uint32_t)i * 2654435761U >> 8) / (1 << 24) - 0.5;
  for (int step = 0; step < 10; step++) {
    sparse_apply(a, 1 / vector_norm(a->rows, x), x, NULL, y);
    PARALLEL_FOR(a->rows)
    for (Index i = 0; i < a->rows; i++)
      x[i] = c->inverse_diagonal[i] * y[i];
    estimate = vector_norm(a->rows, x);
  }
  c->high = fmin(bound, 1.15 * estimate);
  return NVFEM_OK;
}

static Status level_create(Pool *pool, const Sparse *a, const Hierarchy *hierarchy, int depth,
                           Level *level, Error *error) {
  const bool geometric = depth < hierarchy->count;
  if (a->rows <= (geometric ? BOTTOM : LARGEST_BOTTOM))
    return lu_create(pool, a, &level->lu, error);
  JacobiMatrix *smoother = &level->smoother;
  smoother->matrix = *a;
  TRY(sparse_inverse_diagonal(pool, a, &smoother->inverse_diagonal, error));
  TRY(bound_spectrum(smoother, error));
  /* k steps damp a range of about k^2, and aggregation leaves a wider one to the smoother. */
  level->steps = depth ? COARSE_SMOOTHING : hierarchy->smoothing;
  smoother->low =
      smoother->high / ((geometric ? 1 : 1.6) * (2.5 + 0.6 * level->steps * level->steps));
  if (geometric)
    level->prolongation = hierarchy->prolongation[depth];
  else
    TRY(aggregation_prolong(pool, smoother, &level->prolongation, error));
  if (level->prolongation.columns > 0.9 * a->rows)
    return lu_create(pool, a, &level->lu, error);
  SCOPED Pool work = {0};
  Sparse half, coarse;
  TRY(sparse_transpose(pool, &level->prolongation, &level->restriction, error));
  TRY(sparse_product(&work, &level->restriction, a, &half, error));
  TRY(sparse_product(pool, &half, &level->prolongation, &coarse, error));
  pool_free(&work);
  TRY(NEW(pool, level->spare, a->rows));
  TRY(NEW(pool, level->coarse_b, coarse.rows));
  TRY(NEW(pool, level->coarse_x, coarse.rows));
  TRY(NEW(pool, level->coarse, 1));
  return level_create(pool, &coarse, hierarchy, depth + 1, level->coarse, error);
}

static void v_cycle(const void *context, const double *b, double accuracy, double *x) {
  const Level *level = context;
  if (level->lu) {
    lu_solve(level->lu, false, b, x);
    return;
  }
  chebyshev_iterate(&level->smoother, 1, level->steps, true, b, x, level->spare);
  sparse_apply(&level->smoother.matrix, -1, x, b, level->spare);
  sparse_apply(&level->restriction, 1, level->spare, NULL, level->coarse_b);
  v_cycle(level->coarse, level->coarse_b, accuracy, level->coarse_x);
  sparse_apply(&level->prolongation, 1, level->coarse_x, x, x);
  chebyshev_iterate(&level->smoother, 1, level->steps, false, b, x, level->spare);
}

Status multigrid_create(Pool *pool, const Sparse *a, const Hierarchy *hierarchy, Operator *cycle,
                        Error *error) {
  Level *finest;
  TRY(NEW(pool, finest, 1));
  *cycle = (Operator){v_cycle, finest};
  return level_create(pool, a, hierarchy, 0, finest, error);
}
