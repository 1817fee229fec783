#include "fem/sample.h"

#include "fem/element.h"
#include <math.h>

/* How far outside a cell a point may be, relative to its size, for rounding to leave no gaps. */
static const double SLACK = 1e-9;

/* The grid's indices within the cell's bounding box. Returns whether there are any. */
static bool cover(const Mesh *mesh, Index cell, const Grid *grid, int begin[3], int end[3]) {
  for (int a = 0; a < mesh->dim; a++) {
    double low = INFINITY, high = -INFINITY;
    for (int k = 0; k <= mesh->dim; k++) {
      low = fmin(low, mesh_corner(mesh, cell, k)[a] - grid->first[a]);
      high = fmax(high, mesh_corner(mesh, cell, k)[a] - grid->first[a]);
    }
    const double step = grid->count[a] > 1 ? grid->step[a] : high - low;
    const double margin = SLACK * (high - low);
    begin[a] = (int)fmin(fmax(ceil((low - margin) / step), 0), grid->count[a]);
    end[a] = (int)fmin(fmax(floor((high + margin) / step) + 1, 0), grid->count[a]);
    if (begin[a] >= end[a])
      return false;
  }
  return true;
}

typedef struct {
  const Space *space;
  const double *u;
  int node[MAX_LOCAL][MAX_DEGREE];
  Index cell;
  Frame frame;
} Sampler;

/* Sets *value if the grid point is in the sampler's cell. */
static void sample_point(const Sampler *s, const Grid *grid, const int at[3], double *value) {
  const Space *space = s->space;
  const double *origin = mesh_corner(space->mesh, s->cell, 0);
  double barycentric[4] = {1};
  for (int k = 0; k < space->dim; k++) {
    for (int a = 0; a < MIN(space->dim, 3); a++)
      barycentric[k + 1] +=
          s->frame.gradient[k + 1][a] * (grid->first[a] - origin[a] + at[a] * grid->step[a]);
    barycentric[0] -= barycentric[k + 1];
  }
  for (int k = 0; k <= space->dim; k++)
    if (barycentric[k] < -SLACK)
      return;
  *value = 0;
  for (int i = 0; i < space->local; i++)
    *value += s->u[space->lattice.cell[s->cell * space->local + i]] *
              element_basis(space->degree, s->node[i], barycentric, &s->frame).value;
}

void sample_grid(const Space *space, const double *u, const Grid *grid, double *values) {
  const int *count = grid->count;
  Sampler s = {.space = space, .u = u};
  lattice_local(space->dim, space->degree, s.node);
  for (int i = 0; i < count[0] * count[1] * count[2]; i++)
    values[i] = NAN;
  for (; s.cell < space->mesh->cells; s.cell++) {
    int begin[3] = {0, 0, 0}, end[3] = {1, 1, 1};
    if (!cover(space->mesh, s.cell, grid, begin, end))
      continue;
    s.frame = mesh_frame(space->mesh, s.cell);
    for (int k = begin[2]; k < end[2]; k++)
      for (int j = begin[1]; j < end[1]; j++)
        for (int i = begin[0]; i < end[0]; i++)
          sample_point(&s, grid, (int[]){i, j, k}, &values[(k * count[1] + j) * count[0] + i]);
  }
}
