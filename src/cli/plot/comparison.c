/* The picture of a comparison. */
#include "cli/plot/plot.h"

#include "cli/plot/gnuplot.h"
#include "compare/series_size.h"
#include <math.h>
#include <string.h>

typedef enum { UNKNOWNS, SECONDS, MESH_SIZE, AXES } Axis;

/* Finds the point of mesh k, and says whether logarithmic axes can show it. */
static bool is_shown(const Series *s, int k, Axis axis, Norm norm, double xy[2]) {
  const Sample *at = &s->sample[k];
  const double h =
      isnan(series_h(s, k)) && s->size == COLUMN_CELLS ? series_size(s, k) : series_h(s, k);
  const double x[AXES] = {
      [UNKNOWNS] = at->mesh[COLUMN_DOFS], [SECONDS] = at->seconds, [MESH_SIZE] = h};
  xy[0] = x[axis];
  xy[1] = at->error[norm];
  return xy[0] > 0 && xy[1] > 0 && isfinite(xy[1]);
}

/* A colour and a marker for each method, and a dash for each degree. Outside results are dark. */
static void print_style(FILE *script, const Comparison *c, const Entry *e) {
  const Series *s = &e->series;
  int k = 0;
  while (k < METHOD_COUNT && (e->outside || strcmp(s->method, METHODS[k].name) != 0))
    k++;
  for (const Entry *before = c->entry; e->outside && before < e; before++)
    k += before->outside && strcmp(before->series.method, before[1].series.method) != 0;
  if (k >= STYLES)
    k = METHOD_COUNT + k % (STYLES - METHOD_COUNT);
  gnuplot_style(script, k, s->degree ? (s->degree - 1) % 5 + 1 : 1);
  fputs(" title ", script);
  gnuplot_quote(script, s->method);
  if (s->degree)
    fprintf(script, " . ', P%d'", s->degree);
}

static void draw_panel(FILE *script, const Comparison *c, Axis axis) {
  static const char *const LABEL[AXES] = {"unknowns", "seconds", "h"};
  double low[2] = {INFINITY, INFINITY}, high[2] = {0, 0}, xy[2];
  for (int k = 0; k < c->count; k++) {
    const Series *s = &c->entry[k].series;
    fprintf(script, "$D%d << END\n", k);
    for (int i = 0; i < s->count; i++) {
      if (!is_shown(s, i, axis, c->norm, xy))
        continue;
      fprintf(script, "%.17g %.17g\n", xy[0], xy[1]);
      for (int a = 0; a < 2; a++) {
        low[a] = fmin(low[a], xy[a]);
        high[a] = fmax(high[a], xy[a]);
      }
    }
    fputs("NaN NaN\nEND\n", script);
  }
  if (high[0] == 0)
    low[0] = low[1] = high[0] = high[1] = 1;
  fprintf(script, "set xlabel '%s'\nplot [1e%.0f:1e%.0f] [1e%.0f:1e%.0f] NaN notitle", LABEL[axis],
          floor(log10(low[0])), floor(log10(high[0])) + 1, floor(log10(low[1])),
          floor(log10(high[1])) + 1);
  for (int k = 0; k < c->count; k++) {
    const Series *s = &c->entry[k].series;
    bool any = false;
    for (int i = 0; i < s->count; i++)
      any |= is_shown(s, i, axis, c->norm, xy);
    if (s->column[c->norm].heading) {
      fprintf(script, any ? ", $D%d" : ", keyentry", k);
      print_style(script, c, &c->entry[k]);
    }
  }
  fputc('\n', script);
}

Status plot_comparison(const Comparison *c, const char *path, FILE *picture, Error *error) {
  static const char *const ERROR_NAME[NORMS] = {"L2", "H1", "broken H2"};
  const double panel = 4.2, key = 2.2, row_height = 3.8; /* inches */
  SCOPED Pool work = {0};
  int rows = 0, panels = MESH_SIZE; /* h gets a panel only if some results have no dofs */
  for (int first = 0; first < c->count; first += comparison_part(c, first).count)
    rows++;
  for (const Entry *e = c->entry; e < c->entry + c->count; e++)
    if (e->series.count && isnan(e->series.sample->mesh[COLUMN_DOFS]))
      panels = AXES;
  const double width = panels * panel + key;
  FILE *script;
  TRY(gnuplot_begin(&work, path, width, rows * row_height, &script, error));
  fprintf(script,
          "set zero 0\nset logscale xy\nset format xy '%%.0e'\nunset mxtics\nset grid\n"
          "set ylabel '%s error'\nset multiplot\n",
          ERROR_NAME[c->norm]);
  for (int first = 0, row = rows - 1; first < c->count; row--) {
    const Comparison part = comparison_part(c, first);
    fprintf(script, "set bmargin screen %g\nset tmargin screen %g\nunset key\nset title ",
            (row + 0.16) / rows, (row + 0.88) / rows);
    gnuplot_quote(script, part.entry->problem->name);
    for (int k = 0; k < panels; k++) {
      fprintf(script, "\nset lmargin screen %g\nset rmargin screen %g\n", (k * panel + 1) / width,
              ((k + 1) * panel - 0.2) / width);
      if (k == panels - 1)
        fprintf(script, "set key at screen %g, %g top left Left reverse\n", 1 - key / width,
                (row + 0.88) / rows);
      draw_panel(script, &part, (Axis)k);
    }
    first += part.count;
  }
  fputs("unset multiplot\n", script);
  return gnuplot_run(script, picture, error);
}
