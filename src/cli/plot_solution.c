/* Pictures of a solution. */
#include "cli/plot.h"

#include "cli/gnuplot.h"
#include "fem/sample.h"
#include <math.h>

enum { CURVE_POINTS = 2000, PIXELS = 700, CUT_PIXELS = 400 };

static const char AXIS[] = "xyz";

void plot_title(FILE *script, const char *command, const Result *r, const char *rest) {
  fprintf(script, "%s title ", command);
  gnuplot_quote(script, r->problem);
  fprintf(script, " . ': %s, P%d%s' noenhanced\n", r->method, r->degree, rest);
}

/* The range of the nodal values, widened where u is constant up to the solver's tolerance. */
static void value_range(const Solution *s, double *low, double *high) {
  *low = *high = s->u[0];
  for (Index i = 1; i < s->space.dofs; i++) {
    *low = fmin(*low, s->u[i]);
    *high = fmax(*high, s->u[i]);
  }
  if (*high - *low <= 1e-7 * fabs(*high)) {
    const double margin = *high == 0 ? 1 : 0.1 * fabs(*high);
    *low -= margin;
    *high += margin;
  }
}

static Status draw_curve(FILE *script, const Solution *s, Box box, Error *error) {
  SCOPED Pool work = {0};
  const Grid grid = {
      {box.low[0]}, {(box.high[0] - box.low[0]) / (CURVE_POINTS - 1)}, {CURVE_POINTS, 1, 1}};
  double *values, low, high;
  NEW(&work, values, CURVE_POINTS);
  sample_grid(&s->space, s->u, &grid, values);
  value_range(s, &low, &high);
  fprintf(script,
          "set xlabel 'x'\nset ylabel 'u'\nset grid\n"
          "plot [%.17g:%.17g] [*<%.17g:%.17g<*] '-' with lines lw 2 lc '#0072b2' notitle\n",
          box.low[0], box.high[0], low, high);
  for (int i = 0; i < CURVE_POINTS; i++)
    fprintf(script, "%.17g %.17g\n", grid.first[0] + i * grid.step[0], values[i]);
  fputs("e\n", script);
  return NVFEM_OK;
}

/* A colour map of the plane on which coordinate `normal` is `level`. It is sampled at the centres
 * of pixels, so the size of the picture does not grow with the mesh. */
static Status draw_plane(FILE *script, const Solution *s, Box box, int normal, double level,
                         int pixels, Error *error) {
  SCOPED Pool work = {0};
  const int a = normal == 0, b = normal == 2 ? 1 : 2;
  Grid grid;
  for (int k = 0; k < 3; k++) {
    grid.count[k] = k == normal ? 1 : pixels;
    grid.step[k] = (box.high[k] - box.low[k]) / pixels;
    grid.first[k] = k == normal ? level : box.low[k] + grid.step[k] / 2;
  }
  double *values;
  NEW(&work, values, pixels * pixels);
  sample_grid(&s->space, s->u, &grid, values);
  const bool to_scale = fabs(log(grid.step[a] / grid.step[b])) < log(8);
  fprintf(script,
          "set xlabel '%c'\nset ylabel '%c'\nset size ratio %d\n"
          "plot [%.17g:%.17g] [%.17g:%.17g] '-' binary array=(%d,%d) format='%%float64' "
          "origin=(%.17g,%.17g) dx=%.17g dy=%.17g with image notitle\n",
          AXIS[a], AXIS[b], to_scale ? -1 : 1, box.low[a], box.high[a], box.low[b], box.high[b],
          pixels, pixels, grid.first[a], grid.first[b], grid.step[a], grid.step[b]);
  fwrite(values, sizeof *values, (size_t)pixels * (size_t)pixels, script);
  fputc('\n', script);
  return NVFEM_OK;
}

/* A node where |u| is large and the middle is near: cuts through the middle itself may miss the
 * domain, or show only the zeros of an odd solution. */
static const double *telling_node(const Solution *s, Box box) {
  const double *best = s->space.lattice.x;
  double most = 0;
  for (Index i = 0; i < s->space.dofs; i++) {
    const double *x = s->space.lattice.x + 3 * i;
    double score = fabs(s->u[i]);
    for (int a = 0; a < 3; a++) {
      const double t = (x[a] - box.low[a]) / (box.high[a] - box.low[a]);
      score *= t * (1 - t);
    }
    if (score > most) {
      most = score;
      best = x;
    }
  }
  return best;
}

static Status draw_cuts(FILE *script, const Solution *s, Box box, Error *error) {
  const double *x = telling_node(s, box);
  fputs("set colorbox user origin 0.92,0.17 size 0.015,0.62\n"
        "set tmargin at screen 0.79\nset bmargin at screen 0.17\n",
        script);
  for (int k = 0; k < 3; k++) {
    const int normal = 2 - k;
    fprintf(script, "set lmargin at screen %g\nset rmargin at screen %g\nset title '%c = %.4g'\n",
            0.08 + 0.3 * k, 0.3 + 0.3 * k, AXIS[normal], x[normal]);
    TRY(draw_plane(script, s, box, normal, x[normal], CUT_PIXELS, error));
    fputs("unset colorbox\n", script);
  }
  fputs("unset multiplot\n", script);
  return NVFEM_OK;
}

Status plot_solution(const Result *r, const char *path, FILE *picture, Error *error) {
  static const double SIZE[3][2] = {{6, 4}, {6, 5}, {11, 4}};
  SCOPED Pool work = {0};
  const Solution *s = &r->solution;
  const Box box = mesh_bounds(s->space.mesh);
  FILE *script;
  char *size;
  double low, high;
  value_range(s, &low, &high);
  TRY(gnuplot_begin(&work, path, SIZE[r->dim - 1][0], SIZE[r->dim - 1][1], &script, error));
  TRY(pool_print(&work, &size, error, ", %d unknowns", s->space.dofs));
  fprintf(script,
          "set zero 0\nset tics out nomirror\nset cblabel 'u' norotate\nset cbrange [%.17g:%.17g]\n"
          "set palette defined (0 '#440154', 1 '#3b528b', 2 '#21918c', 3 '#5ec962', 4 '#fde725')\n",
          low, high);
  plot_title(script, r->dim == 3 ? "set multiplot" : "set", r, size);
  TRY(r->dim == 1   ? draw_curve(script, s, box, error)
      : r->dim == 2 ? draw_plane(script, s, box, 2, 0, PIXELS, error)
                    : draw_cuts(script, s, box, error));
  return gnuplot_run(script, picture, error);
}
