/* Builds the mesh that a set of cuts makes. */
#include "mesh/bisect.h"

#include "mesh/cuts.h"

/* Enters a subcell of the coarse cell `parent` as cell c of the mesh. */
static void place_subcell(const Mesh *coarse, Index parent, const Subcell *subcell, Index c,
                          const Mesh *m) {
  const int corners = m->dim + 1;
  m->origin[c] = (Origin){.path = subcell->path, .parent = parent, .marks = subcell->marks};
  m->boundary[c] = coarse->boundary[parent] & subcell->outer;
  if (m->groups)
    m->cell_label[c] = coarse->cell_label[parent];
  for (int k = 0; k < corners; k++) {
    m->cell[c * corners + k] = subcell->vertex[k];
    if (m->groups && mesh_on_boundary(m, c, k))
      m->facet_label[c * corners + k] = coarse->facet_label[parent * corners + k];
  }
}

/* Returns the number of cells into which the cuts divide a subcell of the coarse cell `parent`.
 * Unless `mesh` is NULL, it also enters them there, from cell `first` on. */
static Index divide(const Cuts *cuts, Index parent, const Subcell *subcell, Index first,
                    const Mesh *mesh) {
  const uint8_t *edge = subcell->marks.edge;
  const Index midpoint =
      cuts->is_cut[parent] ? cuts_midpoint(cuts, subcell, edge[0], edge[1]) : NO_VERTEX;
  if (midpoint == NO_VERTEX) {
    if (mesh)
      place_subcell(cuts->coarse, parent, subcell, first, mesh);
    return 1;
  }
  Index count = 0;
  for (int side = 0; side < 2; side++) {
    const Subcell half = subcell_half(cuts->coarse->dim, subcell, side, midpoint);
    count += divide(cuts, parent, &half, first + count, mesh);
  }
  return count;
}

/* Allocates and fills in all that the mesh has for each cell. The vertices have the numbers that
 * they have in `cuts`. */
static Status make_cells(Pool *pool, const Cuts *cuts, Mesh *m, Error *error) {
  SCOPED Pool work = {0};
  const Mesh *coarse = cuts->coarse;
  const int corners = m->dim + 1;
  int64_t *first; /* coarse cells + 1: the first child of each */
  TRY(NEW(&work, first, coarse->cells + 1));
  PARALLEL_FOR(coarse->cells)
  for (Index parent = 0; parent < coarse->cells; parent++) {
    const Subcell whole = subcell_whole(coarse, parent);
    first[parent + 1] = divide(cuts, parent, &whole, 0, NULL);
  }
  for (Index parent = 0; parent < coarse->cells; parent++)
    first[parent + 1] += first[parent];
  if (first[coarse->cells] > INDEX_MAX / corners)
    return TOO_LARGE("the refined mesh is too large for 32-bit indices");
  m->cells = (Index)first[coarse->cells];
  TRY(NEW(pool, m->cell, m->cells * corners));
  TRY(NEW(pool, m->boundary, m->cells));
  TRY(NEW(pool, m->origin, m->cells));
  if (m->groups) {
    TRY(NEW(pool, m->cell_label, m->cells));
    TRY(NEW(pool, m->facet_label, m->cells * corners));
  }
  PARALLEL_FOR(coarse->cells)
  for (Index parent = 0; parent < coarse->cells; parent++) {
    const Subcell whole = subcell_whole(coarse, parent);
    divide(cuts, parent, &whole, (Index)first[parent], m);
  }
  return NVFEM_OK;
}

/* Numbers the vertices in the order in which the cells reach them, so that those which are close in
 * the mesh are close in memory. number[v] becomes the new number of vertex v of the cuts. */
static void renumber_vertices(const Mesh *m, Index *number) {
  Index count = 0;
  for (Index v = 0; v < m->vertices; v++)
    number[v] = NO_VERTEX;
  for (Index k = 0; k < m->cells * (m->dim + 1); k++) {
    if (number[m->cell[k]] == NO_VERTEX)
      number[m->cell[k]] = count++;
    m->cell[k] = number[m->cell[k]];
  }
}

static void place_vertices(const Cuts *cuts, const Index *number, const Mesh *m) {
  const int dim = m->dim;
  for (Index v = 0; v < cuts->coarse->vertices; v++)
    for (int a = 0; a < dim; a++)
      m->x[number[v] * dim + a] = cuts->coarse->x[v * dim + a];
  for (Index v = cuts->coarse->vertices; v < m->vertices; v++) {
    const Index *end = cuts->vertex[v].end;
    const double *p = m->x + number[end[0]] * dim, *q = m->x + number[end[1]] * dim;
    for (int a = 0; a < dim; a++)
      m->x[number[v] * dim + a] = p[a] + (q[a] - p[a]) / 2;
  }
}

static Index parent_of(const Mesh *fine, Index cell) {
  return fine->origin[cell].parent;
}

static void corners_of(const Mesh *fine, Index cell, double corner[4][4]) {
  path_corners(fine->origin[cell].path, corner);
}

const Descent BISECTED = {.parent = parent_of, .corners = corners_of};

Status mesh_bisect(Pool *pool, const Mesh *coarse, const Index *marked, Index count, Mesh **mesh,
                   Error *error) {
  SCOPED Pool work = {0};
  Cuts cuts;
  Mesh *m;
  Index *number;
  TRY(cuts_find(&work, coarse, marked, count, &cuts, error));
  TRY(NEW(pool, m, 1));
  *m = (Mesh){.dim = coarse->dim, .vertices = cuts.vertices, .groups = coarse->groups};
  TRY(make_cells(pool, &cuts, m, error));
  TRY(NEW(pool, m->x, m->vertices * m->dim));
  TRY(NEW(&work, number, m->vertices));
  renumber_vertices(m, number);
  place_vertices(&cuts, number, m);
  if (m->groups) {
    TRY(NEW(pool, m->vertex_label, m->vertices));
    for (Index v = 0; v < coarse->vertices; v++)
      m->vertex_label[number[v]] = coarse->vertex_label[v];
  }
  *mesh = m;
  return curves_inherit(pool, coarse, BISECTED, m, error);
}
