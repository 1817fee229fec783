#include "linalg/aggregation.h"

#include "base/parallel.h"
#include <math.h>

/* The state of an unknown is one of these, or the number of its aggregate plus 1. */
enum { FREE = 0, ALONE = -1 };

/* A coupling is strong if it is at least this share of the strongest in its row. */
static const double STRONG_SHARE = 0.25;

/* The coupling of entry e in row i; positive if it has the opposite sign to the diagonal. */
static double coupling(const JacobiMatrix *c, Index i, Index e) {
  return -c->matrix.value[e] * c->inverse_diagonal[i];
}

static double strongest_coupling(const JacobiMatrix *c, Index i) {
  double most = 0;
  for (Index e = c->matrix.start[i]; e < c->matrix.start[i + 1]; e++)
    most = MAX(most, coupling(c, i, e));
  return most;
}

/* Whether a coupling of at least `strong` ties unknown i to one that is in an aggregate. */
static bool touches_aggregate(const JacobiMatrix *c, const Index *state, Index i, double strong) {
  for (Index e = c->matrix.start[i]; e < c->matrix.start[i + 1]; e++) {
    const bool weak = coupling(c, i, e) < strong;
    if (!weak && state[c->matrix.column[e]] > FREE)
      return true;
  }
  return false;
}

/* Each free unknown whose strong neighbours are in no aggregate starts a new one with them. Returns
 * the number of aggregates. */
static Index start_aggregates(const JacobiMatrix *c, Index *state) {
  const Sparse *a = &c->matrix;
  Index count = 0;
  for (Index i = 0; i < a->rows; i++) {
    if (state[i] != FREE)
      continue;
    const double strong = STRONG_SHARE * strongest_coupling(c, i);
    if (touches_aggregate(c, state, i, strong))
      continue;
    state[i] = ++count;
    for (Index e = a->start[i]; e < a->start[i + 1]; e++)
      if (coupling(c, i, e) >= strong && state[a->column[e]] == FREE)
        state[a->column[e]] = count;
  }
  return count;
}

/* Returns the aggregate of unknown i. One that is still free joins the aggregate to which it is
 * most strongly coupled. */
static Index aggregate_of(const JacobiMatrix *c, const Index *state, Index i) {
  if (state[i] != FREE)
    return state[i] - 1;
  Index joined = FREE;
  double most = 0;
  for (Index e = c->matrix.start[i]; e < c->matrix.start[i + 1]; e++)
    if (state[c->matrix.column[e]] > FREE && coupling(c, i, e) > most) {
      most = coupling(c, i, e);
      joined = state[c->matrix.column[e]];
    }
  return joined - 1;
}

/* Builds T, whose row i has a 1 in the column of the aggregate of unknown i, or else is empty. */
static Status tentative_prolongation(Pool *pool, const JacobiMatrix *c, Sparse *t, Error *error) {
  const Index n = c->matrix.rows;
  Index *state;
  *t = (Sparse){.rows = n};
  TRY(NEW(pool, state, n));
  TRY(NEW(pool, t->start, n + 1));
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++) {
    const bool coupled = strongest_coupling(c, i) > 0;
    t->start[i + 1] = coupled ? 1 : 0;
    state[i] = coupled ? FREE : ALONE;
  }
  t->columns = start_aggregates(c, state);
  TRY(sparse_allocate(pool, t, true, error));
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++)
    if (state[i] != ALONE) {
      t->column[t->start[i]] = aggregate_of(c, state, i);
      t->value[t->start[i]] = 1;
    }
  return NVFEM_OK;
}

Status aggregation_prolong(Pool *pool, const JacobiMatrix *smoother, Sparse *prolongation,
                           Error *error) {
  SCOPED Pool work = {0};
  Sparse t, *p = prolongation;
  TRY(tentative_prolongation(&work, smoother, &t, error));
  TRY(sparse_product(pool, &smoother->matrix, &t, p, error));
  /* p holds the product of a and T, and becomes T - omega diag(a)^-1 a T in place. */
  const double omega = 4 / (3 * smoother->high);
  PARALLEL_FOR(p->rows)
  for (Index i = 0; i < p->rows; i++) {
    const bool alone = t.start[i] == t.start[i + 1];
    for (Index e = p->start[i]; e < p->start[i + 1]; e++) {
      if (alone) {
        p->value[e] = 0;
        continue;
      }
      const double tentative = p->column[e] == t.column[t.start[i]] ? 1 : 0;
      p->value[e] = tentative - omega * smoother->inverse_diagonal[i] * p->value[e];
    }
  }
  return NVFEM_OK;
}
