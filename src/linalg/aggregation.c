#include "linalg/aggregation.h"

#include "base/parallel.h"
#include <math.h>

enum { FREE = 0, ALONE = -1 }; /* other states are an aggregate's number + 1 */

/* The coupling of entry e in row i; positive if it has the opposite sign to the diagonal. */
static double coupling(const JacobiMatrix *c, Index i, Index e) {
  return -c->matrix.value[e] * c->inverse_diagonal[i];
}

static double strongest(const JacobiMatrix *c, Index i) {
  double most = 0;
  for (Index e = c->matrix.start[i]; e < c->matrix.start[i + 1]; e++)
    most = MAX(most, coupling(c, i, e));
  return most;
}

/* An unknown whose strong neighbours are all free founds an aggregate with them. */
static Index found_aggregates(const JacobiMatrix *c, Index *state) {
  const Sparse *a = &c->matrix;
  Index count = 0;
  for (Index i = 0; i < a->rows; i++) {
    bool vacant = state[i] == FREE;
    const double strong = vacant ? 0.25 * strongest(c, i) : 0;
    for (Index e = a->start[i]; vacant && e < a->start[i + 1]; e++)
      vacant = coupling(c, i, e) < strong || state[a->column[e]] <= FREE;
    if (!vacant)
      continue;
    state[i] = ++count;
    for (Index e = a->start[i]; e < a->start[i + 1]; e++)
      if (coupling(c, i, e) >= strong && state[a->column[e]] == FREE)
        state[a->column[e]] = count;
  }
  return count;
}

/* The others join the aggregate that they are most strongly coupled to. */
static Index aggregate_of(const JacobiMatrix *c, const Index *state, Index i) {
  Index joined = state[i];
  double most = 0;
  for (Index e = c->matrix.start[i]; state[i] == FREE && e < c->matrix.start[i + 1]; e++)
    if (state[c->matrix.column[e]] > FREE && coupling(c, i, e) > most) {
      most = coupling(c, i, e);
      joined = state[c->matrix.column[e]];
    }
  return joined - 1;
}

Status aggregation_prolong(Pool *pool, const JacobiMatrix *smoother, Sparse *prolongation,
                           Error *error) {
  SCOPED Pool work = {0};
  const Index n = smoother->matrix.rows;
  Index *state;
  Sparse t = {.rows = n}, *p = prolongation;
  TRY(NEW(&work, state, n));
  TRY(NEW(&work, t.start, n + 1));
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++) {
    t.start[i + 1] = strongest(smoother, i) > 0;
    state[i] = t.start[i + 1] ? FREE : ALONE;
  }
  t.columns = found_aggregates(smoother, state);
  TRY(sparse_allocate(&work, &t, true, error));
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++)
    if (state[i] != ALONE) {
      t.column[t.start[i]] = aggregate_of(smoother, state, i);
      t.value[t.start[i]] = 1;
    }
  TRY(sparse_product(pool, &smoother->matrix, &t, p, error));
  const double omega = 4 / (3 * smoother->high);
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++)
    for (Index e = p->start[i]; e < p->start[i + 1]; e++)
      p->value[e] = state[i] == ALONE ? 0
                                      : (p->column[e] == t.column[t.start[i]]) -
                                            omega * smoother->inverse_diagonal[i] * p->value[e];
  return NVFEM_OK;
}
