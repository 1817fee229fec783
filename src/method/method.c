#include "method/method.h"

#include "base/parallel.h"
#include "base/text.h"
#include <math.h>

const Method METHODS[METHOD_COUNT] = {
    {"nvfem", assemble_nvfem, .has_hessian = true},
    {"nvfem-lumped", assemble_lumped, .has_hessian = false},
    {"fem", assemble_fem, .has_hessian = false},
    {"c0ip", assemble_form, .form = &C0IP},
};

Status method_find(const char *name, const Method **method, Error *error) {
  const char *names[COUNT(METHODS)];
  int choice;
  for (int k = 0; k < COUNT(METHODS); k++)
    names[k] = METHODS[k].name;
  TRY(text_choose("method", name, names, COUNT(METHODS), &choice, error));
  *method = &METHODS[choice];
  return NVFEM_OK;
}

void system_weigh(const System *s, const double *weight) {
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++) {
    const double w = s->fixed[i] ? 0 : weight ? weight[i] : 1;
    for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++) {
      s->P.value[e] = s->fixed[i] ? s->P.column[e] == i : w * s->P.value[e];
      for (int k = 0; k < s->blocks; k++)
        s->B[k][e] *= w;
    }
    s->f[i] *= w;
    s->row_sum[i] = s->fixed[i] ? 1 : w * s->row_sum[i];
  }
}

Status system_normalise(const System *s, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->P.rows;
  double *weight, mean = 0;
  TRY(NEW(&work, weight, n));
  for (Index i = 0; i < n; i++)
    mean += fabs(s->P.value[sparse_find(&s->P, i, i)]) / n;
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++)
    weight[i] = mean > 0 ? 1 / mean : 1;
  system_weigh(s, weight);
  return NVFEM_OK;
}
