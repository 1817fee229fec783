/* The picture of a study's errors. */
#include "cli/plot/plot.h"

#include "cli/plot/gnuplot.h"
#include <math.h>

static const struct {
  ErrorKind kind;
  const char *name;
  int style, dash; /* as gnuplot_style takes them */
} CURVE[] = {{H2_ERROR, "H2", 4, 5},
             {HESSIAN_ERROR, "Hessian", 5, 4},
             {H1_ERROR, "H1", 2, 2},
             {MAX_ERROR, "max", 3, 3},
             {L2_ERROR, "L2", 0, 1}};

Status plot_rates(const Result *r, const char *path, FILE *picture, Error *error) {
  SCOPED Pool work = {0};
  const nvfem_level *last = &r->level[r->levels - 1];
  FILE *script;
  TRY(gnuplot_begin(&work, path, 7.5, 4.5, &script, error));
  plot_title(script, "set", r, r->estimated ? ", estimated rates" : "");
  double low = INFINITY, high = 0;
  for (int k = 0; k < COUNT(CURVE); k++) {
    fprintf(script, "$%s << END\n", CURVE[k].name);
    for (const nvfem_level *l = r->level; l <= last; l++) {
      const double value = level_error(l, CURVE[k].kind);
      if (!(value > 0))
        continue;
      fprintf(script, "%.17g %.17g\n", l->h, value);
      low = fmin(low, value);
      high = fmax(high, value);
    }
    fputs("END\n", script);
  }
  if (high == 0) {
    fputs("set label 'Every error is zero' at graph 0.5,0.5 center\n", script);
    low = high = 1;
  }
  fputs("set logscale xy\nset xtics (", script);
  for (int k = 0; k < r->levels; k += 1 + r->levels / 8)
    fprintf(script, "%s'%.2g' %.17g", k ? ", " : "", r->level[k].h, r->level[k].h);
  fprintf(script,
          ")\nset zero 0\nset format y '%%.0e'\nset grid\nset key outside Left reverse\nset xlabel "
          "'h'\n"
          "set ylabel '%s'\nplot [%.17g:%.17g] [1e%.0f:1e%.0f] NaN notitle",
          r->estimated ? "difference from the level before" : "error", last->h / 1.3,
          r->level[0].h * 1.3, floor(log10(low)), floor(log10(high)) + 1);
  for (int k = 0; k < COUNT(CURVE); k++) {
    const double rate = result_eoc(r, r->levels - 1, CURVE[k].kind);
    if (!(level_error(last, CURVE[k].kind) > 0))
      continue;
    fprintf(script, ", $%s", CURVE[k].name);
    gnuplot_style(script, CURVE[k].style, CURVE[k].dash);
    fprintf(script, " title '%s", CURVE[k].name);
    if (!isnan(rate))
      fprintf(script, ", rate %.2f", rate);
    fputc('\'', script);
  }
  fputc('\n', script);
  return gnuplot_run(script, picture, error);
}
