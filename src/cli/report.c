#include "cli/report.h"

#include <math.h>

static void print_heading(FILE *out, const Result *r) {
  if (r->notice)
    fprintf(stderr, "nvfem: %s\n", r->notice);
  fprintf(out, "%s: %d-D, %s, degree %d, Cordes constant %.3g%s\n", r->problem, r->dim, r->method, r->degree, r->level[0].cordes, r->level[0].cordes > 1e-12 ? "" : " (the condition fails)");
  fprintf(out, "%9s %9s %10s %5s %10s %5s", "dofs", "h", r->estimated ? "L2 change" : "L2 error",
          "EOC", r->estimated ? "H1 change" : "H1 error", "EOC");
  if (r->level[0].hessian_error >= 0)
    fprintf(out, " %10s %5s", "Hessian", "EOC");
  if (r->level[0].h2_error >= 0)
    fprintf(out, " %10s %5s", "H2 error", "EOC");
  fprintf(out, " %6s %6s %8s\n", "solves", "GMRES", "seconds");
}

static void print_error(FILE *out, double coarse, double fine) {
  const double rate = eoc(coarse, fine);
  if (fine < 0)
    fprintf(out, " %10s", "-");
  else
    fprintf(out, " %10.3e", fine);
  if (isnan(rate))
    fprintf(out, " %5s", "-");
  else
    fprintf(out, " %5.2f", rate);
}

void report_level(const Result *r, const nvfem_level *l, void *stream) {
  FILE *out = stream;
  static const nvfem_level none = {0};
  const nvfem_level *before = l == r->level ? &none : l - 1;
  if (before == &none)
    print_heading(out, r);
  fprintf(out, "%9d %9.3e", l->dofs, l->h);
  print_error(out, before->l2_error, l->l2_error);
  print_error(out, before->h1_error, l->h1_error);
  if (l->hessian_error >= 0)
    print_error(out, before->hessian_error, l->hessian_error);
  if (l->h2_error >= 0)
    print_error(out, before->h2_error, l->h2_error);
  fprintf(out, " %6d %6d %8.2f\n", l->steps, l->iterations, l->seconds);
  fflush(out);
}
