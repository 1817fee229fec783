/* The maximum of a function of one or two controls, each from 0 to 1.
 *
 * A grid finds the hills, and each of the highest is climbed. A step of the climb fits a quadratic
 * to a stencil round the best point so far, and tries that model's maximum too. So it converges
 * fast on a smooth hill, and where the model is of no use, as at a kink, it is a pattern search. */
#include "formula/search.h"

#include "base/parallel.h"
#include <float.h>
#include <math.h>

/* The points of the grid along the one control, or along each of two; and the hills to climb. */
enum { LINE_POINTS = 48, SIDE_POINTS = 16, HILLS = 4, MAX_CLIMBING_STEPS = 80 };

/* Two points along each control, one diagonal point, and the maximum of the model. */
enum { DIAGONAL = 4, TRIAL, STENCIL_POINTS };

/* The points that are searched at once. It keeps the grid's values small enough for the stack. */
enum { GROUP = LANES };

typedef struct {
  double t[2], value;
} Point;

typedef struct {
  const Registers *inner;
  int start;          /* the first point of the group, within the registers */
  int controls;       /* 1 or 2 */
  double *control[2]; /* the registers of the group */
} Objective;

/* Sets the values of one point for each member of the group. A NaN counts as the lowest value. */
static void evaluate(const Objective *f, Point point[GROUP]) {
  for (int a = 0; a < f->controls; a++)
    for (int i = 0; i < GROUP; i++)
      f->control[a][i] = point[i].t[a];
  registers_run_varying(f->inner, f->start, GROUP);
  const double *value = registers_output(f->inner, 0) + f->start;
  for (int i = 0; i < GROUP; i++)
    point[i].value = isnan(value[i]) ? -INFINITY : value[i];
}

/* The values at the centres of the cells of a grid. It leaves out the bounds, where one control
 * often has no effect, as the angle has at the radius 0. */
typedef struct {
  int size[2];
  double value[SIDE_POINTS * SIDE_POINTS][GROUP];
} Grid;

static Point grid_point(const Grid *grid, int k) {
  const int column = k % grid->size[0], row = k / grid->size[0];
  return (Point){.t = {(column + 0.5) / grid->size[0], (row + 0.5) / grid->size[1]}};
}

static void fill_grid(const Objective *f, Grid *grid) {
  grid->size[0] = f->controls == 1 ? LINE_POINTS : SIDE_POINTS;
  grid->size[1] = f->controls == 1 ? 1 : SIDE_POINTS;
  for (int k = 0; k < grid->size[0] * grid->size[1]; k++) {
    const Point place = grid_point(grid, k);
    Point point[GROUP];
    for (int i = 0; i < GROUP; i++)
      point[i] = place;
    evaluate(f, point);
    for (int i = 0; i < GROUP; i++)
      grid->value[k][i] = point[i].value;
  }
}

/* Sets around[i] to the highest value of member i at the neighbours of grid point k. Of equal
 * points only the first is to count as a hilltop, so an equal neighbour before k gives infinity. */
static void highest_neighbours(const Grid *grid, int k, double around[GROUP]) {
  const int column = k % grid->size[0], row = k / grid->size[0];
  for (int i = 0; i < GROUP; i++)
    around[i] = -INFINITY;
  for (int r = MAX(row - 1, 0); r <= MIN(row + 1, grid->size[1] - 1); r++)
    for (int c = MAX(column - 1, 0); c <= MIN(column + 1, grid->size[0] - 1); c++) {
      const int other = r * grid->size[0] + c;
      for (int i = 0; i < GROUP; i++) {
        const double value = grid->value[other][i];
        around[i] = other < k && value == grid->value[k][i] ? INFINITY : MAX(around[i], value);
      }
    }
}

/* The highest hilltops of one member, in descending order. */
typedef struct {
  int count;
  Point top[HILLS];
} Hills;

static void add_hill(Hills *hills, Point top) {
  if (hills->count == HILLS && top.value <= hills->top[HILLS - 1].value)
    return;
  int place = MIN(hills->count, HILLS - 1);
  while (place > 0 && hills->top[place - 1].value < top.value) {
    hills->top[place] = hills->top[place - 1];
    place--;
  }
  hills->top[place] = top;
  hills->count = MIN(hills->count + 1, HILLS);
}

static void find_hills(const Grid *grid, Hills hills[GROUP]) {
  for (int k = 0; k < grid->size[0] * grid->size[1]; k++) {
    Point point = grid_point(grid, k);
    double around[GROUP];
    highest_neighbours(grid, k, around);
    for (int i = 0; i < GROUP; i++) {
      point.value = grid->value[k][i];
      if (point.value >= around[i])
        add_hill(&hills[i], point);
    }
  }
}

typedef struct {
  Point best;
  double radius; /* of the stencil; 0 once the climb has ended */
} Climb;

/* Point k of the stencil. Near a bound, both points along a control lie on its inner side. */
static Point stencil_point(const Climb *c, int k) {
  Point point = c->best;
  for (int a = 0; a < 2; a++) {
    const double near = point.t[a] + c->radius <= 1 ? c->radius : -c->radius;
    const bool has_room = point.t[a] - near >= 0 && point.t[a] - near <= 1;
    if (k == 2 * a || k == DIAGONAL)
      point.t[a] += near;
    else if (k == 2 * a + 1)
      point.t[a] += has_room ? -near : 2 * near;
  }
  return point;
}

/* The change of the value is about slope . d + (d . curvature d) / 2, for a step d within bounds.
 */
typedef struct {
  double slope[2], curvature[2], mixed;
  double low[2], high[2];
} Model;

static Model fit_model(const Climb *c, int controls, const Point stencil[STENCIL_POINTS]) {
  Model m = {.mixed = 0};
  double near[2] = {0};
  for (int a = 0; a < controls; a++) {
    near[a] = stencil[2 * a].t[a] - c->best.t[a];
    const double far = stencil[2 * a + 1].t[a] - c->best.t[a];
    const double near_slope = (stencil[2 * a].value - c->best.value) / near[a];
    const double far_slope = (stencil[2 * a + 1].value - c->best.value) / far;
    m.curvature[a] = 2 * (near_slope - far_slope) / (near[a] - far);
    m.slope[a] = near_slope - m.curvature[a] * near[a] / 2;
    m.low[a] = fmax(-4 * c->radius, -c->best.t[a]);
    m.high[a] = fmin(4 * c->radius, 1 - c->best.t[a]);
  }
  if (controls == 2)
    m.mixed = (stencil[DIAGONAL].value - stencil[0].value - stencil[2].value + c->best.value) /
              (near[0] * near[1]);
  return m;
}

static double model_gain(const Model *m, const double d[2]) {
  return d[0] * (m->slope[0] + m->curvature[0] * d[0] / 2 + m->mixed * d[1]) +
         d[1] * (m->slope[1] + m->curvature[1] * d[1] / 2);
}

/* Moves d into the model's bounds, and takes it for `best` if it gains more. */
static void offer(const Model *m, double d[2], double best[2]) {
  for (int a = 0; a < 2; a++)
    d[a] = MAX(m->low[a], MIN(m->high[a], d[a]));
  if (model_gain(m, d) > model_gain(m, best)) {
    best[0] = d[0];
    best[1] = d[1];
  }
}

/* The maximum of the model is at its stationary point, at that of an edge, or at a corner. */
static Point model_maximum(const Climb *c, const Model *m) {
  double best[2] = {0, 0};
  const double det = m->curvature[0] * m->curvature[1] - m->mixed * m->mixed;
  if (det > 0)
    offer(m,
          (double[]){(m->mixed * m->slope[1] - m->curvature[1] * m->slope[0]) / det,
                     (m->mixed * m->slope[0] - m->curvature[0] * m->slope[1]) / det},
          best);
  for (int free = 0; free < 2; free++)
    for (int side = 0; side < 2; side++) {
      const int held = 1 - free;
      double d[2];
      d[held] = side == 0 ? m->low[held] : m->high[held];
      const double slope = m->slope[free] + m->mixed * d[held];
      d[free] = m->curvature[free] < 0 ? -slope / m->curvature[free] : copysign(1, slope);
      offer(m, d, best);
    }
  return (Point){
      .t = {fmin(1, fmax(0, c->best.t[0] + best[0])), fmin(1, fmax(0, c->best.t[1] + best[1]))}};
}

/* Moves to the best point of the stencil, and sets the next radius. `noise` is the rounding of the
 * values, so the climb ends once the stencil shows no more than that. */
static void take_best(Climb *c, int controls, const Point stencil[STENCIL_POINTS], double noise) {
  const Point centre = c->best;
  double spread = 0;
  int winner = -1;
  for (int k = 0; k < STENCIL_POINTS; k++) {
    if (controls == 1 && k >= 2 && k != TRIAL)
      continue;
    spread = fmax(spread, fabs(stencil[k].value - centre.value));
    if (stencil[k].value > c->best.value || (k == TRIAL && stencil[k].value == c->best.value)) {
      c->best = stencil[k];
      winner = k;
    }
  }
  const double distance = fmax(fabs(c->best.t[0] - centre.t[0]), fabs(c->best.t[1] - centre.t[1]));
  if (winner == TRIAL) /* the model is good, and its next step will be shorter */
    c->radius = fmin(fmax(distance / 2, c->radius / 32), 1.0 / SIDE_POINTS);
  else if (winner < 0)
    c->radius /= 3;
  if (spread <= noise || c->radius < 10 * DBL_EPSILON)
    c->radius = 0;
}

static void climb(const Objective *f, const double noise[GROUP], Climb climbs[GROUP]) {
  for (int step = 0; step < MAX_CLIMBING_STEPS; step++) {
    Point stencil[GROUP][STENCIL_POINTS] = {0}, point[GROUP];
    bool any = false;
    for (int i = 0; i < GROUP; i++)
      any |= climbs[i].radius > 0;
    if (!any)
      return;
    for (int k = 0; k < STENCIL_POINTS; k++) {
      if (f->controls == 1 && k >= 2 && k != TRIAL)
        continue;
      for (int i = 0; i < GROUP; i++) {
        if (k == TRIAL && climbs[i].radius > 0) {
          const Model model = fit_model(&climbs[i], f->controls, stencil[i]);
          point[i] = model_maximum(&climbs[i], &model);
        } else {
          point[i] = stencil_point(&climbs[i], k);
        }
      }
      evaluate(f, point);
      for (int i = 0; i < GROUP; i++)
        stencil[i][k] = point[i];
    }
    for (int i = 0; i < GROUP; i++)
      if (climbs[i].radius > 0)
        take_best(&climbs[i], f->controls, stencil[i], noise[i]);
  }
}

/* The rounding of the values of member i, from the largest that is finite. */
static double noise_of(const Grid *grid, int i) {
  double largest = 0;
  for (int k = 0; k < grid->size[0] * grid->size[1]; k++)
    if (isfinite(grid->value[k][i]))
      largest = MAX(largest, fabs(grid->value[k][i]));
  return 8 * DBL_EPSILON * largest;
}

KERNEL static void search_group(const Objective *f, Point best[GROUP]) {
  Grid grid;
  Hills hills[GROUP] = {0};
  double noise[GROUP];
  fill_grid(f, &grid);
  find_hills(&grid, hills);
  for (int i = 0; i < GROUP; i++) {
    noise[i] = noise_of(&grid, i);
    best[i] = hills[i].top[0];
  }
  for (int k = 0; k < HILLS; k++) {
    Climb climbs[GROUP];
    for (int i = 0; i < GROUP; i++) {
      const bool exists = k < hills[i].count && isfinite(hills[i].top[k].value);
      climbs[i] =
          (Climb){.best = hills[i].top[exists ? k : 0], .radius = exists ? 0.5 / grid.size[0] : 0};
    }
    climb(f, noise, climbs);
    for (int i = 0; i < GROUP; i++)
      if (climbs[i].best.value > best[i].value)
        best[i] = climbs[i].best;
  }
}

void search_best_controls(const Registers *inner, int n, double *first) {
  for (int start = 0; start < n; start += GROUP) {
    Objective f = {.inner = inner, .start = start};
    for (int k = 0; k < MAX_CONTROLS; k++)
      if (inner->program->uses >> (VAR_CONTROL + k) & 1)
        f.control[f.controls++] = registers_input(inner, VAR_CONTROL + k) + start;
    Point best[GROUP];
    search_group(&f, best);
    for (int i = 0; i < GROUP; i++) {
      first[start + i] = best[i].t[0];
      if (f.controls == 2)
        f.control[1][i] = best[i].t[1];
    }
  }
}
