/* Which cells share a facet. */
#include "mesh/mesh.h"

/* Returns the cell across the facet opposite vertex `facet`, or `cell` itself if there is none. It
 * is among the cells at any one vertex of that facet. */
static Index cell_across(const Mesh *mesh, const Sparse *cells_at, Index cell, int facet) {
  const int corners = mesh->dim + 1;
  const Index *own = mesh->cell + cell * corners;
  const Index on_facet = own[facet == 0 ? 1 : 0];
  for (Index e = cells_at->start[on_facet]; e < cells_at->start[on_facet + 1]; e++) {
    const Index other = cells_at->column[e];
    int shared = 0;
    for (int i = 0; i < corners; i++)
      for (int j = 0; j < corners; j++)
        if (i != facet && own[i] == mesh->cell[other * corners + j])
          shared++;
    if (other != cell && shared == mesh->dim)
      return other;
  }
  return cell;
}

Status mesh_neighbours(Pool *pool, const Mesh *mesh, Sparse *neighbours, Error *error) {
  SCOPED Pool work = {0};
  const int corners = mesh->dim + 1, width = corners + 1;
  Sparse cells_at;
  Index *list;
  TRY(sparse_incident(&work, mesh->cells, mesh->vertices, corners, mesh->cell, &cells_at, error));
  TRY(NEW(pool, list, mesh->cells * width));
  PARALLEL_FOR(mesh->cells)
  for (Index c = 0; c < mesh->cells; c++) {
    for (int k = 0; k < corners; k++)
      list[c * width + k] = mesh_on_boundary(mesh, c, k) ? c : cell_across(mesh, &cells_at, c, k);
    list[c * width + corners] = c;
  }
  return sparse_incidence(pool, mesh->cells, mesh->cells, width, list, neighbours, error);
}
