#include "mesh/cuts.h"

#include "mesh/bisect.h"
#include <string.h>

typedef struct {
  Pool *pool;
  Cuts *cuts;
  Index capacity;  /* of cuts->vertex */
  Sparse cells_at; /* coarse vertices x coarse cells */
  /* The coarse cells that may hold a hanging node, as a stack and as a flag for each cell. */
  Index *pending, pendings;
  bool *is_pending;
} Closure;

Subcell subcell_whole(const Mesh *mesh, Index cell) {
  const int corners = mesh->dim + 1;
  Subcell subcell = {.marks = mesh->origin ? mesh->origin[cell].marks : marks_by_length(mesh, cell),
                     .outer = (uint8_t)((1 << corners) - 1)};
  for (int k = 0; k < corners; k++)
    subcell.vertex[k] = mesh->cell[cell * corners + k];
  return subcell;
}

static bool has_vertex(const Mesh *mesh, Index cell, Index v) {
  for (int k = 0; k <= mesh->dim; k++)
    if (mesh->cell[cell * (mesh->dim + 1) + k] == v)
      return true;
  return false;
}

/* Puts on the stack all coarse cells that have both of these coarse vertices. */
static void revisit_cells(Closure *c, Index v, Index w) {
  for (Index e = c->cells_at.start[v]; e < c->cells_at.start[v + 1]; e++) {
    const Index cell = c->cells_at.column[e];
    if (!c->is_pending[cell] && has_vertex(c->cuts->coarse, cell, w)) {
      c->is_pending[cell] = true;
      c->pending[c->pendings++] = cell;
    }
  }
}

/* Makes room for `capacity` vertices. */
static Status reserve(Closure *c, size_t capacity, Error *error) {
  Cuts *cuts = c->cuts;
  CutVertex *larger;
  if (capacity > INDEX_MAX)
    return TOO_LARGE("the refined mesh is too large for 32-bit indices");
  TRY(NEW(c->pool, larger, capacity));
  if (cuts->vertex)
    memcpy(larger, cuts->vertex, (size_t)cuts->vertices * sizeof *larger);
  cuts->vertex = larger;
  c->capacity = (Index)capacity;
  return NVFEM_OK;
}

/* Cuts the edge between two vertices. Its midpoint, which becomes the last vertex, hangs in the
 * other subcells at that edge until their cells are visited again. */
static Status cut_edge(Closure *c, Index v, Index w, Error *error) {
  Cuts *cuts = c->cuts;
  if (cuts->vertices == c->capacity)
    TRY(reserve(c, 2 * (size_t)c->capacity, error));
  CutVertex *low = &cuts->vertex[MIN(v, w)], *high = &cuts->vertex[MAX(v, w)];
  cuts->vertex[cuts->vertices] = (CutVertex){.end = {MIN(v, w), MAX(v, w)},
                                             .anchor = low->anchor,
                                             .first = NO_VERTEX,
                                             .next = high->first};
  high->first = cuts->vertices++;
  revisit_cells(c, low->anchor, high->anchor);
  return NVFEM_OK;
}

static bool has_cut_edge(const Cuts *cuts, const Subcell *subcell) {
  for (int j = 1; j <= cuts->coarse->dim; j++)
    for (int i = 0; i < j; i++)
      if (cuts_midpoint(cuts, subcell, i, j) != NO_VERTEX)
        return true;
  return false;
}

/* Bisects a subcell `times` times over, and further wherever a part of it has a cut edge. */
static Status close_subcell(Closure *c, const Subcell *subcell, int times, Error *error) {
  const Cuts *cuts = c->cuts;
  const uint8_t *edge = subcell->marks.edge;
  Index midpoint = cuts_midpoint(cuts, subcell, edge[0], edge[1]);
  if (midpoint == NO_VERTEX && times <= 0 && !has_cut_edge(cuts, subcell))
    return NVFEM_OK;
  if (subcell->path >> PATH_BITS * (MAX_BISECTIONS - 1) != 0)
    return FAILED("a cell needs more than %d bisections to make the mesh conform", MAX_BISECTIONS);
  if (midpoint == NO_VERTEX) {
    midpoint = cuts->vertices;
    TRY(cut_edge(c, subcell->vertex[edge[0]], subcell->vertex[edge[1]], error));
  }
  for (int side = 0; side < 2; side++) {
    const Subcell half = subcell_half(cuts->coarse->dim, subcell, side, midpoint);
    TRY(close_subcell(c, &half, times - 1, error));
  }
  return NVFEM_OK;
}

static Status close_cell(Closure *c, Index cell, int times, Error *error) {
  const Subcell whole = subcell_whole(c->cuts->coarse, cell);
  TRY(close_subcell(c, &whole, times, error));
  c->cuts->is_cut[cell] =
      cuts_midpoint(c->cuts, &whole, whole.marks.edge[0], whole.marks.edge[1]) != NO_VERTEX;
  return NVFEM_OK;
}

Status cuts_find(Pool *pool, const Mesh *coarse, const Index *marked, Index count, Cuts *cuts,
                 Error *error) {
  SCOPED Pool work = {0};
  Closure c = {.pool = pool, .cuts = cuts};
  bool *is_marked;
  *cuts = (Cuts){.coarse = coarse, .vertices = coarse->vertices};
  TRY(reserve(&c, 2 * (size_t)coarse->vertices, error));
  TRY(NEW(pool, cuts->is_cut, coarse->cells));
  TRY(NEW(&work, c.pending, coarse->cells));
  TRY(NEW(&work, c.is_pending, coarse->cells));
  TRY(NEW(&work, is_marked, coarse->cells));
  TRY(sparse_incident(&work, coarse->cells, coarse->vertices, coarse->dim + 1, coarse->cell,
                      &c.cells_at, error));
  for (Index v = 0; v < coarse->vertices; v++)
    cuts->vertex[v] = (CutVertex){.anchor = v, .first = NO_VERTEX};
  for (Index k = 0; k < count; k++)
    is_marked[marked[k]] = true;
  /* The marked cells are taken in the order of the mesh, which keeps the work in the cache. */
  for (Index cell = 0; cell < coarse->cells; cell++)
    if (is_marked[cell])
      TRY(close_cell(&c, cell, coarse->dim, error));
  while (c.pendings > 0) {
    const Index cell = c.pending[--c.pendings];
    c.is_pending[cell] = false;
    TRY(close_cell(&c, cell, 0, error));
  }
  return NVFEM_OK;
}
