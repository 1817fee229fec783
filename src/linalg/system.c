/* The default solver: GMRES on the Schur form, which is never assembled. */
#include "linalg/system.h"

#include "base/parallel.h"
#include "linalg/lu.h"
#include "linalg/vector.h"
#include <float.h>
#include <math.h>

/* Sets y to the `count` vectors C_k u, interleaved. All C_k have the pattern of `a`. */
static void apply_blocks(const Sparse *a, size_t count, double *const *C, const double *u,
                         double *y) {
  PARALLEL_FOR(a->rows)
  for (Index i = 0; i < a->rows; i++)
    for (size_t k = 0; k < count; k++)
      y[(size_t)i * count + k] = sparse_row_differences(a, C[k], i, u);
}

void mass_solve(const JacobiMatrix *mass, int count, double *const *C, const double *u, double *h,
                double *spare) {
  apply_blocks(&mass->matrix, (size_t)count, C, u, spare);
  chebyshev_iterate(mass, count, chebyshev_steps(mass, 0), true, spare, h,
                    spare + (size_t)mass->matrix.rows * (size_t)count);
}

typedef struct {
  const System *system;
  double *rhs, *h, *spare; /* rows x blocks */
  double remainder;        /* a bound on the norm of each B_k diag(M)^-1 */
} Schur;

/* Sets y to the remainder sum_k B_k h_k, or adds that to y if `add` is true. */
static void apply_remainder(const Schur *schur, bool add, double *y) {
  const System *s = schur->system;
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++) {
    double sum = add ? y[i] : 0;
    for (int k = 0; k < s->blocks; k++)
      sum += sparse_row(&s->P, s->B[k], i, schur->h + k, (size_t)s->blocks);
    y[i] = sum;
  }
}

/* y = P x, and schur->rhs = (C_k x). */
static void apply_sparse_parts(const Schur *schur, const double *x, double *y) {
  const System *s = schur->system;
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++)
    y[i] = system_row(s, i, x);
  if (s->blocks)
    apply_blocks(&s->P, (size_t)s->blocks, s->C, x, schur->rhs);
}

/* Iterates on M h = rhs until the error has fallen by the factor `reduction`, starting from
 * schur->h or from zero. */
static void improve_hessian(const Schur *schur, double reduction, bool from_zero) {
  const System *s = schur->system;
  chebyshev_iterate(&s->mass, s->blocks, chebyshev_steps(&s->mass, reduction), from_zero,
                    schur->rhs, schur->h, schur->spare);
}

/* Sets y = (P + sum_k B_k M^-1 C_k) x. The mass solves matter only through the remainder sum_k B_k
 * h_k, which is small where the coefficient is smooth. So rough solves come first, and the size of
 * their remainder tells how much they must be improved. */
static void schur_apply(const void *context, const double *x, double accuracy, double *y) {
  const Schur *schur = context;
  const System *s = schur->system;
  const double rough = 0.3;
  apply_sparse_parts(schur, x, y);
  if (!s->blocks)
    return;
  improve_hessian(schur, rough, true);
  apply_remainder(schur, false, schur->spare);
  const double left = rough * vector_norm(s->P.rows, schur->spare);
  if (left <= accuracy) {
    vector_update(s->P.rows, 1, schur->spare, 1, y);
    return;
  }
  improve_hessian(schur, accuracy / left, false);
  apply_remainder(schur, true, y);
}

/* The same product, but the accuracy of the mass solves comes from a bound on the remainder. The
 * estimate in schur_apply can be too low: a rough solve reaches only a few cells, so it shows no
 * remainder if C_k x lies in one place and the coefficient varies in another. */
static void bounded_apply(const void *context, const double *x, double accuracy, double *y) {
  const Schur *schur = context;
  const System *s = schur->system;
  apply_sparse_parts(schur, x, y);
  const double bound = schur->remainder * vector_norm(s->P.rows * s->blocks, schur->rhs);
  if (bound <= accuracy)
    return;
  improve_hessian(schur, accuracy / bound, true);
  apply_remainder(schur, true, y);
}

/* The largest sum of absolute values in a row of the B_k diag(M)^-1. */
static double remainder_size(const System *s) {
  double largest = 0;
#pragma omp parallel for reduction(max : largest) if (s->P.rows > PIECE)
  for (Index i = 0; i < s->P.rows; i++) {
    double sum = 0;
    for (int k = 0; k < s->blocks; k++)
      for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++)
        sum += fabs(s->B[k][e]) * s->mass.inverse_diagonal[s->P.column[e]];
    largest = MAX(largest, sum);
  }
  return largest;
}

/* Preconditions with a V-cycle for P or, with no hierarchy, with the LU of P. */
static Status schur_solve(const System *s, const Hierarchy *hierarchy, const Goal *goal, double *u,
                          Progress *progress, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->P.rows;
  Schur schur = {.system = s, .remainder = remainder_size(s)};
  Refinement method = {.n = n,
                       .a = {.apply = schur_apply, .context = &schur},
                       .rounding = system_rounding(s),
                       .bounded = {.apply = s->blocks ? bounded_apply : NULL, .context = &schur},
                       .fixed = s->fixed,
                       .restart = 60,
                       .max_steps = 600,
                       .stall = hierarchy ? 1e-2 : 0.1,
                       .stage = 5e-4};
  trace_line(goal->trace, "  GMRES with %s", hierarchy ? "multigrid" : "the LU of P");
  if (hierarchy) {
    TRY(multigrid_create(&work, &s->P, hierarchy, &method.preconditioner, error));
  } else {
    Lu *lu;
    TRY(lu_create(&work, &s->P, &lu, error));
    method.preconditioner = lu_operator(lu);
  }
  TRY(NEW(&work, schur.h, (size_t)n * (size_t)s->blocks));
  TRY(NEW(&work, schur.rhs, (size_t)n * (size_t)s->blocks));
  TRY(NEW(&work, schur.spare, (size_t)n * (size_t)s->blocks));
  return refinement_solve(&method, goal, s->f, u, progress, error);
}

/* Whether another solver should go on from where one has ended with `status`. */
static bool may_fall_back(Status status, const Goal *goal, const Progress *progress) {
  return status == NVFEM_FAILED && !goal->single_attempt &&
         (!goal->max_steps || progress->steps < goal->max_steps);
}

Status system_solve(const System *s, Solver solver, const Hierarchy *hierarchy, const Goal *goal,
                    double *u, Progress *progress, Error *error) {
  if (solver != SOLVER_MULTIGRID)
    return block_solve(s, solver, goal, u, progress, error);
  Status status = schur_solve(s, hierarchy, goal, u, progress, error);
  if (hierarchy && may_fall_back(status, goal, progress))
    status = schur_solve(s, NULL, goal, u, progress, error);
  if (may_fall_back(status, goal, progress))
    status = block_solve(s, SOLVER_LU, goal, u, progress, error);
  return status;
}

/* The rounding of row i of the matrix with the pattern of P and these values, times u. */
static double row_rounding(const Sparse *pattern, const double *value, Index i, const double *u) {
  double sum = 0;
  for (Index e = pattern->start[i]; e < pattern->start[i + 1]; e++)
    sum += fabs(value[e] * (u[pattern->column[e]] - u[i]));
  return DBL_EPSILON * sum;
}

static void rounding_apply(const void *system, const double *u, double accuracy, double *residual) {
  (void)accuracy;
  const System *s = system;
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++) {
    residual[i] = 0;
    if (s->fixed[i])
      continue;
    residual[i] = row_rounding(&s->P, s->P.value, i, u) + DBL_EPSILON * fabs(s->f[i]);
    if (s->split) /* P already holds the nodal means of the B_k */
      continue;
    for (int k = 0; k < s->blocks; k++)
      residual[i] += fabs(nodal_mean(&s->mass, s->B[k], i)) * row_rounding(&s->P, s->C[k], i, u);
  }
}

Operator system_rounding(const System *s) {
  return (Operator){.apply = rounding_apply, .context = s};
}
