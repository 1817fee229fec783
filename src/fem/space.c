#include "fem/space.h"

/* Sets s->fixed. A node lies on the facet opposite vertex k if k is not among its vertices. */
static void mark_boundary(const Space *s) {
  int node[MAX_LOCAL][MAX_DEGREE];
  unsigned facets[MAX_LOCAL]; /* those that hold each local node */
  lattice_local(s->dim, s->degree, node);
  for (int i = 0; i < s->local; i++) {
    facets[i] = ~0U;
    for (int k = 0; k < s->degree; k++)
      facets[i] &= ~(1U << node[i][k]);
  }
  for (Index c = 0; c < s->mesh->cells; c++) {
    if (s->mesh->boundary[c] == 0)
      continue;
    for (int i = 0; i < s->local; i++)
      if (s->mesh->boundary[c] & facets[i])
        s->fixed[s->lattice.cell[c * s->local + i]] = true;
  }
}

/* Colours the blocks greedily: each takes the first colour that no block at any of its vertices
 * has, or else the last colour. */
static Status colour_blocks(Pool *pool, const Mesh *mesh, Sparse *colours, Error *error) {
  SCOPED Pool work = {0};
  const Index blocks = (mesh->cells - 1) / BLOCK_CELLS + 1;
  uint64_t *seen; /* vertices: the colours of the blocks at each, one bit each */
  Index *colour;
  TRY(NEW(&work, seen, mesh->vertices));
  TRY(NEW(&work, colour, blocks));
  for (Index b = 0; b < blocks; b++) {
    const Index *vertex = mesh->cell + b * BLOCK_CELLS * (mesh->dim + 1);
    const Index count = MIN(BLOCK_CELLS, mesh->cells - b * BLOCK_CELLS) * (mesh->dim + 1);
    uint64_t taken = 0;
    for (Index k = 0; k < count; k++)
      taken |= seen[vertex[k]];
    const uint64_t allowed = ~taken | 1ULL << (COLOURS - 1);
    colour[b] = __builtin_ctzll(allowed); /* its lowest bit */
    for (Index k = 0; k < count; k++)
      seen[vertex[k]] |= 1ULL << colour[b];
  }
  return sparse_incident(pool, blocks, COLOURS, 1, colour, colours, error);
}

Status space_pattern(Pool *pool, const Space *s, const Sparse *neighbours, Sparse *pattern,
                     Error *error) {
  SCOPED Pool work = {0};
  Sparse nodes_of, cells_at, nodes_near;
  TRY(sparse_incidence(&work, s->mesh->cells, s->dofs, s->local, s->lattice.cell, &nodes_of,
                       error));
  TRY(sparse_transpose(&work, &nodes_of, &cells_at, error));
  if (neighbours)
    TRY(sparse_product(&work, neighbours, &nodes_of, &nodes_near, error));
  return sparse_product(pool, &cells_at, neighbours ? &nodes_near : &nodes_of, pattern, error);
}

Status space_create(Pool *pool, const Mesh *mesh, int degree, Space *space, Error *error) {
  int node[MAX_LOCAL][MAX_DEGREE];
  Space s = {.mesh = mesh,
             .dim = mesh->dim,
             .degree = degree,
             .local = lattice_local(mesh->dim, degree, node)};
  TRY(lattice_create(pool, mesh, degree, &s.lattice, error));
  s.dofs = s.lattice.nodes;
  TRY(NEW(pool, s.fixed, s.dofs));
  mark_boundary(&s);
  TRY(space_pattern(pool, &s, NULL, &s.pattern, error));
  TRY(colour_blocks(pool, mesh, &s.colours, error));
  *space = s;
  return NVFEM_OK;
}
