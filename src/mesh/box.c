#include "base/parallel.h"
#include "mesh/mesh.h"

/* Each simplex of a cube is a path along its edges that takes the axes in one of these orders.
 * The first dim! serve in dimension dim. */
static const int ORDERS[6][3] = {{0, 1, 2}, {1, 0, 2}, {0, 2, 1}, {1, 2, 0}, {2, 0, 1}, {2, 1, 0}};

Status mesh_box(Pool *pool, int dim, Box box, Index n, Mesh **mesh, Error *error) {
  if (n % 2 == 0) {
    TRY(mesh_box(pool, dim, box, n / 2, mesh, error));
    return mesh_refine(pool, *mesh, mesh, error);
  }
  Index stride[4] = {1}, cubes = 1;
  int paths = 1;
  for (int a = 0; a < dim; a++) {
    stride[a + 1] = stride[a] * (n + 1);
    cubes *= n;
    paths *= a + 1;
  }
  Mesh *m;
  TRY(NEW(pool, m, 1));
  *m = (Mesh){dim, stride[dim], cubes * paths, .n = n};
  TRY(NEW(pool, m->x, m->vertices * dim));
  TRY(NEW(pool, m->cell, m->cells * (dim + 1)));
  TRY(NEW(pool, m->boundary, m->cells));
  PARALLEL_FOR(m->vertices)
  for (Index v = 0; v < m->vertices; v++)
    for (int a = 0; a < dim; a++) {
      const double t = (double)(v / stride[a] % (n + 1)) / n;
      m->x[v * dim + a] = (1 - t) * box.low[a] + t * box.high[a];
    }
  PARALLEL_FOR(cubes)
  for (Index cube = 0; cube < cubes; cube++) {
    const Index at[3] = {cube % n, cube / n % n, cube / n / n};
    for (int path = 0; path < paths; path++) {
      const Index c = cube * paths + path;
      const int *order = ORDERS[path];
      Index *vertex = m->cell + c * (dim + 1);
      vertex[0] = at[0] + at[1] * stride[1] + at[2] * stride[2];
      for (int k = 0; k < dim; k++)
        vertex[k + 1] = vertex[k] + stride[order[k]];
      /* Only the facets opposite the ends of the path lie in a face of the cube. */
      m->boundary[c] = (uint8_t)((at[order[0]] == n - 1) | (at[order[dim - 1]] == 0) << dim);
    }
  }
  *mesh = m;
  return NVFEM_OK;
}
