/* The shapes of cells, and which of them meet. */
#include "mesh/mesh.h"

#include "mesh/jacobian.h"
#include <math.h>
#include <stdio.h>

Frame mesh_frame(const Mesh *mesh, Index cell) {
  double vertex[3][4] = {{0}};
  for (int k = 0; k <= mesh->dim; k++)
    for (int a = 0; a < MIN(mesh->dim, 3); a++)
      vertex[a][k] = mesh_corner(mesh, cell, k)[a];
  /* Barycentric coordinate r + 1 is reference coordinate r, and all of them add up to 1. */
  double inverse[3 * 3] = {0};
  Frame frame = {.det = jacobian_invert((const double *)vertex, MIN(mesh->dim, 3), 1, inverse)};
  for (int r = 0; r < 3; r++)
    for (int a = 0; a < 3; a++) {
      frame.gradient[r + 1][a] = inverse[3 * r + a];
      frame.gradient[0][a] -= inverse[3 * r + a];
    }
  return frame;
}

/* The height over the facet opposite vertex k is 1 / |grad lambda_k|. */
double frame_height(const Frame *frame) {
  double steepest = 0;
  for (int k = 0; k < 4; k++)
    steepest = fmax(steepest, length_of(frame->gradient[k]));
  return 1 / steepest;
}

double mesh_barycentric(const Mesh *mesh, Index cell, const Frame *frame, const double *x,
                        double barycentric[4]) {
  const double *origin = mesh_corner(mesh, cell, 0);
  double least = INFINITY;
  barycentric[0] = 1;
  for (int k = 1; k <= mesh->dim; k++) {
    barycentric[k] = 0;
    for (int a = 0; a < MIN(mesh->dim, 3); a++)
      barycentric[k] += frame->gradient[k][a] * (x[a] - origin[a]);
    barycentric[0] -= barycentric[k];
    least = MIN(least, barycentric[k]);
  }
  return MIN(least, barycentric[0]);
}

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
  return mesh->coarse || depth >= -CELL_SLACK ? cell : -1;
}

Box mesh_cell_bounds(const Mesh *mesh, Index cell) {
  Box box = box_at(mesh->dim, mesh_corner(mesh, cell, 0));
  for (int k = 1; k <= mesh->dim; k++)
    box_include(&box, mesh->dim, mesh_corner(mesh, cell, k));
  return box;
}

Box mesh_bounds(const Mesh *mesh) {
  while (mesh->coarse) /* which has the same bounds, and fewer vertices */
    mesh = mesh->coarse;
  Box box = box_at(mesh->dim, mesh->x);
  for (Index v = 1; v < mesh->vertices; v++)
    box_include(&box, mesh->dim, mesh->x + v * mesh->dim);
  return box;
}

const char *point_text(int dim, const double *x, char text[80]) {
  int length = 0;
  for (int a = 0; a < dim; a++)
    length += snprintf(text + length, 26, "%s%.6g", a ? ", " : "(", x[a]);
  snprintf(text + length, 2, ")");
  return text;
}

static inline double squared_diameter(const Mesh *mesh, Index cell, int skipped) {
  double longest = 0;
  for (int i = 1; i <= mesh->dim; i++)
    for (int j = 0; j < i; j++) {
      const double *p = mesh_corner(mesh, cell, i), *q = mesh_corner(mesh, cell, j);
      double sum = 0;
      for (int a = 0; a < mesh->dim && i != skipped && j != skipped; a++)
        sum += (p[a] - q[a]) * (p[a] - q[a]);
      longest = MAX(longest, sum);
    }
  return longest;
}

double mesh_diameter(const Mesh *mesh, Index cell, int skipped) {
  return sqrt(squared_diameter(mesh, cell, skipped));
}

double mesh_size(const Mesh *mesh) {
  double longest = 0;
#pragma omp parallel for reduction(max : longest) if (mesh->cells > PIECE)
  for (Index c = 0; c < mesh->cells; c++) {
    const double size = squared_diameter(mesh, c, -1);
    longest = MAX(longest, size);
  }
  return sqrt(longest);
}

static Index across(const Mesh *mesh, const Sparse *cells_at, Index cell, int facet) {
  const int corners = mesh->dim + 1;
  const Index *own = mesh->cell + cell * corners, v = own[facet == 0];
  for (Index e = cells_at->start[v]; e < cells_at->start[v + 1]; e++) {
    const Index other = cells_at->column[e];
    int shared = 0;
    for (int i = 0; i < corners; i++)
      for (int j = 0; j < corners; j++)
        shared += i != facet && own[i] == mesh->cell[other * corners + j];
    if (other != cell && shared == mesh->dim)
      return other;
  }
  return cell;
}

Status mesh_neighbours(Pool *pool, const Mesh *mesh, Sparse *neighbours, Error *error) {
  SCOPED Pool work = {0};
  const int corners = mesh->dim + 1;
  Sparse cells_at;
  Index *list;
  TRY(sparse_incident(&work, mesh->cells, mesh->vertices, corners, mesh->cell, &cells_at, error));
  TRY(NEW(pool, list, mesh->cells * (corners + 1)));
  PARALLEL_FOR(mesh->cells)
  for (Index c = 0; c < mesh->cells; c++)
    for (int k = 0; k <= corners; k++)
      list[c * (corners + 1) + k] = k < corners ? across(mesh, &cells_at, c, k) : c;
  return sparse_incidence(pool, mesh->cells, mesh->cells, corners + 1, list, neighbours, error);
}
