#include "fem/sample.h"

#include "fem/element.h"
#include <math.h>

/* Finds the range of the grid's indices, along each axis, that lies in the cell's bounding box.
 * Returns whether any point does. */
static bool cover(const Mesh *mesh, Index cell, const Grid *grid, int begin[3], int end[3]) {
  const Box box = mesh_cell_bounds(mesh, cell);
  for (int a = 0; a < MIN(mesh->dim, 3); a++) {
    const double low = box.low[a] - grid->first[a], high = box.high[a] - grid->first[a];
    const double step = grid->count[a] > 1 ? grid->step[a] : high - low;
    const double margin = CELL_SLACK * (high - low);
    begin[a] = (int)fmin(fmax(ceil((low - margin) / step), 0), grid->count[a]);
    end[a] = (int)fmin(fmax(floor((high + margin) / step) + 1, 0), grid->count[a]);
    if (begin[a] >= end[a])
      return false;
  }
  return true;
}

/* The value of u at the point of a cell that has these barycentric coordinates. */
static double value_in(const Space *space, const double *u, Index cell, const double *barycentric) {
  const Index *dof = space->lattice.cell + cell * space->local;
  int node[MAX_LOCAL][MAX_DEGREE];
  lattice_local(space->dim, space->degree, node);
  double change = 0;
  for (int i = 1; i < space->local; i++)
    change += (u[dof[i]] - u[dof[0]]) *
              element_basis(space->degree, node[i], barycentric, &REFERENCE).value;
  return u[dof[0]] + change;
}

/* Sets the values at those grid points from `begin` to `end` that lie in the cell. */
static void sample_cell(const Space *space, const double *u, Index cell, const Grid *grid,
                        const int begin[3], const int end[3], double *values) {
  const Frame frame = mesh_frame(space->mesh, cell);
  for (int k = begin[2]; k < end[2]; k++)
    for (int j = begin[1]; j < end[1]; j++)
      for (int i = begin[0]; i < end[0]; i++) {
        const double x[3] = {grid->first[0] + i * grid->step[0], grid->first[1] + j * grid->step[1],
                             grid->first[2] + k * grid->step[2]};
        double barycentric[4] = {0};
        if (mesh_barycentric(space->mesh, cell, &frame, x, barycentric) >= -CELL_SLACK)
          values[(k * grid->count[1] + j) * grid->count[0] + i] =
              value_in(space, u, cell, barycentric);
      }
}

void sample_grid(const Space *space, const double *u, const Grid *grid, double *values) {
  for (int i = 0; i < grid->count[0] * grid->count[1] * grid->count[2]; i++)
    values[i] = NAN;
  for (Index cell = 0; cell < space->mesh->cells; cell++) {
    int begin[3] = {0, 0, 0}, end[3] = {1, 1, 1};
    if (cover(space->mesh, cell, grid, begin, end))
      sample_cell(space, u, cell, grid, begin, end, values);
  }
}

double sample_point(const Space *space, const double *u, const double *x) {
  double barycentric[4] = {0};
  const Index cell = mesh_locate(space->mesh, x, barycentric);
  return cell < 0 ? NAN : value_in(space, u, cell, barycentric);
}
