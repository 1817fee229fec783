#include "cli/study_table.h"

#include "cli/commands.h"

#include <math.h>
#include <string.h>

static const struct {
  ErrorKind kind;
  const char *heading, *estimated_heading;
} ERROR_COLUMN[] = {{L2_ERROR, "L2 error", "L2 change"},
                    {H1_ERROR, "H1 error", "H1 change"},
                    {HESSIAN_ERROR, "Hessian", NULL},
                    {H2_ERROR, "H2 error", NULL},
                    {ESTIMATE, "estimate", "estimate"}};

/* Returns the number of levels for which the table will show this error. Its column needs one, and
 * its EOC needs two. P1 does not converge in H2, so that error is left out. */
static int levels_with(const Study *study, const Result *r, ErrorKind kind) {
  const int levels = r->adaptive ? MAX_ADAPTIVE_LEVELS : level_count(&study->options);
  if (r->estimated && !r->adaptive && kind != ESTIMATE)
    return kind == L2_ERROR || kind == H1_ERROR ? levels - 1 : 0;
  if (isnan(level_error(r->level, kind)) || (kind == H2_ERROR && r->degree == 1))
    return 0;
  return levels;
}

bool study_table_lists(const Study *study, const Result *r, ErrorKind kind) {
  return kind != MAX_ERROR && levels_with(study, r, kind) > 0;
}

/* Returns the width of a probe's column, which has room for the heading u(X,Y) and for ten digits
 * with a sign and an exponent. */
static int probe_width(const Probe *probe) {
  return MAX((int)strlen(probe->text) + 3, 16);
}

/* Prints the notices about the study, and the line that names it. */
static void print_title(const StudyTable *t, const Result *r) {
  const double cordes = r->level[0].cordes;
  print_notices(r);
  if (r->level[0].h2_error >= 0 && r->degree == 1)
    fputs("nvfem: P1 does not converge in the H2 norm, so that error is only in the CSV\n", stderr);
  fprintf(t->out, "%s: %d-D, %s, degree %d, Cordes constant %.3g%s%s", r->problem, r->dim,
          r->method, r->degree, cordes, r->equation.kind == LINEAR ? "" : " in the last step",
          cordes > 0 ? "" : " (the condition fails)");
  if (r->has_estimate)
    fprintf(t->out, "; the estimate is of the %s error", r->norm == H1 ? "H1" : "H2");
  fputc('\n', t->out);
}

static void print_heading(const StudyTable *t, const Result *r) {
  fprintf(t->out, "%9s %9s", "dofs", r->adaptive ? "cells" : "h");
  for (int k = 0; k < COUNT(ERROR_COLUMN); k++) {
    const int levels = levels_with(t->study, r, ERROR_COLUMN[k].kind);
    if (levels >= 1)
      fprintf(t->out, " %10s",
              r->estimated ? ERROR_COLUMN[k].estimated_heading : ERROR_COLUMN[k].heading);
    if (levels >= 2)
      fprintf(t->out, " %5s", "EOC");
  }
  fprintf(t->out, " %6s %6s %8s", "solves", "GMRES", "seconds");
  for (int k = 0; k < t->study->probes; k++) {
    const Probe *probe = &t->study->probe[k];
    fprintf(t->out, " %*s%s)", probe_width(probe) - (int)strlen(probe->text) - 1, "u(",
            probe->text);
  }
  fputc('\n', t->out);
}

static void print_error(FILE *out, double value) {
  if (isnan(value))
    fprintf(out, " %10s", "-");
  else
    fprintf(out, " %10.3e", value);
}

static void print_order(FILE *out, double order) {
  if (isnan(order))
    fprintf(out, " %5s", "-");
  else
    fprintf(out, " %5.2f", order);
}

void study_table_row(const Result *r, const nvfem_level *l, void *table) {
  StudyTable *t = table;
  const int level = (int)(l - r->level);
  if (fixed_point_fate(&r->solution) && !t->told_of_newton) {
    fprintf(stderr, "nvfem: the fixed point %s with %d unknowns, so Newton's method took over\n",
            fixed_point_fate(&r->solution), l->dofs);
    t->told_of_newton = true;
  }
  if (level == 0) {
    print_title(t, r);
    print_heading(t, r);
  }
  if (r->adaptive)
    fprintf(t->out, "%9d %9d", l->dofs, l->cells);
  else
    fprintf(t->out, "%9d %9.3e", l->dofs, l->h);
  for (int k = 0; k < COUNT(ERROR_COLUMN); k++) {
    const ErrorKind kind = ERROR_COLUMN[k].kind;
    const int levels = levels_with(t->study, r, kind);
    const double value = level_error(l, kind), order = result_eoc(r, level, kind);
    if (levels >= 1)
      print_error(t->out, value);
    if (levels >= 2)
      print_order(t->out, order);
  }
  fprintf(t->out, " %6d %6d %8.2f", l->steps, l->iterations, l->seconds);
  for (int k = 0; k < t->study->probes; k++)
    fprintf(t->out, " %*.10g", probe_width(&t->study->probe[k]), r->probed[level][k]);
  fputc('\n', t->out);
  fflush(t->out);
}

/* The EOCs of adaptive refinement scatter, so a line gives the orders over many levels. */
static void print_fitted_orders(const StudyTable *t, const Result *r) {
  bool any = false;
  for (int k = 0; k < COUNT(ERROR_COLUMN); k++) {
    const double order = result_fitted_order(r, ERROR_COLUMN[k].kind);
    if (isnan(order) || levels_with(t->study, r, ERROR_COLUMN[k].kind) == 0)
      continue;
    if (!any)
      fprintf(t->out, "orders in dofs^(-1/%d), fitted to the last levels:", r->dim);
    fprintf(t->out, "%s %s %.2f", any ? "," : "", ERROR_COLUMN[k].heading, order);
    any = true;
  }
  if (any)
    fputc('\n', t->out);
}

void study_table_end(const StudyTable *t, const Result *r) {
  const nvfem_level *l = &r->level[r->levels - 1];
  if (r->adaptive)
    print_fitted_orders(t, r);
  /* Print enough digits to show six of the range, even if u holds a large constant. */
  const double size = fmax(fabs(l->u_min), fabs(l->u_max)), range = l->u_max - l->u_min;
  const int digits = range > 0 ? (int)fmin(6.5 + log10(size / range), 15) : 6;
  fprintf(t->out, "u ranges from %.*g to %.*g at the nodes; its L2 norm is %.6g\n", digits,
          l->u_min, digits, l->u_max, l->u_norm);
  if (r->solution.is_shifted)
    fprintf(t->out,
            "there is no Dirichlet part, so the mean of u is fixed at %s; the data are compatible "
            "with f %c %.3g in the place of f\n",
            r->estimated ? "0" : "that of exact", r->solution.shift > 0 ? '-' : '+',
            fabs(r->solution.shift));
  fflush(t->out);
}
