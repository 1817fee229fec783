/* Matrix Market files, with all the digits of a double. The caller checks the stream for errors. */
#pragma once

#include "linalg/sparse.h"
#include <stdio.h>

/* Writes the entries of `a` that are not zero, in the coordinate format. */
void market_print_sparse(FILE *stream, const Sparse *a);

/* Writes a dense matrix, whose `values` are stored by rows, in the array format. */
void market_print_dense(FILE *stream, Index rows, int columns, const double *values);
