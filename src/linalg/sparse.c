#include "linalg/sparse.h"

#include "base/parallel.h"
#include <stdlib.h>

Status sparse_allocate(Pool *pool, Sparse *a, bool values, Error *error) {
  int64_t entries = 0;
  for (Index i = 1; i <= a->rows; i++) {
    entries += a->start[i];
    a->start[i] = (Index)MIN(entries, INDEX_MAX);
  }
  if (entries > INDEX_MAX)
    return TOO_LARGE("a matrix of %.3g entries is too large for 32-bit indices", (double)entries);
  TRY(NEW(pool, a->column, entries));
  if (values)
    TRY(NEW(pool, a->value, entries));
  return NVFEM_OK;
}

Status sparse_copy_pattern(Pool *pool, const Sparse *a, Sparse *copy, Error *error) {
  *copy = (Sparse){.rows = a->rows, .columns = a->columns};
  TRY(NEW(pool, copy->start, a->rows + 1));
  TRY(NEW(pool, copy->column, sparse_entries(a)));
  PARALLEL_FOR(a->rows)
  for (Index i = 0; i < a->rows; i++)
    copy->start[i + 1] = a->start[i + 1];
  PARALLEL_FOR(a->rows)
  for (Index e = 0; e < sparse_entries(a); e++)
    copy->column[e] = a->column[e];
  return NVFEM_OK;
}

Status sparse_incidence(Pool *pool, Index rows, Index columns, int width, Index *entries, Sparse *a,
                        Error *error) {
  *a = (Sparse){.rows = rows, .columns = columns, .column = entries};
  TRY(NEW(pool, a->start, rows + 1));
  PARALLEL_FOR(rows)
  for (Index i = 0; i <= rows; i++)
    a->start[i] = i * width;
  return NVFEM_OK;
}

/* Copies the entries of a into its transpose t, where filled[j] counts those that row j has got. If
 * `filled` is NULL, it only counts the entries of row j in t->start[j + 1]. Each thread owns a
 * range of the columns of a, so that no two write to one place. reach[k] is the range of columns in
 * piece k of the rows, which lets a thread skip most pieces. */
static void scatter_columns(const Sparse *a, const Range *reach, Index *filled, Sparse *t) {
  const int pieces = piece_count(a->rows), threads = omp_get_max_threads();
  PARALLEL_FOR(a->rows)
  for (int thread = 0; thread < threads; thread++) {
    const Range own = piece(a->columns, thread, threads);
    for (int k = 0; k < pieces; k++) {
      const Range r = piece(a->rows, k, pieces);
      if (reach[k].begin >= own.end || reach[k].end <= own.begin)
        continue;
      for (Index i = r.begin; i < r.end; i++)
        for (Index e = a->start[i]; e < a->start[i + 1]; e++) {
          const Index j = a->column[e];
          if (j < own.begin || j >= own.end)
            continue;
          if (!filled) {
            t->start[j + 1]++;
            continue;
          }
          const Index at = t->start[j] + filled[j]++;
          t->column[at] = i;
          if (a->value)
            t->value[at] = a->value[e];
        }
    }
  }
}

Status sparse_transpose(Pool *pool, const Sparse *a, Sparse *t, Error *error) {
  SCOPED Pool work = {0};
  const int pieces = piece_count(a->rows);
  Range reach[MAX_PIECES];
  Index *filled;
  *t = (Sparse){.rows = a->columns, .columns = a->rows};
  TRY(NEW(pool, t->start, t->rows + 1));
  TRY(NEW(&work, filled, t->rows));
  PARALLEL_FOR(a->rows)
  for (int k = 0; k < pieces; k++) {
    const Range r = piece(a->rows, k, pieces);
    Range span = {a->columns, 0};
    for (Index e = a->start[r.begin]; e < a->start[r.end]; e++)
      span = (Range){MIN(span.begin, a->column[e]), MAX(span.end, a->column[e] + 1)};
    reach[k] = span;
  }
  scatter_columns(a, reach, NULL, t);
  TRY(sparse_allocate(pool, t, a->value != NULL, error));
  scatter_columns(a, reach, filled, t);
  return NVFEM_OK;
}

Status sparse_incident(Pool *pool, Index rows, Index columns, int width, Index *entries, Sparse *t,
                       Error *error) {
  SCOPED Pool work = {0};
  Sparse a;
  TRY(sparse_incidence(&work, rows, columns, width, entries, &a, error));
  return sparse_transpose(pool, &a, t, error);
}

static int compare_indices(const void *first, const void *second) {
  const Index a = *(const Index *)first, b = *(const Index *)second;
  return COMPARE(a, b);
}

/* Most rows are short, and for those insertion beats qsort. */
void sort_indices(Index *list, Index count) {
  enum { LONGEST_FOR_INSERTION = 100 };
  if (count > LONGEST_FOR_INSERTION) {
    qsort(list, (size_t)count, sizeof *list, compare_indices);
    return;
  }
  for (Index k = 1; k < count; k++) {
    const Index next = list[k];
    Index at = k;
    for (; at > 0 && list[at - 1] > next; at--)
      list[at] = list[at - 1];
    list[at] = next;
  }
}

/* Returns the number of columns in row i of a b, and lists them unless `list` is NULL. A column j
 * that has been met is marked by seen[j] = stamp, so each call needs a stamp that `seen` does not
 * hold yet. The count goes up without a branch, which would often be mispredicted. */
INLINE Index product_columns(const Sparse *a, const Sparse *b, Index i, Index stamp,
                             Index *restrict seen, Index *restrict list) {
  Index count = 0;
  for (Index e = a->start[i]; e < a->start[i + 1]; e++) {
    const Index end = b->start[a->column[e] + 1];
    for (Index f = b->start[a->column[e]]; f < end; f++) {
      const Index j = b->column[f];
      if (list && seen[j] != stamp)
        list[count] = j;
      count += seen[j] != stamp;
      seen[j] = stamp;
    }
  }
  return count;
}

/* Fills row i of c = a b. To sum the values, it keeps in seen[j] the index of entry (i, j) of c.
 * Its stamp is negative, and so differs from those indices and from the stamps of the count. */
static void product_row(const Sparse *a, const Sparse *b, Index i, Index *seen, const Sparse *c) {
  Index *list = c->column + c->start[i];
  sort_indices(list, product_columns(a, b, i, INT32_MIN + i, seen, list));
  if (!c->value)
    return;
  for (Index e = c->start[i]; e < c->start[i + 1]; e++)
    seen[c->column[e]] = e;
  for (Index e = a->start[i]; e < a->start[i + 1]; e++)
    for (Index f = b->start[a->column[e]]; f < b->start[a->column[e] + 1]; f++)
      c->value[seen[b->column[f]]] += a->value[e] * b->value[f];
}

Status sparse_product(Pool *pool, const Sparse *a, const Sparse *b, Sparse *c, Error *error) {
  SCOPED Pool work = {0};
  const size_t width = (size_t)b->columns;
  Index *seen; /* a row for each thread, which touches little of it */
  *c = (Sparse){.rows = a->rows, .columns = b->columns};
  TRY(NEW(pool, c->start, c->rows + 1));
  TRY(NEW(&work, seen, width * (size_t)omp_get_max_threads()));
  PARALLEL_FOR(a->rows)
  for (Index i = 0; i < a->rows; i++)
    c->start[i + 1] =
        product_columns(a, b, i, i + 1, seen + width * (size_t)omp_get_thread_num(), NULL);
  TRY(sparse_allocate(pool, c, a->value != NULL, error));
  PARALLEL_FOR(a->rows)
  for (Index i = 0; i < a->rows; i++)
    product_row(a, b, i, seen + width * (size_t)omp_get_thread_num(), c);
  return NVFEM_OK;
}

void sparse_apply(const Sparse *a, double factor, const double *x, const double *z, double *y) {
  PARALLEL_FOR(a->rows)
  for (Index i = 0; i < a->rows; i++)
    y[i] = (z ? z[i] : 0) + factor * sparse_row(a, a->value, i, x, 1);
}

Status sparse_inverse_diagonal(Pool *pool, const Sparse *a, double **inverse, Error *error) {
  TRY(NEW(pool, *inverse, a->rows));
  PARALLEL_FOR(a->rows)
  for (Index i = 0; i < a->rows; i++) {
    const double diagonal = a->value[sparse_find(a, i, i)];
    (*inverse)[i] = diagonal != 0 ? 1 / diagonal : 0;
  }
  return NVFEM_OK;
}
