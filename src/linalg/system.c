/* The default solver: GMRES on the Schur form, which is never assembled. */
#include "linalg/system.h"

#include "base/parallel.h"
#include "linalg/lu.h"
#include "linalg/vector.h"
#include <math.h>

/* y = (C_k u), interleaved. */
static void apply_blocks(const Sparse *a, size_t count, double *const *C, const double *u,
                         double *y) {
  PARALLEL_FOR(a->rows)
  for (Index i = 0; i < a->rows; i++)
    for (size_t k = 0; k < count; k++)
      y[(size_t)i * count + k] = sparse_row(a, C[k], i, u, 1);
}

void mass_solve(const Chebyshev *mass, int count, double *const *C, const double *u, double *h,
                double *spare) {
  apply_blocks(&mass->a, (size_t)count, C, u, spare);
  chebyshev_iterate(mass, count, chebyshev_steps(mass, 0), true, spare, h,
                    spare + (size_t)mass->a.rows * (size_t)count);
}

typedef struct {
  const System *system;
  double *rhs, *h, *spare; /* rows x blocks */
} Schur;

/* y = sum_k B_k h_k, or y += that. */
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

/* The mass solves matter only through the remainder sum_k B_k h_k, which is small where the
 * coefficient is smooth. Rough solves tell how small, and so how much better they must get. */
static void schur_apply(const void *context, const double *x, double accuracy, double *y) {
  const Schur *schur = context;
  const System *s = schur->system;
  const double rough = 0.3;
  sparse_apply(&s->P, 1, x, NULL, y);
  if (!s->blocks)
    return;
  apply_blocks(&s->P, (size_t)s->blocks, s->C, x, schur->rhs);
  chebyshev_iterate(&s->mass, s->blocks, chebyshev_steps(&s->mass, rough), true, schur->rhs,
                    schur->h, schur->spare);
  apply_remainder(schur, false, schur->spare);
  const double left = rough * vector_norm(s->P.rows, schur->spare);
  if (left <= accuracy) {
    vector_update(s->P.rows, 1, schur->spare, 1, y);
    return;
  }
  chebyshev_iterate(&s->mass, s->blocks, chebyshev_steps(&s->mass, accuracy / left), false,
                    schur->rhs, schur->h, schur->spare);
  apply_remainder(schur, true, y);
}

/* Preconditions with a V-cycle for P or, with no hierarchy, with the LU of P. */
static Status schur_solve(const System *s, const Hierarchy *hierarchy, double *u,
                          Progress *progress, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->P.rows;
  Schur schur = {.system = s};
  Gmres gmres = {
      n, {schur_apply, &schur}, .restart = 60, .max_steps = 400, .stall = 1e-2, .stage = 5e-4};
  if (hierarchy) {
    TRY(multigrid_create(&work, &s->P, hierarchy, &gmres.preconditioner, error));
  } else {
    Lu *lu;
    TRY(lu_create(&work, &s->P, &lu, error));
    gmres.preconditioner = lu_operator(lu);
    gmres.stall = 0.1;
  }
  double *diagonal;
  NEW(&work, diagonal, n);
  NEW(&work, schur.h, (size_t)n * (size_t)s->blocks);
  NEW(&work, schur.rhs, (size_t)n * (size_t)s->blocks);
  NEW(&work, schur.spare, (size_t)n * (size_t)s->blocks);
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++)
    for (Index e = s->P.start[i]; e < s->P.start[i + 1] && !s->fixed[i]; e++)
      diagonal[i] += fabs(s->P.value[e]) / 2;
  gmres.diagonal = diagonal;
  return gmres_solve(&gmres, s->f, u, progress, error);
}

Status system_solve(const System *s, Solver solver, const Hierarchy *hierarchy, double *u,
                    Progress *progress, Error *error) {
  if (solver != SOLVER_MULTIGRID)
    return block_solve(s, solver, u, progress, error);
  Status status = schur_solve(s, hierarchy, u, progress, error);
  if (status == NVFEM_FAILED && hierarchy)
    status = schur_solve(s, NULL, u, progress, error);
  if (status == NVFEM_FAILED) {
    progress->goal = 0; /* E has residuals of its own */
    status = block_solve(s, SOLVER_LU, u, progress, error);
  }
  return status;
}
