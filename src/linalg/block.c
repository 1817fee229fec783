/* The block matrix E of system.h, acting on (h_1, ..., h_blocks, u). */
#include "linalg/lu.h"
#include "linalg/system.h"
#include "linalg/vector.h"
#include <math.h>

/* Block (row, column) of E is *sign times these values, or zero if they are NULL. */
static double *block_of(const System *s, int row, int column, double *sign) {
  *sign = row < s->blocks && column == s->blocks ? -1 : 1;
  if (row == s->blocks)
    return column == s->blocks ? s->P.value : s->B[column];
  return column == s->blocks ? s->C[row] : column == row ? s->mass.matrix.value : NULL;
}

/* Counts the entries of row i of a row of blocks, and writes them from `at` once E has room.
 * place[j] is the number of u_j among the unknowns of E, or -1. */
static Index block_row(const System *s, int row, Index i, const Index *place, Index at, Sparse *E) {
  const Index first = at;
  for (int column = 0; column <= s->blocks; column++) {
    double sign;
    const double *value = block_of(s, row, column, &sign);
    for (Index e = s->P.start[i]; value && e < s->P.start[i + 1]; e++) {
      const Index j = s->P.column[e], to = column < s->blocks ? column * s->P.rows + j : place[j];
      if (to < 0 || value[e] == 0)
        continue;
      if (E->column) {
        E->column[at] = to;
        E->value[at] = sign * value[e];
      }
      at++;
    }
  }
  return at - first;
}

static Status check_size(const System *s, Error *error) {
  if ((double)sparse_entries(&s->P) * (3 * s->blocks + 1) > INDEX_MAX)
    return BAD_INPUT("the block system is too large for 32-bit indices");
  return NVFEM_OK;
}

Status block_matrix(Pool *pool, const System *s, bool keep_fixed, Sparse *E, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->P.rows;
  TRY(check_size(s, error));
  Index *place, size = s->blocks * n;
  TRY(NEW(&work, place, n));
  for (Index i = 0; i < n; i++)
    place[i] = keep_fixed || !s->fixed[i] ? size++ : -1;
  *E = (Sparse){.rows = size, .columns = size};
  TRY(NEW(pool, E->start, size + 1));
  for (int pass = 0; pass < 2; pass++) {
    for (int row = 0; row <= s->blocks; row++)
      for (Index i = 0; i < n; i++) {
        const Index to = row < s->blocks ? row * n + i : place[i];
        if (to >= 0 && pass == 0)
          E->start[to + 1] = block_row(s, row, i, place, 0, E);
        else if (to >= 0)
          block_row(s, row, i, place, E->start[to], E);
      }
    if (pass == 0)
      TRY(sparse_allocate(pool, E, true, error));
  }
  return NVFEM_OK;
}

/* y = E x, from the component matrices. */
static void block_apply(const void *context, const double *x, double accuracy, double *y) {
  (void)accuracy;
  const System *s = context;
  const Index n = s->P.rows;
  const double *u = x + s->blocks * n;
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++) {
    double last = system_row(s, i, u);
    for (int k = 0; k < s->blocks; k++) {
      const double *h = x + k * n;
      y[k * n + i] = sparse_row(&s->P, s->mass.matrix.value, i, h, 1) -
                     sparse_row_differences(&s->P, s->C[k], i, u);
      last += sparse_row(&s->P, s->B[k], i, h, 1);
    }
    y[s->blocks * n + i] = last;
  }
}

Status block_solve(const System *s, Solver solver, const Goal *goal, double *u, Progress *progress,
                   Error *error) {
  SCOPED Pool work = {0};
  TRY(check_size(s, error));
  const Index n = s->P.rows, offset = s->blocks * n;
  double *b, *x;
  TRY(NEW(&work, b, offset + n));
  TRY(NEW(&work, x, offset + n));
  vector_copy(n, s->f, b + offset);
  vector_copy(n, u, x + offset);
  Refinement method = {.n = offset + n,
                       .first = offset,
                       .a = {block_apply, s},
                       .rounding = system_rounding(s),
                       .fixed = s->fixed,
                       .restart = 200,
                       .max_steps = 200000,
                       .stall = 0.999};
  trace_line(goal->trace, "  GMRES on the block matrix E, with %s",
             solver == SOLVER_LU ? "its LU" : "no preconditioner");
  if (solver == SOLVER_LU) { /* GMRES refines the solution and certifies it */
    Sparse E;
    Lu *lu;
    TRY(block_matrix(&work, s, true, &E, error));
    TRY(lu_create(&work, &E, &lu, error));
    method.preconditioner = lu_operator(lu);
    method.restart = 10;
    method.max_steps = 30;
  }
  const Status status = refinement_solve(&method, goal, b, x, progress, error);
  if (status == NVFEM_FAILED && solver == SOLVER_LU && !goal->max_steps)
    return FAILED(
        "the linear system is singular, or too nearly so for doubles: even with its LU, %s",
        error->message);
  TRY(status);
  for (Index i = 0; i < n; i++)
    if (!s->fixed[i])
      u[i] = x[offset + i];
  return NVFEM_OK;
}
