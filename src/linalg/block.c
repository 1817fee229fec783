/* The block matrix E of system.h. It acts on (h_1, ..., h_blocks, u), with the nodal values of the
 * residual before u if the system has `tested`. */
#include "linalg/lu.h"
#include "linalg/system.h"
#include "linalg/vector.h"
#include <math.h>

/* A block of E is `sign` times a matrix, or zero if that has no values. */
typedef struct {
  Sparse matrix;
  double sign;
} SignedBlock;

/* Returns the number of the last row and column of blocks, which are those of u. */
static int last_block(const System *s) {
  return s->blocks + (s->tested != NULL);
}

static SignedBlock on_mass_pattern(const System *s, double sign, double *value) {
  return (SignedBlock){.matrix = sparse_with(&s->mass.matrix, value), .sign = sign};
}

static SignedBlock block_of(const System *s, int row, int column) {
  const int last = last_block(s);
  if (row == column)
    return (SignedBlock){.matrix = row == last ? s->P : s->mass.matrix, .sign = 1};
  if (row < s->blocks)
    return on_mass_pattern(s, -1, column == last ? s->C[row] : NULL);
  if (!s->tested)
    return on_mass_pattern(s, 1, s->B[column]);
  if (row < last)
    return on_mass_pattern(s, -1, column == last ? s->tested->L : s->B[column]);
  return column < s->blocks ? (SignedBlock){0}
                            : (SignedBlock){.matrix = s->tested->test, .sign = 1};
}

/* Returns the number, among the unknowns of E, of node i in a block. place[i] is that number for
 * u_i, or -1 if E leaves it out. */
static Index unknown_of(const System *s, const Index *place, int block, Index i) {
  return block < last_block(s) ? block * s->P.rows + i : place[i];
}

/* Returns the number of nonzero entries in row i of a row of blocks. Unless `columns` is NULL, it
 * also writes them to `columns` and `values`. */
static Index block_row(const System *s, const Index *place, int row, Index i, Index *columns,
                       double *values) {
  Index count = 0;
  for (int column = 0; column <= last_block(s); column++) {
    const SignedBlock block = block_of(s, row, column);
    const Sparse *a = &block.matrix;
    if (!a->value)
      continue;
    for (Index e = a->start[i]; e < a->start[i + 1]; e++) {
      const Index to = unknown_of(s, place, column, a->column[e]);
      if (to < 0 || a->value[e] == 0)
        continue;
      if (columns) {
        columns[count] = to;
        values[count] = block.sign * a->value[e];
      }
      count++;
    }
  }
  return count;
}

/* Puts the length of each row of E in E->start, as sparse_allocate expects. */
static void count_rows(const System *s, const Index *place, const Sparse *E) {
  for (int row = 0; row <= last_block(s); row++)
    for (Index i = 0; i < s->P.rows; i++) {
      const Index to = unknown_of(s, place, row, i);
      if (to >= 0)
        E->start[to + 1] = block_row(s, place, row, i, NULL, NULL);
    }
}

static void fill_rows(const System *s, const Index *place, const Sparse *E) {
  for (int row = 0; row <= last_block(s); row++)
    for (Index i = 0; i < s->P.rows; i++) {
      const Index to = unknown_of(s, place, row, i);
      if (to >= 0)
        block_row(s, place, row, i, E->column + E->start[to], E->value + E->start[to]);
    }
}

/* E has a block P, and three more for each of its other rows of blocks. */
static Status check_size(const System *s, Error *error) {
  if ((double)sparse_entries(&s->P) * (3 * last_block(s) + 1) > INDEX_MAX)
    return TOO_LARGE("the block system is too large for 32-bit indices");
  return NVFEM_OK;
}

Status block_matrix(Pool *pool, const System *s, bool keep_fixed, Sparse *E, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->P.rows;
  TRY(check_size(s, error));
  Index *place, size = last_block(s) * n;
  TRY(NEW(&work, place, n));
  for (Index i = 0; i < n; i++)
    place[i] = keep_fixed || !s->fixed[i] ? size++ : -1;
  *E = (Sparse){.rows = size, .columns = size};
  TRY(NEW(pool, E->start, size + 1));
  count_rows(s, place, E);
  TRY(sparse_allocate(pool, E, true, error));
  fill_rows(s, place, E);
  return NVFEM_OK;
}

/* y = E x, from the component matrices. */
static void block_apply(const void *context, const double *x, double accuracy, double *y) {
  (void)accuracy;
  const System *s = context;
  const Index n = s->P.rows;
  const Sparse *mass = &s->mass.matrix;
  const double *u = x + last_block(s) * n, *residual = x + s->blocks * n;
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++) {
    double equation = s->tested ? tested_row(s, i, u) : system_row(s, i, u);
    for (int k = 0; k < s->blocks; k++) {
      const double *h = x + k * n;
      y[k * n + i] =
          sparse_row(mass, mass->value, i, h, 1) - sparse_row_differences(mass, s->C[k], i, u);
      equation += sparse_row(mass, s->B[k], i, h, 1);
    }
    if (s->tested) {
      const Sparse *test = &s->tested->test;
      y[s->blocks * n + i] = sparse_row(mass, mass->value, i, residual, 1) - equation;
      equation = system_row(s, i, u) + sparse_row(test, test->value, i, residual, 1);
    }
    y[last_block(s) * n + i] = equation;
  }
}

Status block_solve(const System *s, Solver solver, const Goal *goal, double *u, Progress *progress,
                   Error *error) {
  SCOPED Pool work = {0};
  TRY(check_size(s, error));
  const Index n = s->P.rows, offset = last_block(s) * n;
  double *b, *x;
  TRY(NEW(&work, b, offset + n));
  TRY(NEW(&work, x, offset + n));
  vector_copy(n, s->f, b + offset);
  vector_copy(n, u, x + offset);
  Refinement method = {.n = offset + n,
                       .first = offset,
                       .a = {.apply = block_apply, .context = s},
                       .rounding = system_rounding(s),
                       .fixed = s->fixed,
                       .restart = 200,
                       .max_steps = 200000,
                       .stall = 0.999};
  trace_line(goal->trace, "  GMRES on the block matrix E, with %s",
             solver == SOLVER_LU ? "its LU" : "no preconditioner");
  if (solver == SOLVER_LU) { /* GMRES refines the solution and certifies it */
    Sparse E;
    TRY(block_matrix(&work, s, true, &E, error));
    TRY(lu_inverse(&work, &E, &method.preconditioner, error));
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
