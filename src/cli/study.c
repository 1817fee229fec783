/* nvfem solve and nvfem converge. */
#include "cli/commands.h"

#include "cli/plot.h"
#include "study/export.h"
#include <math.h>

static void print_heading(FILE *out, const Result *r) {
  if (r->notice)
    fprintf(stderr, "nvfem: %s\n", r->notice);
  fprintf(out, "%s: %d-D, %s, degree %d, Cordes constant %.3g%s%s\n", r->problem, r->dim, r->method,
          r->degree, r->level[0].cordes, r->equation.kind == LINEAR ? "" : " in the last step",
          r->level[0].cordes > 0 ? "" : " (the condition fails)");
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

static void report_level(const Result *r, const nvfem_level *l, void *stream) {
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

static Status write_files(const Arguments *a, const Result *result, Error *error) {
  SCOPED Pool work = {0};
  Outputs outputs = {.pool = &work};
  FILE *stream;
  if (a->file[VTU]) {
    TRY(outputs_open(&outputs, a->file[VTU], &stream, error));
    TRY(result_print_vtu(result, stream, error));
  }
  if (a->file[PLOT]) {
    TRY(outputs_open(&outputs, a->file[PLOT], &stream, error));
    TRY((a->action == SOLVE ? plot_solution : plot_rates)(result, a->file[PLOT], stream, error));
  }
  if (a->file[CSV]) {
    Table table;
    TRY(convergence_table(&work, &table, error));
    TRY(convergence_add(&table, result, error));
    TRY(outputs_open(&outputs, a->file[CSV], &stream, error));
    table_print(&table, stream);
  }
  return outputs_commit(&outputs, error);
}

Status command_study(Pool *pool, const Arguments *a, Error *error) {
  Problem *problem;
  Result *result;
  TRY(open_problem(pool, a, a->operand.item[0], &problem, error));
  if ((a->options.hessian_error || a->options.h2_error) && problem->exact == ABSENT)
    return BAD_INPUT("%s: --%s-error needs the key 'exact'", problem->file,
                     a->options.h2_error ? "h2" : "hessian");
  TRY(files_check(a, error));
  TRY(study_run(pool, problem, &a->options, (StopRule){0}, (Listener){report_level, screen(a)},
                &result, error));
  if (a->action == CONVERGE && result->estimated)
    fprintf(stderr,
            "nvfem: no exact solution, so the rates are estimated from the change between "
            "successive levels%s\n",
            result->levels < 3 ? ", which takes --levels 3 or more" : "");
  TRY(stream_check(stdout, "standard output", error));
  return write_files(a, result, error);
}
