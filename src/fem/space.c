#include "fem/space.h"

#include "base/parallel.h"
#include "fem/curved.h"
#include <string.h>

Index space_point_label(const Space *s, Index node) {
  if (!s->mesh->groups || s->kind == NVFEM_DISCONTINUOUS)
    return 0;
  if (s->degree == 1)
    return s->mesh->vertex_label[node];
  const Index *parents = s->lattice.parents + node * s->degree;
  return parents[0] == parents[s->degree - 1] ? s->mesh->vertex_label[parents[0]] : 0;
}

/* Marks the nodes of the Dirichlet facets and of the held points in s->fixed, and returns whether
 * there are any. */
static bool mark_fixed(const Space *s) {
  unsigned facets_of[MAX_LOCAL];
  bool any = false;
  lattice_facets(s->dim, s->degree, facets_of);
  for (Index c = 0; c < s->mesh->cells; c++) {
    const unsigned dirichlet = space_dirichlet_facets(s, c);
    if (dirichlet == 0)
      continue;
    any = true;
    for (int i = 0; i < s->local; i++)
      if (dirichlet & facets_of[i])
        s->fixed[s->lattice.cell[c * s->local + i]] = true;
  }
  for (Index i = 0; s->mesh->groups && i < s->dofs; i++)
    if (space_point_label(s, i) != 0)
      any = s->fixed[i] = true;
  return any;
}

void space_set_natural(Space *s, const uint8_t *natural) {
  s->natural = natural;
  memset(s->fixed, 0, (size_t)s->dofs * sizeof *s->fixed);
  s->is_all_natural = !mark_fixed(s);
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
  const Lagrange basis = lagrange_of(mesh->dim, degree);
  Space s = {
      .mesh = mesh, .dim = mesh->dim, .degree = degree, .local = basis.nodes, .basis = basis};
  TRY(lattice_create(pool, mesh, degree, &s.lattice, error));
  s.dofs = s.lattice.nodes;
  if (space_has_curves(&s))
    TRY(team_agree(mesh_team(mesh), curved_place_nodes(&s, error), error));
  TRY(NEW(pool, s.fixed, s.dofs));
  mark_fixed(&s);
  TRY(sharing_raise(s.lattice.sharing, (uint8_t *)s.fixed, error));
  TRY(space_pattern(pool, &s, NULL, &s.pattern, error));
  TRY(colour_blocks(pool, mesh, &s.colours, error));
  *space = s;
  return NVFEM_OK;
}

/* Gives each cell copies of its nodes, numbered cell by cell. */
static Status separate_cells(Pool *pool, Space *s, Error *error) {
  const Lattice shared = s->lattice;
  s->dofs = s->mesh->cells * s->local;
  s->lattice = (Lattice){.nodes = s->dofs};
  s->standard_node = shared.cell;
  TRY(NEW(pool, s->lattice.cell, s->dofs));
  TRY(NEW(pool, s->lattice.x, s->dofs * s->dim));
  PARALLEL_FOR(s->dofs)
  for (Index i = 0; i < s->dofs; i++) {
    s->lattice.cell[i] = i;
    for (int a = 0; a < s->dim; a++)
      s->lattice.x[i * s->dim + a] = shared.x[shared.cell[i] * s->dim + a];
  }
  return space_pattern(pool, s, NULL, &s->pattern, error);
}

Status space_change_kind(Pool *pool, nvfem_space kind, Space *s, Error *error) {
  Space *standard;
  TRY(NEW(pool, standard, 1));
  *standard = *s;
  s->standard = standard;
  s->kind = kind;
  if (kind == NVFEM_DISCONTINUOUS) {
    TRY(separate_cells(pool, s, error));
  } else {
    TRY(NEW(pool, s->standard_node, s->dofs));
    for (Index i = 0; i < s->dofs; i++)
      s->standard_node[i] = i;
  }
  return NEW(pool, s->fixed, s->dofs);
}
