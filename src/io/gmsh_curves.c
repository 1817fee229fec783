#include "io/gmsh_curves.h"

#include "io/node_order.h"
#include "mesh/curves.h"
#include <float.h>

/* An element of the file, as the cell of the mesh that it has become. */
typedef struct {
  Index cell;
  Lagrange basis;                    /* its nodes, by the vertices of that cell */
  double offset[MAX_ORDER_NODES][3]; /* of each from its place in the straight cell */
  bool is_curved;
} Bulge;

/* Gmsh places the nodes of a straight edge only to about this share of its length. */
static const double STRAIGHT = 1e-10;

static void measure_bulge(const CurvedListing *curved, const Listing *listing, const Mesh *mesh,
                          Index element, Bulge *b) {
  const Index *node = curved->node + (size_t)element * (size_t)curved->nodes;
  const int dim = MIN(mesh->dim, 3);
  int facet, vertex[4] = {0};
  b->cell = gmsh_find(listing, mesh, dim, node, -1, &facet);
  for (int k = 0; k <= dim; k++)
    while (mesh->cell[b->cell * (dim + 1) + vertex[k]] != listing->vertex_of[node[k]])
      vertex[k]++;
  b->basis = lagrange_in_order(GMSH_ORDER, dim, curved->order, vertex);
  b->is_curved = false;
  const double least = STRAIGHT * mesh_diameter(mesh, b->cell, WHOLE_CELL);
  for (int i = 0; i < curved->nodes; i++) {
    double barycentric[4], x[3];
    lagrange_node(&b->basis, i, barycentric);
    mesh_straight_point(mesh, b->cell, barycentric, x);
    for (int a = 0; a < dim; a++) {
      b->offset[i][a] = i <= dim ? 0 : listing->x[node[i]][a] - x[a];
      b->is_curved |= fabs(b->offset[i][a]) > least + 8 * DBL_EPSILON * fabs(x[a]);
    }
  }
}

static void store_bulge(const Bulge *b, const Curves *curves) {
  for (int i = 0; i < curves->basis.nodes; i++) {
    double barycentric[4], phi[MAX_ORDER_NODES], *offset = curves_offset(curves, b->cell, i);
    lagrange_node(&curves->basis, i, barycentric);
    lagrange_at(&b->basis, barycentric, phi, NULL);
    for (int a = 0; a < MIN(b->basis.dim, 3); a++) {
      offset[a] = 0;
      for (int j = 0; j < b->basis.nodes; j++)
        offset[a] += phi[j] * b->offset[j][a];
    }
  }
}

Status gmsh_curve(Pool *pool, const CurvedListing *curved, const Listing *listing, Mesh *mesh,
                  Error *error) {
  Curves *curves;
  char *file;
  Bulge bulge = {.cell = 0};
  TRY(NEW(pool, curves, 1));
  TRY(pool_print(pool, &file, error, "%s", listing->file));
  *curves = (Curves){.file = file, .basis = lagrange_of(mesh->dim, MIN(curved->order, MAX_DEGREE))};
  TRY(NEW(pool, curves->slot, mesh->cells));
  for (Index c = 0; c < mesh->cells; c++)
    curves->slot[c] = -1;
  for (Index e = 0; e < curved->elements; e++) {
    measure_bulge(curved, listing, mesh, e, &bulge);
    if (bulge.is_curved)
      curves->slot[bulge.cell] = 0;
  }
  TRY(curves_allocate(pool, mesh, curves, error));
  for (Index e = 0; e < curved->elements; e++) {
    measure_bulge(curved, listing, mesh, e, &bulge);
    if (bulge.is_curved)
      store_bulge(&bulge, curves);
  }
  mesh->curves = curves->count > 0 ? curves : NULL;
  return NVFEM_OK;
}
