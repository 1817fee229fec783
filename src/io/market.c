#include "io/market.h"

void market_print_sparse(FILE *stream, const Sparse *a) {
  Index count = 0;
  for (Index e = 0; e < sparse_entries(a); e++)
    if (a->value[e] != 0)
      count++;
  fprintf(stream, "%%%%MatrixMarket matrix coordinate real general\n%d %d %d\n", a->rows,
          a->columns, count);
  for (Index i = 0; i < a->rows; i++)
    for (Index e = a->start[i]; e < a->start[i + 1]; e++)
      if (a->value[e] != 0)
        fprintf(stream, "%d %d %.17g\n", i + 1, a->column[e] + 1, a->value[e]);
}

void market_print_dense(FILE *stream, Index rows, int columns, const double *values) {
  fprintf(stream, "%%%%MatrixMarket matrix array real general\n%d %d\n", rows, columns);
  for (int j = 0; j < columns; j++)
    for (Index i = 0; i < rows; i++)
      fprintf(stream, "%.17g\n", values[i * columns + j]);
}
