#include "io/gmsh_build.h"

#include "base/memory.h"
#include "base/parallel.h"
#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

static const char *const FACET_NAME[] = {[1] = "a node", [2] = "an edge", [3] = "a face"};
static const char *const MEASURE_NAME[] = {[1] = "length", [2] = "area", [3] = "volume"};

typedef struct {
  uint64_t key; /* the place along the Morton curve */
  double x[3];
  Index node;
} Vertex;

static int by_curve(const void *first, const void *second) {
  const Vertex *v = first, *w = second;
  if (v->key != w->key)
    return v->key < w->key ? -1 : 1;
  for (int a = 0; a < 3; a++)
    if (v->x[a] != w->x[a])
      return v->x[a] < w->x[a] ? -1 : 1;
  return v->node - w->node;
}

/* Returns the place of x along the Morton curve through the cube with the corner `low` and this
 * side. The key interleaves the bits of the coordinates, of which 3 x 21 fit in it. */
static uint64_t morton_key(int dim, const double *x, const double *low, double side) {
  enum { BITS = 21 };
  uint64_t key = 0;
  for (int a = 0; a < dim; a++) {
    const uint64_t step = (uint64_t)((x[a] - low[a]) / side * ((1 << BITS) - 1));
    for (int bit = 0; bit < BITS; bit++)
      key |= (step >> bit & 1) << (bit * dim + a);
  }
  return key;
}

/* Sorts the vertices along the Morton curve. It refuses a 2-D mesh whose z is not constant. */
static Status sort_vertices(const Listing *l, Vertex *vertex, Index count, Error *error) {
  Box box = {.low = {INFINITY, INFINITY, INFINITY}, .high = {-INFINITY, -INFINITY, -INFINITY}};
  double side = DBL_MIN;
  for (int a = 0; a < 3; a++) {
    for (Index v = 0; v < count; v++) {
      box.low[a] = MIN(box.low[a], vertex[v].x[a]);
      box.high[a] = MAX(box.high[a], vertex[v].x[a]);
    }
    side = MAX(side, box.high[a] - box.low[a]);
  }
  if (l->dim == 2 && box.high[2] - box.low[2] > 1e-9 * side)
    return BAD_INPUT("%s: the surface is not planar, or not parallel to the xy plane: z goes from "
                     "%g to %g. If it bounds a solid, add a Physical Volume and mesh with gmsh -3",
                     l->file, box.low[2], box.high[2]);
  PARALLEL_FOR(count)
  for (Index v = 0; v < count; v++)
    vertex[v].key = morton_key(l->dim, vertex[v].x, box.low, side);
  qsort(vertex, (size_t)count, sizeof *vertex, by_curve);
  return NVFEM_OK;
}

/* Replaces the vertices of a simplex by their new numbers, and sorts them by insertion. */
static void renumber(Simplex *s, int corners, const Index *number) {
  for (int k = 0; k < corners; k++) {
    const Index v = number[s->vertex[k]];
    int place = k;
    for (; place > 0 && s->vertex[place - 1] > v; place--)
      s->vertex[place] = s->vertex[place - 1];
    s->vertex[place] = v;
  }
}

/* Keeps the nodes that cells use, and gives each element their new numbers in ascending order. */
static Status number_vertices(Pool *pool, Listing *l, Mesh *mesh, Error *error) {
  SCOPED Pool work = {0};
  const int dim = l->dim;
  Index *number = l->vertex_of;
  Vertex *vertex;
  TRY(NEW(&work, vertex, l->nodes));
  /* At first, `number` only marks the nodes that are used. */
  for (Index e = 0; e < l->elements; e++)
    for (int k = 0; k <= dim; k++)
      number[l->element[e].vertex[k]] = 1;
  for (Index node = 0; node < l->nodes; node++)
    if (number[node])
      vertex[mesh->vertices++] =
          (Vertex){.x = {l->x[node][0], l->x[node][1], l->x[node][2]}, .node = node};
    else
      number[node] = -1;
  TRY(sort_vertices(l, vertex, mesh->vertices, error));
  TRY(NEW(pool, mesh->x, mesh->vertices * dim));
  for (Index v = 0; v < mesh->vertices; v++) {
    number[vertex[v].node] = v;
    for (int a = 0; a < dim; a++)
      mesh->x[v * dim + a] = vertex[v].x[a];
  }
  PARALLEL_FOR(l->elements)
  for (Index e = 0; e < l->elements; e++)
    renumber(&l->element[e], dim + 1, number);
  return NVFEM_OK;
}

static int by_vertices(const void *first, const void *second) {
  const Simplex *s = first, *t = second;
  for (int k = 0; k < 4; k++)
    if (s->vertex[k] != t->vertex[k])
      return s->vertex[k] - t->vertex[k];
  return COMPARE(s->tag, t->tag);
}

static bool same_vertices(const Simplex *s, const Simplex *t) {
  return memcmp(s->vertex, t->vertex, sizeof s->vertex) == 0;
}

/* Replaces *list by a sorted copy. It first puts the simplices into buckets by their lowest vertex,
 * and then sorts each bucket. */
static Status sort_simplices(Pool *pool, Index vertices, Index count, Simplex **list,
                             Error *error) {
  Index *start;
  Simplex *sorted;
  TRY(NEW(pool, start, vertices + 2));
  TRY(NEW(pool, sorted, count));
  /* start[v + 1] is first made the start of bucket v. Filling the bucket moves it to the end, which
   * is the start of bucket v + 1. */
  for (Index k = 0; k < count; k++)
    start[(*list)[k].vertex[0] + 2]++;
  for (Index v = 0; v < vertices; v++)
    start[v + 2] += start[v + 1];
  for (Index k = 0; k < count; k++)
    sorted[start[(*list)[k].vertex[0] + 1]++] = (*list)[k];
  PARALLEL_FOR(count)
  for (Index v = 0; v < vertices; v++)
    qsort(sorted + start[v], (size_t)(start[v + 1] - start[v]), sizeof *sorted, by_vertices);
  *list = sorted;
  return NVFEM_OK;
}

/* The sign of the volume, or 0 if it is tiny for the cell's size or lost in the rounding of the
 * coordinates. */
static int orientation(const Mesh *mesh, Index cell) {
  const int dim = mesh->dim;
  const double det = mesh_frame(mesh, cell).det, *origin = mesh_corner(mesh, cell, 0);
  double size = 0, distance = 0;
  for (int k = 1; k <= dim; k++)
    for (int a = 0; a < dim; a++) {
      size = MAX(size, fabs(mesh_corner(mesh, cell, k)[a] - origin[a]));
      distance = MAX(distance, fabs(origin[a]));
    }
  double least = 1e-13 * size + 4 * DBL_EPSILON * distance;
  for (int a = 1; a < dim; a++)
    least *= size;
  if (det > least)
    return 1;
  return det < -least ? -1 : 0;
}

/* A facet is kept as a Simplex, so that it can be sorted like a cell. Its tag packs these three
 * numbers, with the cell in the highest bits. */
typedef struct {
  Index cell;
  int opposite; /* the vertex of the cell that is not in the facet: 2 bits */
  int side;     /* the side of the facet on which the cell lies: 1 bit */
} Owner;

static int64_t pack_owner(Owner owner) {
  return (int64_t)owner.cell << 3 | owner.opposite << 1 | owner.side;
}

static Owner owner_of(const Simplex *facet) {
  return (Owner){.cell = (Index)(facet->tag >> 3),
                 .opposite = (int)(facet->tag >> 1 & 3),
                 .side = (int)(facet->tag & 1)};
}

/* Returns the facet opposite vertex k of cell number c, whose orientation is `sign`. The facets of
 * a simplex with sorted vertices alternate in their orientation. */
static Simplex facet_of(const Simplex *cell, int dim, Index c, int k, int sign) {
  const int facet_sign = k % 2 == 0 ? sign : -sign;
  Simplex facet = {
      .tag = pack_owner((Owner){.cell = c, .opposite = k, .side = facet_sign > 0 ? 1 : 0})};
  for (int j = 0; j < dim; j++)
    facet.vertex[j] = cell->vertex[j < k ? j : j + 1];
  return facet;
}

/* Goes through the sorted facets of all cells. One that is listed once is on the boundary. Any
 * other must belong to just two cells, on opposite sides of it. */
static Status mark_boundary(const char *file, const Simplex *cell, const Simplex *facet, Mesh *mesh,
                            Error *error) {
  const Index count = mesh->cells * (mesh->dim + 1);
  const char *what = FACET_NAME[mesh->dim];
  Index k = 0;
  while (k < count) {
    const Simplex *f = facet + k;
    const Owner first = owner_of(f);
    if (k + 1 == count || !same_vertices(f, f + 1)) {
      mesh->boundary[first.cell] |= (uint8_t)(1 << first.opposite);
      k++;
      continue;
    }
    const Owner second = owner_of(f + 1);
    if (k + 2 < count && same_vertices(f, f + 2))
      return BAD_INPUT("%s: the mesh is non-manifold: elements %" PRId64 ", %" PRId64
                       " and %" PRId64 " share %s",
                       file, cell[first.cell].tag, cell[second.cell].tag,
                       cell[owner_of(f + 2).cell].tag, what);
    if (first.side == second.side)
      return BAD_INPUT("%s: elements %" PRId64 " and %" PRId64
                       " overlap: they lie on the same side of %s that they share",
                       file, cell[first.cell].tag, cell[second.cell].tag, what);
    k += 2;
  }
  return NVFEM_OK;
}

Status gmsh_build(Pool *pool, Listing *listing, Mesh *mesh, Error *error) {
  SCOPED Pool work = {0};
  const int dim = listing->dim, corners = dim + 1;
  /* Most of the memory goes to the cells and their facets, each of which is sorted into a copy. */
  TRY(memory_check(sizeof(Simplex) * (2.0 * corners + 2) * listing->elements, listing->file,
                   error));
  *mesh = (Mesh){.dim = dim};
  TRY(number_vertices(pool, listing, mesh, error));
  Simplex *cell = listing->element, *facet;
  TRY(sort_simplices(&work, mesh->vertices, listing->elements, &cell, error));
  for (Index e = 0; e < listing->elements; e++) /* MSH 2 lists a cell once for each group */
    if (e == 0 || !same_vertices(&cell[e], &cell[mesh->cells - 1]))
      cell[mesh->cells++] = cell[e];
  TRY(NEW(pool, mesh->cell, mesh->cells * corners));
  TRY(NEW(pool, mesh->boundary, mesh->cells));
  TRY(NEW(&work, facet, mesh->cells * corners));
  for (Index c = 0; c < mesh->cells; c++) {
    for (int k = 0; k < corners; k++)
      mesh->cell[c * corners + k] = cell[c].vertex[k];
    const int sign = orientation(mesh, c);
    if (sign == 0)
      return BAD_INPUT("%s: element %" PRId64 " is flat: it has no %s", listing->file, cell[c].tag,
                       MEASURE_NAME[dim]);
    for (int k = 0; k < corners; k++)
      facet[c * corners + k] = facet_of(&cell[c], dim, c, k, sign);
  }
  TRY(sort_simplices(&work, mesh->vertices, mesh->cells * corners, &facet, error));
  return mark_boundary(listing->file, cell, facet, mesh, error);
}

Status gmsh_index(Pool *pool, Listing *listing, const Mesh *mesh, Error *error) {
  return sparse_incident(pool, mesh->cells, mesh->vertices, mesh->dim + 1, mesh->cell,
                         &listing->cells_at, error);
}

Index gmsh_find(const Listing *listing, const Mesh *mesh, int dim, const Index *node, Index after,
                int *facet) {
  Index vertex[4] = {0};
  for (int k = 0; k <= dim; k++) {
    vertex[k] = node[k] < 0 ? -1 : listing->vertex_of[node[k]];
    if (vertex[k] < 0)
      return -1;
  }
  const Sparse *cells_at = &listing->cells_at;
  for (Index e = cells_at->start[vertex[0]]; e < cells_at->start[vertex[0] + 1]; e++) {
    const Index cell = cells_at->column[e];
    int shared = 0;
    *facet = WHOLE_CELL;
    for (int j = 0; j <= mesh->dim; j++) {
      bool has_it = false;
      for (int k = 0; k <= dim; k++)
        has_it |= vertex[k] == mesh->cell[cell * (mesh->dim + 1) + j];
      if (has_it)
        shared++;
      else
        *facet = j;
    }
    if (shared == dim + 1 && cell > after)
      return cell;
  }
  return -1;
}
