#include "fem/space.h"

#include "base/parallel.h"
#include "fem/element.h"

static void mark_boundary(const Space *s) {
  int node[MAX_LOCAL][MAX_DEGREE];
  unsigned facets[MAX_LOCAL]; /* those that hold each local node */
  lattice_local(s->dim, s->degree, node);
  for (int i = 0; i < s->local; i++) {
    facets[i] = ~0U;
    for (int k = 0; k < s->degree; k++)
      facets[i] &= ~(1U << node[i][k]);
  }
  for (Index c = 0; c < s->mesh->cells; c++)
    for (int i = 0; s->mesh->boundary[c] && i < s->local; i++)
      if (s->mesh->boundary[c] & facets[i])
        s->fixed[s->lattice.cell[c * s->local + i]] = true;
}

/* Greedily: each block takes the first colour that none of its vertices has seen. */
static Status colour_blocks(Pool *pool, const Mesh *mesh, Sparse *colours, Error *error) {
  SCOPED Pool work = {0};
  const Index blocks = (mesh->cells - 1) / BLOCK_CELLS + 1;
  uint64_t *seen;
  Index *colour;
  TRY(NEW(&work, seen, mesh->vertices));
  TRY(NEW(&work, colour, blocks));
  for (Index b = 0; b < blocks; b++) {
    const Index *vertex = mesh->cell + b * BLOCK_CELLS * (mesh->dim + 1);
    const Index count = MIN(BLOCK_CELLS, mesh->cells - b * BLOCK_CELLS) * (mesh->dim + 1);
    uint64_t taken = 0;
    for (Index k = 0; k < count; k++)
      taken |= seen[vertex[k]];
    colour[b] = __builtin_ctzll(~taken | 1ULL << (COLOURS - 1));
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
  Space s = {mesh, mesh->dim, degree, .local = lattice_local(mesh->dim, degree, node)};
  TRY(lattice_create(pool, mesh, degree, &s.lattice, error));
  s.dofs = s.lattice.nodes;
  TRY(NEW(pool, s.fixed, s.dofs));
  mark_boundary(&s);
  TRY(space_pattern(pool, &s, NULL, &s.pattern, error));
  TRY(colour_blocks(pool, mesh, &s.colours, error));
  *space = s;
  return NVFEM_OK;
}

/* A level of the hierarchy. Node i is the mean of `width` vertices of the next level. */
typedef struct {
  Index nodes, rows;
  int width;
  const Index *parents;
  Index *row; /* nodes: the row of each, or -1 on the boundary */
} Nodes;

/* A vertex is interior if it is so as a node of the finer level. */
static Status number_interior(Pool *pool, const Nodes *fine, Nodes *coarse, Error *error) {
  TRY(NEW(pool, coarse->row, coarse->nodes));
  PARALLEL_FOR(fine->nodes)
  for (Index i = 0; i < fine->nodes; i++) {
    const Index *parents = fine->parents + i * fine->width;
    if (parents[0] == parents[fine->width - 1])
      coarse->row[parents[0]] = fine->row[i];
  }
  for (Index v = 0; v < coarse->nodes; v++)
    coarse->row[v] = coarse->row[v] < 0 ? -1 : coarse->rows++;
  return NVFEM_OK;
}

/* Counts the entries of node i's row, and writes them once p has room. */
static Index interpolate(const Nodes *fine, const Nodes *coarse, Index i, const Sparse *p) {
  const Index *parents = fine->parents + i * fine->width;
  Index count = 0;
  for (int k = 0; k < fine->width; k++) {
    if (coarse->row[parents[k]] < 0)
      continue;
    count += k == 0 || parents[k] != parents[k - 1];
    if (p->column) {
      p->column[p->start[fine->row[i]] + count - 1] = coarse->row[parents[k]];
      p->value[p->start[fine->row[i]] + count - 1] += 1.0 / fine->width;
    }
  }
  return count;
}

static Status prolongation(Pool *pool, const Nodes *fine, const Nodes *coarse, Sparse *p,
                           Error *error) {
  *p = (Sparse){.rows = fine->rows, .columns = coarse->rows};
  TRY(NEW(pool, p->start, p->rows + 1));
  PARALLEL_FOR(fine->nodes)
  for (Index i = 0; i < fine->nodes; i++)
    if (fine->row[i] >= 0)
      p->start[fine->row[i] + 1] = interpolate(fine, coarse, i, p);
  TRY(sparse_allocate(pool, p, true, error));
  PARALLEL_FOR(fine->nodes)
  for (Index i = 0; i < fine->nodes; i++)
    if (fine->row[i] >= 0)
      interpolate(fine, coarse, i, p);
  return NVFEM_OK;
}

Status space_hierarchy(Pool *pool, const Space *space, Hierarchy *hierarchy, Error *error) {
  SCOPED Pool work = {0};
  const bool linear = space->degree == 1;
  Nodes fine = {space->dofs, space->dofs, linear ? 2 : space->degree,
                .parents = linear ? space->mesh->vertex_parents : space->lattice.parents};
  TRY(NEW(&work, fine.row, fine.nodes));
  PARALLEL_FOR(fine.nodes)
  for (Index i = 0; i < fine.nodes; i++)
    fine.row[i] = space->fixed[i] ? -1 : i;
  static const int SMOOTHING[MAX_DEGREE] = {3, 4, 6, 9}; /* the step to P1 grows with the degree */
  *hierarchy = (Hierarchy){.smoothing = SMOOTHING[space->degree - 1]};
  for (const Mesh *mesh = linear ? space->mesh->coarse : space->mesh; mesh; mesh = mesh->coarse) {
    Nodes coarse = {mesh->vertices, .width = 2, .parents = mesh->vertex_parents};
    TRY(number_interior(&work, &fine, &coarse, error));
    if (coarse.rows == 0)
      break;
    TRY(prolongation(pool, &fine, &coarse, &hierarchy->prolongation[hierarchy->count++], error));
    fine = coarse;
  }
  return NVFEM_OK;
}

void space_prolong(const Space *coarse, const double *u, int width, const Space *fine, double *v) {
  const int dim = fine->dim, degree = fine->degree, local = fine->local;
  int node[MAX_LOCAL][MAX_DEGREE], ends[4][2];
  lattice_local(dim, degree, node);
  for (int b = 0; b < 1 << dim; b++) {
    double phi[MAX_LOCAL][MAX_LOCAL]; /* the parent's basis at the nodes of child b */
    mesh_child(dim, b, ends);
    for (int i = 0; i < local; i++) {
      double lambda[4] = {0};
      for (int k = 0; k < 2 * degree; k++)
        lambda[ends[node[i][k / 2]][k % 2]] += 0.5 / degree;
      for (int j = 0; j < local; j++)
        phi[i][j] = element_basis(degree, node[j], lambda, &REFERENCE).value;
    }
    for (Index c = 0; c < fine->mesh->cells; c++) {
      if (fine->mesh->child[c] != b)
        continue;
      const Index *from = coarse->lattice.cell + fine->mesh->parent[c] * local;
      const Index *to = fine->lattice.cell + c * local;
      for (int i = 0; i < local; i++)
        for (int k = 0; k < width; k++) {
          double sum = 0;
          for (int j = 0; j < local; j++)
            sum += phi[i][j] * u[from[j] * width + k];
          v[to[i] * width + k] = sum;
        }
    }
  }
}
