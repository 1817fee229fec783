#include "linalg/spectrum.h"

#include "linalg/lu.h"
#include "linalg/vector.h"
#include <arpack/arpack.h>
#include <math.h>

/* The relative residual at which ARPACK accepts a value. The ends of these spectra are clusters,
 * so more digits cost many steps. */
static const double TOLERANCE = 2e-3;

/* Of the solves with E, well below that. */
static const double SOLVE_ACCURACY = 1e-5;

/* E or its transpose, acting on (h, u). An LU of E would take minutes, so its inverse goes by
 * block elimination, with GMRES on the Schur complement. */
typedef struct {
  const System *system;
  Sparse E;
  bool transposed;
  Index split;                 /* the length of h */
  Lu *lu;                      /* of the preconditioner */
  double *v, *w, *rhs, *spare; /* E.rows each */
} Side;

/* Some rows of w = b - E v. */
static void subtract_rows(const Side *s, Index begin, Index end, const double *b) {
  const Sparse rows = {end - begin, s->E.columns, s->E.start + begin, s->E.column, s->E.value};
  sparse_apply(&rows, -1, s->v, b ? b + begin : NULL, s->w + begin);
}

/* Sets v = (h, u), with h such that the first rows of b - E v vanish, and w to its last rows. */
static void eliminate(const Side *s, const double *b, const double *u, double accuracy) {
  const JacobiMatrix *mass = &s->system->mass;
  const Index n = mass->matrix.rows;
  const int blocks = s->system->blocks;
  vector_update(s->split, 0, s->spare, 0, s->v);
  vector_update(s->E.rows - s->split, 1, u, 0, s->v + s->split);
  subtract_rows(s, 0, s->split, b);
  for (int k = 0; k < blocks; k++)
    for (Index i = 0; i < n; i++)
      s->rhs[i * blocks + k] = s->w[k * n + i];
  if (blocks)
    chebyshev_iterate(mass, blocks, chebyshev_steps(mass, 0.3 * accuracy), true, s->rhs, s->w,
                      s->spare);
  for (int k = 0; k < blocks; k++)
    for (Index i = 0; i < n; i++)
      s->v[k * n + i] = s->w[i * blocks + k];
  subtract_rows(s, s->split, s->E.rows, b);
}

/* y has a norm of about 1, so its accuracy is that of the mass solves. */
static void schur_apply(const void *context, const double *x, double accuracy, double *y) {
  const Side *s = context;
  eliminate(s, NULL, x, accuracy);
  vector_update(s->E.rows - s->split, -1, s->w + s->split, 0, y);
}

static void precondition(const void *context, const double *b, double accuracy, double *x) {
  (void)accuracy;
  const Side *s = context;
  lu_solve(s->lu, s->transposed, b, x);
}

static Status side_solve(const Side *s, const double *b, double *x, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->E.rows - s->split;
  enum { MAX_STEPS = 100 };
  double *u;
  Gmres *gmres;
  Cycle cycle;
  const double *direction;
  TRY(NEW(&work, u, n));
  eliminate(s, b, u, SOLVE_ACCURACY);
  const double *f = s->w + s->split, size = vector_norm(n, f), goal = SOLVE_ACCURACY * size;
  TRY(gmres_create(&work, n, (Operator){schur_apply, s}, (Operator){precondition, s}, MAX_STEPS,
                   &gmres, error));
  TRY(gmres_start(gmres, f, size, &direction, error));
  TRY(gmres_run(gmres, goal, MAX_STEPS, (Trace){0}, &cycle, error));
  if (cycle.residual > goal)
    return FAILED("GMRES did not converge on the Schur complement of E");
  vector_copy(n, cycle.step, u);
  eliminate(s, b, u, SOLVE_ACCURACY);
  vector_update(s->E.rows, 1, s->v, 0, x);
  return NVFEM_OK;
}

/* One of E, E^T E, E^-1 and E^-T E^-1. */
typedef struct {
  const Side *side; /* E and E^T */
  double *middle;
  bool inverse, normal;
} Product;

static Status product_apply(const Product *p, const double *x, double *y, Error *error) {
  for (int k = 0; k <= p->normal; k++) {
    double *out = k < p->normal ? p->middle : y;
    if (p->inverse)
      TRY(side_solve(&p->side[k], x, out, error));
    else
      sparse_apply(&p->side[k].E, 1, x, NULL, out);
    x = out;
  }
  return NVFEM_OK;
}

static Status spectral_radius(const Product *p, double *radius, Error *error) {
  enum { BASIS = 20, WORK = 3 * BASIS * BASIS + 6 * BASIS, RITZ_REAL = 5, RITZ_IMAGINARY = 6 };
  SCOPED Pool work = {0};
  const Index n = p->side->E.rows;
  double *residual, *basis, *vectors, small[WORK];
  TRY(NEW(&work, residual, n));
  TRY(NEW(&work, basis, (size_t)n * BASIS));
  TRY(NEW(&work, vectors, 3 * (size_t)n));
  for (Index i = 0; i < n; i++) /* a fixed start, for the same digits on every run */
    residual[i] = sin((double)i * (double)i + 1);
  const int size = MIN(p->inverse ? BASIS / 3 : BASIS, n); /* dear steps: test early */
  a_int request = 0, info = 1, parameter[11] = {[0] = 1, [2] = 1000, [6] = 1}, at[14] = {0};
  for (;;) {
    dnaupd_c(&request, "I", n, "LM", 1, TOLERANCE, residual, size, basis, n, parameter, at, vectors,
             small, WORK, &info);
    if (request != 1 && request != -1)
      break;
    TRY(product_apply(p, vectors + at[0] - 1, vectors + at[1] - 1, error));
  }
  if (info != 0)
    return FAILED("ARPACK did not converge (status %d)", info);
  *radius = 0;
  for (int k = 0; k < parameter[4]; k++) /* the converged values come first */
    *radius = fmax(*radius, hypot(small[at[RITZ_REAL] - 1 + k], small[at[RITZ_IMAGINARY] - 1 + k]));
  return NVFEM_OK;
}

/* The LU of P + sum_k diag(diag(B_k) / diag(M)) C_k, which is close to the Schur complement. */
static Status factor_preconditioner(Pool *pool, const System *s, Lu **lu, Error *error) {
  SCOPED Pool work = {0};
  System near = {.P = s->P, .fixed = s->fixed};
  Sparse matrix;
  TRY(NEW(&work, near.P.value, sparse_entries(&s->P)));
  vector_update(sparse_entries(&s->P), 1, s->P.value, 0, near.P.value);
  for (int k = 0; k < s->blocks; k++)
    for (Index i = 0; i < s->P.rows; i++) {
      const double mean = nodal_mean(&s->mass, s->B[k], i);
      for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++)
        near.P.value[e] += mean * s->C[k][e];
    }
  TRY(block_matrix(&work, &near, false, &matrix, error));
  return lu_create(pool, &matrix, lu, error);
}

/* Rescales u so that B and C have one size. That keeps the eigenvalues, and brings E near enough
 * to a normal matrix for a small residual to mean an accurate value. */
static void balance(const Side *s) {
  double size[2] = {0}; /* of C and of B */
  for (int pass = 0; pass < 2; pass++)
    for (Index i = 0; i < s->E.rows; i++)
      for (Index e = s->E.start[i]; e < s->E.start[i + 1]; e++) {
        const int lower = i >= s->split;
        if (lower == (s->E.column[e] >= s->split))
          continue;
        if (pass == 0)
          size[lower] = fmax(size[lower], fabs(s->E.value[e]));
        else
          s->E.value[e] *= sqrt(size[!lower] / size[lower]);
      }
}

Status condition_numbers(const System *system, Condition *kappa, Error *error) {
  SCOPED Pool work = {0};
  Side side[2] = {{system, .split = system->blocks * system->P.rows}};
  double *middle, high = 0, low = 0;
  TRY(block_matrix(&work, system, false, &side->E, error));
  TRY(factor_preconditioner(&work, system, &side->lu, error));
  TRY(NEW(&work, side->v, side->E.rows));
  TRY(NEW(&work, side->w, side->E.rows));
  TRY(NEW(&work, side->rhs, side->E.rows));
  TRY(NEW(&work, side->spare, side->E.rows));
  TRY(NEW(&work, middle, side->E.rows));
  side[1] = side[0];
  side[1].transposed = true;
  TRY(sparse_transpose(&work, &side->E, &side[1].E, error));
  TRY(spectral_radius(&(Product){side, middle, false, true}, &high, error));
  TRY(spectral_radius(&(Product){side, middle, true, true}, &low, error));
  kappa->singular = sqrt(high * low);
  TRY(spectral_radius(&(Product){side, middle, true, false}, &low, error));
  balance(side);
  TRY(spectral_radius(&(Product){side, middle, false, false}, &high, error));
  kappa->eigen = high * low;
  return NVFEM_OK;
}
