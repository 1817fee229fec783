#include "linalg/spectrum.h"

#include "linalg/lu.h"
#include "linalg/mass.h"
#include "linalg/vector.h"
#include <math.h>
#if __has_include(<arpack.h>)
#include <arpack.h>
#else
#include <arpack/arpack.h>
#endif

/* The relative residual at which ARPACK accepts a value. The ends of these spectra are clusters,
 * so more digits cost many steps. */
static const double TOLERANCE = 2e-3;

/* The relative residual of the solves with E, which must be well below that. */
static const double SOLVE_ACCURACY = 1e-5;

/* E or its transpose, acting on (h, u). An LU of E would take minutes, so its inverse goes by
 * block elimination, with GMRES on the Schur complement. */
typedef struct {
  const System *system;
  Sparse E;
  bool transposed;
  Index h_rows;        /* the length of h */
  Lu *lu;              /* of the preconditioner */
  double *v, *w, *rhs; /* E.rows each */
  Iterates *scratch;   /* of the mass solves */
} BlockOperator;

/* Computes the rows from `begin` to `end` of w = b - E v. A NULL b stands for zero. */
static void subtract_rows(const BlockOperator *s, Index begin, Index end, const double *b) {
  const Sparse rows = {.rows = end - begin,
                       .columns = s->E.columns,
                       .start = s->E.start + begin,
                       .column = s->E.column,
                       .value = s->E.value};
  sparse_apply(&rows, -1, s->v, b ? b + begin : NULL, s->w + begin);
}

/* Sets v = (h, u), with h such that the first rows of b - E v vanish, and w to its last rows. */
static void eliminate(const BlockOperator *s, const double *b, const double *u, double accuracy) {
  const JacobiMatrix *mass = &s->system->mass;
  const Index n = mass->matrix.rows;
  const int blocks = s->system->blocks;
  vector_fill(s->h_rows, 0, s->v);
  vector_copy(s->E.rows - s->h_rows, u, s->v + s->h_rows);
  subtract_rows(s, 0, s->h_rows, b);
  /* E keeps the blocks of h one after another, but the mass solver wants them interleaved. */
  for (int k = 0; k < blocks; k++)
    for (Index i = 0; i < n; i++)
      s->rhs[i * blocks + k] = s->w[k * n + i];
  if (blocks)
    mass_solve(mass, 0.3 * accuracy, s->rhs, s->w, s->scratch);
  for (int k = 0; k < blocks; k++)
    for (Index i = 0; i < n; i++)
      s->v[k * n + i] = s->w[i * blocks + k];
  subtract_rows(s, s->h_rows, s->E.rows, b);
}

/* Sets y to the Schur complement times x. In GMRES y has a norm of about 1, so its absolute
 * accuracy serves as the relative accuracy of the mass solves. */
static void schur_apply(const void *context, const double *x, double accuracy, double *y) {
  const BlockOperator *s = context;
  eliminate(s, NULL, x, accuracy);
  vector_scale(s->E.rows - s->h_rows, -1, s->w + s->h_rows, y);
}

static void precondition(const void *context, const double *b, double accuracy, double *x) {
  (void)accuracy;
  const BlockOperator *s = context;
  lu_solve(s->lu, s->transposed, b, x);
}

/* Solves E x = b. */
static Status solve_by_elimination(const BlockOperator *s, const double *b, double *x,
                                   Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->E.rows - s->h_rows;
  enum { MAX_STEPS = 100 };
  double *u;
  Gmres *gmres;
  Cycle cycle;
  const double *direction;
  TRY(NEW(&work, u, n));
  eliminate(s, b, u, SOLVE_ACCURACY);
  const double *f = s->w + s->h_rows, size = vector_norm(n, f), goal = SOLVE_ACCURACY * size;
  const Operator schur = {.apply = schur_apply, .context = s};
  const Operator preconditioner = {.apply = precondition, .context = s};
  TRY(gmres_create(&work, n, schur, preconditioner, EUCLIDEAN_NORM, MAX_STEPS, &gmres, error));
  TRY(gmres_start(gmres, f, size, &direction, error));
  TRY(gmres_run(gmres, goal, MAX_STEPS, (Trace){0}, &cycle, error));
  if (cycle.residual > goal)
    return FAILED("GMRES did not converge on the Schur complement of E");
  vector_copy(n, cycle.step, u);
  eliminate(s, b, u, SOLVE_ACCURACY);
  vector_copy(s->E.rows, s->v, x);
  return NVFEM_OK;
}

/* One of E, E^T E, E^-1 and E^-T E^-1. */
typedef struct {
  const BlockOperator *E, *transpose; /* `transpose` is NULL for a single factor */
  double *middle;                     /* E.rows: the result of the first of two factors */
  bool inverse;
} Product;

static Status factor_apply(const BlockOperator *s, bool inverse, const double *x, double *y,
                           Error *error) {
  if (inverse)
    return solve_by_elimination(s, x, y, error);
  sparse_apply(&s->E, 1, x, NULL, y);
  return NVFEM_OK;
}

static Status product_apply(const Product *p, const double *x, double *y, Error *error) {
  if (!p->transpose)
    return factor_apply(p->E, p->inverse, x, y, error);
  TRY(factor_apply(p->E, p->inverse, x, p->middle, error));
  return factor_apply(p->transpose, p->inverse, p->middle, y, error);
}

/* Places in ARPACK's array of settings, IPARAM. */
enum { EXACT_SHIFTS = 0, MAX_RESTARTS = 2, CONVERGED = 4, MODE = 6, SETTINGS = 11 };

/* Places in its array IPNTR, whose entries are offsets into the work arrays that count from 1. */
enum { OPERAND = 0, RESULT = 1, RITZ_REAL = 5, RITZ_IMAGINARY = 6, OFFSETS = 14 };

/* Finds the largest modulus of an eigenvalue of the product, by ARPACK's Arnoldi iteration. */
static Status spectral_radius(const Product *p, double *radius, Error *error) {
  enum { BASIS = 20, WORK = 3 * BASIS * BASIS + 6 * BASIS };
  SCOPED Pool work = {0};
  const Index n = p->E->E.rows;
  double *residual, *basis, *vectors, small[WORK];
  TRY(NEW(&work, residual, n));
  TRY(NEW(&work, basis, (size_t)n * BASIS));
  TRY(NEW(&work, vectors, 3 * (size_t)n));
  for (Index i = 0; i < n; i++) /* a fixed start, for the same digits on every run */
    residual[i] = sin((double)i * (double)i + 1);
  /* Steps with the inverse are costly, and a smaller basis tests for convergence sooner. */
  const int size = MIN(p->inverse ? BASIS / 3 : BASIS, n);
  a_int setting[SETTINGS] = {[EXACT_SHIFTS] = 1, [MAX_RESTARTS] = 1000, [MODE] = 1};
  a_int at[OFFSETS] = {0}, request = 0;
  a_int info = 1; /* on entry, this says that `residual` holds the starting vector */
  for (;;) {
    dnaupd_c(&request, "I", n, "LM", 1, TOLERANCE, residual, size, basis, n, setting, at, vectors,
             small, WORK, &info);
    const bool wants_product = request == 1 || request == -1;
    if (!wants_product)
      break;
    TRY(product_apply(p, vectors + at[OPERAND] - 1, vectors + at[RESULT] - 1, error));
  }
  if (info != 0)
    return FAILED("ARPACK did not converge (status %d)", info);
  *radius = 0;
  for (int k = 0; k < setting[CONVERGED]; k++) /* the converged values come first */
    *radius = fmax(*radius, hypot(small[at[RITZ_REAL] - 1 + k], small[at[RITZ_IMAGINARY] - 1 + k]));
  return NVFEM_OK;
}

/* The LU of P + sum_k diag(diag(B_k) / diag(M)) C_k, which is close to the Schur complement. */
static Status factor_preconditioner(Pool *pool, const System *s, Lu **lu, Error *error) {
  SCOPED Pool work = {0};
  System near = {.P = s->P, .fixed = s->fixed};
  Sparse matrix;
  TRY(NEW(&work, near.P.value, sparse_entries(&s->P)));
  vector_copy(sparse_entries(&s->P), s->P.value, near.P.value);
  for (int k = 0; k < s->blocks; k++)
    for (Index i = 0; i < s->P.rows; i++) {
      const double mean = nodal_mean(&s->mass, s->B[k], i);
      for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++)
        near.P.value[e] += mean * s->C[k][e];
    }
  TRY(block_matrix(&work, &near, false, &matrix, error));
  return lu_create(pool, &matrix, lu, error);
}

static bool is_in_B(const BlockOperator *s, Index row, Index column) {
  return row >= s->h_rows && column < s->h_rows;
}

static bool is_in_C(const BlockOperator *s, Index row, Index column) {
  return row < s->h_rows && column >= s->h_rows;
}

/* Rescales u so that B and C have one size. That keeps the eigenvalues, and brings E near enough
 * to a normal matrix for a small residual to mean an accurate value. */
static void balance(const BlockOperator *s) {
  const Sparse *E = &s->E;
  double largest_B = 0, largest_C = 0;
  for (Index i = 0; i < E->rows; i++)
    for (Index e = E->start[i]; e < E->start[i + 1]; e++) {
      if (is_in_B(s, i, E->column[e]))
        largest_B = fmax(largest_B, fabs(E->value[e]));
      if (is_in_C(s, i, E->column[e]))
        largest_C = fmax(largest_C, fabs(E->value[e]));
    }
  for (Index i = 0; i < E->rows; i++)
    for (Index e = E->start[i]; e < E->start[i + 1]; e++) {
      if (is_in_B(s, i, E->column[e]))
        E->value[e] *= sqrt(largest_C / largest_B);
      if (is_in_C(s, i, E->column[e]))
        E->value[e] *= sqrt(largest_B / largest_C);
    }
}

Status condition_numbers(const System *system, Condition *kappa, Error *error) {
  SCOPED Pool work = {0};
  BlockOperator op = {.system = system, .h_rows = system->blocks * system->P.rows};
  double *middle;
  TRY(block_matrix(&work, system, false, &op.E, error));
  TRY(factor_preconditioner(&work, system, &op.lu, error));
  TRY(NEW(&work, op.v, op.E.rows));
  TRY(NEW(&work, op.w, op.E.rows));
  TRY(NEW(&work, op.rhs, op.E.rows));
  TRY(NEW(&work, op.scratch, 1));
  TRY(iterates_create(&work, &op.system->mass.scaled, op.system->blocks, op.scratch, error));
  TRY(NEW(&work, middle, op.E.rows));
  BlockOperator transpose = op; /* it shares the LU and the scratch vectors */
  transpose.transposed = true;
  TRY(sparse_transpose(&work, &op.E, &transpose.E, error));

  double radius = 0, inverse_radius = 0;
  Product normal = {.E = &op, .transpose = &transpose, .middle = middle};
  TRY(spectral_radius(&normal, &radius, error));
  normal.inverse = true;
  TRY(spectral_radius(&normal, &inverse_radius, error));
  kappa->singular = sqrt(radius * inverse_radius);

  TRY(spectral_radius(&(Product){.E = &op, .inverse = true}, &inverse_radius, error));
  balance(&op);
  TRY(spectral_radius(&(Product){.E = &op}, &radius, error));
  kappa->eigen = radius * inverse_radius;
  return NVFEM_OK;
}
