/* Finds the cell that holds a point: among all cells of the coarsest mesh, and then on each finer
 * mesh among the children of the cell that was found. */
#include "mesh/mesh.h"

#include <math.h>

/* Among the cells of `range`, finds the one in which x lies deepest, or least far outside. */
static Index deepest_cell(const Mesh *mesh, Range range, const double *x, double *depth) {
  Index best = range.begin;
  *depth = -INFINITY;
  for (Index cell = range.begin; cell < range.end; cell++) {
    const Frame frame = mesh_frame(mesh, cell);
    double barycentric[4];
    const double least = mesh_barycentric(mesh, cell, &frame, x, barycentric);
    if (least > *depth) {
      *depth = least;
      best = cell;
    }
  }
  return best;
}

/* The first cell whose parent is `parent` or a later one, by bisection. */
static Index first_child(const Mesh *mesh, Index parent) {
  Range range = {0, mesh->cells};
  while (range.begin < range.end) {
    const Index middle = range.begin + (range.end - range.begin) / 2;
    if (mesh->parent[middle] < parent)
      range.begin = middle + 1;
    else
      range.end = middle;
  }
  return range.begin;
}

Index mesh_locate(const Mesh *mesh, const double *x, double barycentric[4]) {
  Range candidates = {0, mesh->cells};
  double depth;
  if (mesh->coarse) {
    const Index parent = mesh_locate(mesh->coarse, x, barycentric);
    if (parent < 0)
      return -1;
    candidates = (Range){first_child(mesh, parent), first_child(mesh, parent + 1)};
  }
  const Index cell = deepest_cell(mesh, candidates, x, &depth);
  const Frame frame = mesh_frame(mesh, cell);
  mesh_barycentric(mesh, cell, &frame, x, barycentric);
  for (int k = 0; k <= mesh->dim; k++)
    if (!isfinite(barycentric[k]))
      return -1;
  /* The coarsest mesh alone decides whether the point is inside. */
  const bool inside = mesh->coarse || depth >= -CELL_SLACK;
  return inside ? cell : -1;
}
