#include "linalg/lu.h"

#include "base/foreign.h"
#include "base/memory.h"
#if __has_include(<umfpack.h>)
#include <umfpack.h>
#else
#include <suitesparse/umfpack.h>
#endif

/* UMFPACK's 32-bit interface runs out of address space near 2 GB. */
typedef SuiteSparse_long Wide;

struct Lu {
  void *numeric;
  double control[UMFPACK_CONTROL];
  Wide *indices;  /* n of workspace */
  double *values; /* the same */
};

static void release(void *lu) {
  umfpack_dl_free_numeric(&((Lu *)lu)->numeric);
}

/* Turns a result of UMFPACK for a matrix of n rows into a status with a message. */
static Status status_of(Wide code, Index n, Error *error) {
  if (code == UMFPACK_ERROR_out_of_memory)
    return OUT_OF_MEMORY("the sparse LU of %d unknowns is too large", n);
  if (code == UMFPACK_WARNING_singular_matrix)
    return FAILED("the linear system is singular");
  if (code != UMFPACK_OK)
    return FAILED("UMFPACK failed with status %ld", (long)code);
  return NVFEM_OK;
}

static void choose_settings(double control[UMFPACK_CONTROL]) {
  umfpack_dl_defaults(control);
  control[UMFPACK_IRSTEP] = 0; /* no iterative refinement, since GMRES does that */
  control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  /* METIS orders large 3-D matrices better, but it resets rand() and replaces signal handlers. */
  control[UMFPACK_ORDERING] = UMFPACK_ORDERING_AMD;
}

static void release_symbolic(void *symbolic) {
  umfpack_dl_free_symbolic(&symbolic);
}

/* Orders the matrix, checks that its factors will fit in memory, and computes them. */
static Status factor(const Sparse *a, Lu *lu, Error *error) {
  SCOPED Pool work = {0};
  const Index n = a->rows, entries = sparse_entries(a);
  Wide *start, *column;
  TRY(NEW(&work, start, n + 1));
  TRY(NEW(&work, column, entries));
  for (Index i = 0; i <= n; i++)
    start[i] = a->start[i];
  for (Index e = 0; e < entries; e++)
    column[e] = a->column[e];
  double info[UMFPACK_INFO];
  void *symbolic = NULL;
  Wide code = umfpack_dl_symbolic(n, n, start, column, a->value, &symbolic, lu->control, info);
  TRY(pool_defer(&work, release_symbolic, symbolic, error));
  TRY(status_of(code, n, error));
  /* With its frontal matrices, the LU takes about twice the space of its values. */
  TRY(memory_check(2 * sizeof(double) * info[UMFPACK_SYMMETRIC_LUNZ], "the sparse LU", error));
  TRY(blas_section_begin(error));
  code = umfpack_dl_numeric(start, column, a->value, symbolic, &lu->numeric, lu->control, info);
  blas_section_end();
  return status_of(code, n, error);
}

Status lu_create(Pool *pool, const Sparse *a, Lu **lu, Error *error) {
  TRY(NEW(pool, *lu, 1));
  if (a->rows == 0)
    return NVFEM_OK;
  TRY(NEW(pool, (*lu)->indices, a->rows));
  TRY(NEW(pool, (*lu)->values, a->rows));
  TRY(pool_defer(pool, release, *lu, error));
  choose_settings((*lu)->control);
  return factor(a, *lu, error);
}

void lu_solve(const Lu *lu, bool transposed, const double *b, double *x) {
  if (!lu->numeric) /* the matrix is empty */
    return;
  /* UMFPACK takes our rows for columns, so it has factored the transpose. */
  umfpack_dl_wsolve(transposed ? UMFPACK_A : UMFPACK_At, NULL, NULL, NULL, x, b, lu->numeric,
                    lu->control, NULL, lu->indices, lu->values);
}

static void apply_inverse(const void *lu, const double *b, double accuracy, double *x) {
  (void)accuracy;
  lu_solve(lu, false, b, x);
}

Status lu_inverse(Pool *pool, const Sparse *a, Operator *inverse, Error *error) {
  Lu *lu;
  TRY(lu_create(pool, a, &lu, error));
  *inverse = (Operator){.apply = apply_inverse, .context = lu};
  return NVFEM_OK;
}
