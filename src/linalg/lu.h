/* Sparse LU, by UMFPACK. */
#pragma once

#include "linalg/gmres.h"
#include "linalg/sparse.h"

typedef struct Lu Lu;

/* NVFEM_FAILED if `a` is singular. */
Status lu_create(Pool *pool, const Sparse *a, Lu **lu, Error *error);

/* x = a^-1 b, or a^-T b. */
void lu_solve(const Lu *lu, bool transposed, const double *b, double *x);

Operator lu_operator(const Lu *lu);
