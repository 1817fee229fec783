#include "linalg/gmres.h"

#include "base/parallel.h"
#include "linalg/vector.h"
#include <float.h>
#include <math.h>

typedef struct {
  Pool *pool;
  double *r;                       /* n: the residual */
  double *basis[MAX_VECTORS];      /* n each, allocated as needed */
  double *z[MAX_VECTORS];          /* the same, preconditioned */
  double (*triangle)[MAX_VECTORS]; /* the columns of the rotated Hessenberg matrix */
  double cosine[MAX_VECTORS], sine[MAX_VECTORS], rhs[MAX_VECTORS];
} Krylov;

static Status precondition(const Gmres *g, Krylov *k, int j, Error *error) {
  if (!k->basis[j + 1])
    NEW(k->pool, k->basis[j + 1], g->n);
  if (!g->preconditioner.apply) {
    k->z[j] = k->basis[j];
    return NVFEM_OK;
  }
  if (!k->z[j])
    NEW(k->pool, k->z[j], g->n);
  g->preconditioner.apply(g->preconditioner.context, k->basis[j], 0, k->z[j]);
  return NVFEM_OK;
}

/* Classical Gram-Schmidt, repeated if it cancelled two digits; h[0..count] gets the weights. */
static void orthonormalise(Index n, int count, double *const *basis, double *h) {
  double *w = basis[count], dots[MAX_VECTORS], removed = INFINITY;
  for (int j = 0; j <= count; j++)
    h[j] = 0;
  for (int pass = 0; pass < 2 && 1e4 * h[count] * h[count] < removed; pass++) {
    vector_dots(n, count, basis, w, dots);
    removed = 0;
    for (int j = 0; j < count; j++) {
      h[j] += dots[j];
      removed += dots[j] * dots[j];
      dots[j] = -dots[j];
    }
    h[count] = vector_combine(n, count, basis, dots, w);
  }
  if (h[count] > 0)
    vector_update(n, 1 / h[count], w, 0, w);
}

/* Givens rotations bring column j to triangular form; |rhs[j + 1]| is then the residual. */
static void rotate(Krylov *k, int j) {
  double *h = k->triangle[j];
  for (int i = 0; i < j; i++) {
    const double upper = k->cosine[i] * h[i] + k->sine[i] * h[i + 1];
    h[i + 1] = k->cosine[i] * h[i + 1] - k->sine[i] * h[i];
    h[i] = upper;
  }
  const double length = hypot(h[j], h[j + 1]);
  k->cosine[j] = h[j] / length;
  k->sine[j] = h[j + 1] / length;
  h[j] = length;
  k->rhs[j + 1] = -k->sine[j] * k->rhs[j];
  k->rhs[j] *= k->cosine[j];
}

/* One cycle, which improves x and updates its residual k->r, whose norm is `residual`. */
static Status cycle(const Gmres *g, Krylov *k, double residual, double *x, Progress *progress,
                    Error *error) {
  int count = 0;
  /* What remains to the goal is cut into equal stages. */
  const double stages =
      g->stage ? fmax(1, round(log(progress->goal / residual) / log(g->stage))) : 1;
  const double goal = residual * pow(progress->goal / residual, 1 / stages);
  vector_update(g->n, 1 / residual, k->r, 0, k->basis[0]);
  for (k->rhs[0] = residual; count < g->restart && fabs(k->rhs[count]) > goal; count++) {
    TRY(precondition(g, k, count, error));
    /* A direction enters x with a weight like the residual at its step, so later products can be
     * rougher. The product with the whole step is accurate. */
    const double accuracy = 0.2 * goal / fabs(k->rhs[count]);
    g->a.apply(g->a.context, k->z[count], accuracy, k->basis[count + 1]);
    orthonormalise(g->n, count + 1, k->basis, k->triangle[count]);
    rotate(k, count);
    progress->steps++;
  }
  double *y = k->rhs, *step = k->basis[count];
  for (int j = count - 1; j >= 0; j--) {
    y[j] /= k->triangle[j][j];
    for (int i = 0; i < j; i++)
      y[i] -= k->triangle[j][i] * y[j];
  }
  vector_update(g->n, y[0], k->z[0], 0, step);
  if (!isfinite(vector_combine(g->n, count - 1, k->z + 1, y + 1, step)))
    return FAILED("GMRES broke down: the system is singular or its values overflow");
  vector_update(g->n, 1, step, 1, x);
  g->a.apply(g->a.context, step, 0.2 * progress->goal, k->basis[0]);
  vector_update(g->n, -1, k->basis[0], 1, k->r);
  return NVFEM_OK;
}

/* The residual that rounding x to doubles leaves by itself. */
static double rounding_level(const Gmres *g, const double *x, double *scratch) {
  PARALLEL_FOR(g->n)
  for (Index i = 0; i < g->n; i++)
    scratch[i] = g->diagonal[i] * x[i];
  return 4 * DBL_EPSILON * vector_norm(g->n, scratch);
}

static double true_residual(const Gmres *g, const double *b, const double *x, double accuracy,
                            double *r) {
  const bool zero = vector_norm(g->n, x) == 0;
  if (!zero)
    g->a.apply(g->a.context, x, accuracy, r);
  vector_update(g->n, 1, b, zero ? 0 : -1, r);
  return vector_norm(g->n, r);
}

Status gmres_solve(const Gmres *g, const double *b, double *x, Progress *progress, Error *error) {
  SCOPED Pool work = {0};
  Krylov k = {.pool = &work};
  NEW(&work, k.basis[0], g->n);
  NEW(&work, k.r, g->n);
  NEW(&work, k.triangle, g->restart);
  const int last_step = progress->steps + g->max_steps;
  /* b stands in for the first residual, unless x proves to be a good guess. */
  const double accuracy =
      0.1 * (progress->goal ? progress->goal : progress->reduction * vector_norm(g->n, b));
  double residual = true_residual(g, b, x, accuracy, k.r);
  if (progress->goal == 0)
    progress->goal = progress->reduction * residual;
  if (accuracy > 0.5 * progress->goal)
    residual = true_residual(g, b, x, 0.2 * progress->goal, k.r);
  for (double before = INFINITY;; residual = vector_norm(g->n, k.r)) {
    if (!isfinite(residual))
      return FAILED("the residual of the linear system is not finite");
    /* A residual at rounding level may still hide a smooth error, so it serves only at the end. */
    const bool spent = residual > g->stall * before || progress->steps >= last_step;
    if (residual <= 2 * progress->goal || (spent && residual <= rounding_level(g, x, k.basis[0])))
      return NVFEM_OK;
    if (spent)
      return FAILED("GMRES did not converge: after %d steps the residual is %.1e times its goal",
                    progress->steps, residual / progress->goal);
    before = residual;
    TRY(cycle(g, &k, residual, x, progress, error));
  }
}
