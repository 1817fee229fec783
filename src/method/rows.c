#include "method/rows.h"

#include "base/parallel.h"
#include "linalg/vector.h"
#include <math.h>

static void scale_row(const System *s, Index i, double weight) {
  for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++) {
    s->P.value[e] *= weight;
    for (int k = 0; k < s->blocks; k++)
      s->B[k][e] *= weight;
  }
  s->f[i] *= weight;
  s->row_sum[i] *= weight;
  if (s->border)
    s->border[i] *= weight;
}

static void make_identity_row(const System *s, Index i) {
  scale_row(s, i, 0);
  for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++)
    s->P.value[e] = s->P.column[e] == i ? 1 : 0;
  s->row_sum[i] = 1;
}

void system_weigh(const System *s, const double *weight) {
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++) {
    if (s->fixed[i])
      make_identity_row(s, i);
    else if (weight)
      scale_row(s, i, weight[i]);
  }
}

Status system_normalise(const System *s, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->P.rows;
  double *weight, mean = 0;
  TRY(NEW(&work, weight, n));
  for (Index i = 0; i < n; i++)
    mean += fabs(s->P.value[sparse_find(&s->P, i, i)]) / n;
  vector_fill(n, mean > 0 ? 1 / mean : 1, weight);
  system_weigh(s, weight);
  return NVFEM_OK;
}
