#include "linalg/lu.h"

#include "base/foreign.h"
#include "base/memory.h"
#include <suitesparse/umfpack.h>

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

Status lu_create(Pool *pool, const Sparse *a, Lu **lu, Error *error) {
  SCOPED Pool work = {0};
  const Index n = a->rows, entries = sparse_entries(a);
  Lu *f;
  Wide *start, *column;
  TRY(NEW(pool, f, 1));
  *lu = f;
  if (n == 0)
    return NVFEM_OK;
  TRY(NEW(pool, f->indices, n));
  TRY(NEW(pool, f->values, n));
  TRY(NEW(&work, start, n + 1));
  TRY(NEW(&work, column, entries));
  TRY(pool_defer(pool, release, f, error));
  for (Index i = 0; i <= n; i++)
    start[i] = a->start[i];
  for (Index e = 0; e < entries; e++)
    column[e] = a->column[e];
  umfpack_dl_defaults(f->control);
  f->control[UMFPACK_IRSTEP] = 0; /* GMRES refines */
  f->control[UMFPACK_STRATEGY] = UMFPACK_STRATEGY_SYMMETRIC;
  /* METIS orders large 3-D matrices better, but it resets rand() and replaces signal handlers. */
  f->control[UMFPACK_ORDERING] = UMFPACK_ORDERING_AMD;
  double info[UMFPACK_INFO];
  void *symbolic = NULL;
  Wide code = umfpack_dl_symbolic(n, n, start, column, a->value, &symbolic, f->control, info);
  Status status = NVFEM_OK;
  if (code == UMFPACK_OK) /* with its fronts, the LU takes about twice the space of its values */
    status = memory_check(16 * info[UMFPACK_SYMMETRIC_LUNZ], "the sparse LU", error);
  if (code == UMFPACK_OK && status == NVFEM_OK)
    status = blas_section_begin(error);
  if (code == UMFPACK_OK && status == NVFEM_OK) {
    code = umfpack_dl_numeric(start, column, a->value, symbolic, &f->numeric, f->control, info);
    blas_section_end();
  }
  umfpack_dl_free_symbolic(&symbolic);
  if (code == UMFPACK_ERROR_out_of_memory)
    return OUT_OF_MEMORY("the sparse LU of %d unknowns is too large", n);
  if (code == UMFPACK_WARNING_singular_matrix)
    return FAILED("the linear system is singular");
  if (code != UMFPACK_OK)
    return FAILED("UMFPACK failed with status %ld", (long)code);
  return status;
}

void lu_solve(const Lu *lu, bool transposed, const double *b, double *x) {
  if (lu->numeric) /* UMFPACK read our rows as columns */
    umfpack_dl_wsolve(transposed ? UMFPACK_A : UMFPACK_At, NULL, NULL, NULL, x, b, lu->numeric,
                      lu->control, NULL, lu->indices, lu->values);
}

static void apply_inverse(const void *lu, const double *b, double accuracy, double *x) {
  (void)accuracy;
  lu_solve(lu, false, b, x);
}

Operator lu_operator(const Lu *lu) {
  return (Operator){apply_inverse, lu};
}
