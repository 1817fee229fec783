#include "linalg/multigrid.h"

#include "base/parallel.h"
#include "linalg/aggregation.h"
#include "linalg/chebyshev.h"
#include "linalg/lu.h"
#include "linalg/vector.h"
#include <math.h>

enum {
  COARSE_SMOOTHING = 3,    /* smoothing steps on every level but the finest */
  GEOMETRIC_LU_ROWS = 300, /* a level this small is solved by LU, even if it has a coarser mesh */
  ALGEBRAIC_LU_ROWS = 1000 /* the same for a level that would need aggregation */
};

/* Coarsening that keeps more than this share of the unknowns is not worth another level. */
static const double MOST_KEPT = 0.9;

typedef struct Level {
  JacobiMatrix smoother;
  int steps;
  Sparse prolongation, restriction; /* from and to `coarse` */
  double *spare;                    /* rows */
  double *coarse_b, *coarse_x;      /* rows of `coarse` */
  struct Level *coarse;
  Lu *lu; /* at the bottom, in place of all the above */
} Level;

/* Gershgorin's bound on the spectrum of diag(a)^-1 a: its largest absolute row sum. */
static double gershgorin_bound(const JacobiMatrix *c) {
  const Sparse *a = &c->matrix;
  double bound = 0;
#pragma omp parallel for reduction(max : bound) if (a->rows > PIECE)
  for (Index i = 0; i < a->rows; i++) {
    double sum = 0;
    for (Index e = a->start[i]; e < a->start[i + 1]; e++)
      sum += fabs(a->value[e] * c->inverse_diagonal[i]);
    bound = MAX(bound, sum);
  }
  return bound;
}

/* A number in [-0.5, 0.5) that looks random: the top 24 bits of a multiplicative hash of i^2. */
static double pseudorandom(Index i) {
  const uint32_t hash = (uint32_t)i * (uint32_t)i * 2654435761U;
  return (double)(hash >> 8) / (1 << 24) - 0.5;
}

/* Estimates the spectral radius of diag(a)^-1 a by a few steps of the power method. */
static Status estimate_radius(const JacobiMatrix *c, double *radius, Error *error) {
  enum { POWER_STEPS = 10 };
  SCOPED Pool work = {0};
  const Sparse *a = &c->matrix;
  double *x, *y;
  TRY(NEW(&work, x, a->rows));
  TRY(NEW(&work, y, a->rows));
  for (Index i = 0; i < a->rows; i++)
    x[i] = pseudorandom(i);
  for (int step = 0; step < POWER_STEPS; step++) {
    sparse_apply(a, 1 / vector_norm(a->rows, x), x, NULL, y);
    PARALLEL_FOR(a->rows)
    for (Index i = 0; i < a->rows; i++)
      x[i] = c->inverse_diagonal[i] * y[i];
  }
  *radius = vector_norm(a->rows, x);
  return NVFEM_OK;
}

/* Sets c->high to an upper bound on the spectrum of diag(a)^-1 a. Gershgorin's bound is sharp for
 * matrices like that of P1, where it is about 2. A larger one is slack, and the power method with a
 * margin does better. */
static Status bound_spectrum(JacobiMatrix *c, Error *error) {
  const double largest_sharp_bound = 2.2, margin = 1.15;
  c->high = gershgorin_bound(c);
  if (c->high <= largest_sharp_bound)
    return NVFEM_OK;
  double radius;
  TRY(estimate_radius(c, &radius, error));
  c->high = fmin(c->high, margin * radius);
  return NVFEM_OK;
}

/* The ratio high / low of the part of the spectrum that the smoother should damp. It grows with the
 * square of the steps, and aggregation leaves a wider part to the smoother than a mesh does. */
static double smoothing_range(int steps, bool geometric) {
  const double range = 2.5 + 0.6 * steps * steps;
  return geometric ? range : 1.6 * range;
}

/* Sets up the level with the matrix `a`, which lies `depth` below the finest, and all levels below
 * it. */
static Status level_create(Pool *pool, const Sparse *a, const Hierarchy *hierarchy, int depth,
                           Level *level, Error *error) {
  const bool geometric = depth < hierarchy->count;
  if (a->rows <= (geometric ? GEOMETRIC_LU_ROWS : ALGEBRAIC_LU_ROWS))
    return lu_create(pool, a, &level->lu, error);
  JacobiMatrix *smoother = &level->smoother;
  smoother->matrix = *a;
  TRY(sparse_inverse_diagonal(pool, a, &smoother->inverse_diagonal, error));
  TRY(bound_spectrum(smoother, error));
  level->steps = depth == 0 ? hierarchy->smoothing : COARSE_SMOOTHING;
  smoother->low = smoother->high / smoothing_range(level->steps, geometric);
  if (geometric)
    level->prolongation = hierarchy->prolongation[depth];
  else
    TRY(aggregation_prolong(pool, smoother, &level->prolongation, error));
  if (level->prolongation.columns > MOST_KEPT * a->rows)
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
  *cycle = (Operator){.apply = v_cycle, .context = finest};
  return level_create(pool, a, hierarchy, 0, finest, error);
}
