/* What the cells of any refinement take over from their parents. */
#include "mesh/curves.h"

/* Returns the facet of the parent that holds facet k of cell c, or -1 if that lies inside the
 * parent. It is the one opposite the vertex from which no vertex of facet k descends. */
static int holding_facet(const Mesh *m, Index c, int k) {
  const int corners = m->dim + 1;
  const Index *own = m->cell + c * corners, *outer = m->coarse->cell + m->parent[c] * corners;
  for (int j = 0; j < corners; j++) {
    bool descends = false;
    for (int i = 0; i < corners; i++) {
      const Index *ends = m->vertex_parents + 2 * own[i];
      descends |= i != k && (ends[0] == outer[j] || ends[1] == outer[j]);
    }
    if (!descends)
      return j;
  }
  return -1;
}

static void inherit_cell(const Mesh *m, Index c) {
  const Mesh *coarse = m->coarse;
  const Index parent = m->parent[c];
  const int corners = m->dim + 1;
  if (m->cell_label)
    m->cell_label[c] = coarse->cell_label[parent];
  if (coarse->boundary[parent] == 0)
    return;
  for (int k = 0; k < corners; k++) {
    const int holder = holding_facet(m, c, k);
    if (holder < 0 || !mesh_on_boundary(coarse, parent, holder))
      continue;
    m->boundary[c] |= (uint8_t)(1 << k);
    if (m->facet_label)
      m->facet_label[c * corners + k] = coarse->facet_label[parent * corners + holder];
  }
}

Status mesh_inherit(Pool *pool, Mesh *m, Error *error) {
  TRY(NEW(pool, m->boundary, m->cells));
  m->groups = m->coarse->groups;
  if (m->groups) {
    TRY(NEW(pool, m->cell_label, m->cells));
    TRY(NEW(pool, m->facet_label, m->cells * (m->dim + 1)));
    TRY(NEW(pool, m->vertex_label, m->vertices));
    for (Index v = 0; v < m->vertices; v++)
      if (m->vertex_parents[2 * v] == m->vertex_parents[2 * v + 1])
        m->vertex_label[v] = m->coarse->vertex_label[m->vertex_parents[2 * v]];
  }
  PARALLEL_FOR(m->cells)
  for (Index c = 0; c < m->cells; c++)
    inherit_cell(m, c);
  return curves_inherit(pool, m->coarse, ONE_LEVEL, m, error);
}
