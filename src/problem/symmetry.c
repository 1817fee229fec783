#include "problem/symmetry.h"

#include "formula/program.h"
#include <math.h>

/* Value number i of the variable v, from a Weyl sequence. Every other point lies in the box. The
 * rest have sizes from 1e-3 to 1e4, since a mesh may be anywhere, and so do u and its gradient. */
static double sample(const Box *box, int v, int i) {
  const double t = fmod((i + 1) * log(v + 2.5), 1);
  if (v < VAR_U && i % 2 == 0)
    return box->low[v] + t * (box->high[v] - box->low[v]);
  return (2 * t - 1) * pow(10, i / 2 % 8 - 3);
}

static Status check_equal(const Problem *p, const Statement *upper, const Statement *lower,
                          Error *error) {
  enum { SAMPLES = 16 * LANES };
  SCOPED Pool work = {0};
  Program program;
  Registers r;
  TRY(program_compile(&work, &p->graph, (Formula[]){upper->formula, lower->formula}, 2, &program,
                      error));
  TRY(registers_create(&work, &program, SAMPLES, &r, error));
  for (int v = 0; v < VAR_HESSIAN; v++)
    for (int i = 0; i < SAMPLES; i++)
      registers_input(&r, v)[i] = sample(&p->box, v, i);
  registers_run(&r);
  for (int i = 0; i < SAMPLES; i++) {
    const double a = registers_output(&r, 0)[i], b = registers_output(&r, 1)[i];
    if (isfinite(a) != isfinite(b) || fabs(a - b) > 1e-9 * (fabs(a) + fabs(b)))
      return REFUSE(lower, "%s and %s differ (%.10g and %.10g): A is symmetric, so state only one",
                    upper->name, lower->name, a, b);
  }
  return NVFEM_OK;
}

Status symmetry_check(const Statements *all, const Problem *p, Error *error) {
  static const char *const twins[][2] = {{"a12", "a21"}, {"a13", "a31"}, {"a23", "a32"}};
  for (int k = 0; k < COUNT(twins); k++) {
    const Statement *upper = statements_find(all, twins[k][0], false);
    const Statement *lower = statements_find(all, twins[k][1], false);
    if (upper && lower)
      TRY(check_equal(p, upper, lower, error));
  }
  return NVFEM_OK;
}
