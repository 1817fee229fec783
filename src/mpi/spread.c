/* Dividing a mesh that the leader holds. DMPlex distributes its cells, and each process then
 * fetches all that belongs to its own. The cells keep the order of their vertices, on which their
 * refinement and their quadrature points depend. */
#include "mpi/parts.h"

#include "mesh/curves.h"
#include "mpi/nodes.h"
#include <petscdmplex.h>

/* Some of the items of which the leader has a list. */
typedef struct {
  Index total; /* in the leader's list */
  PetscInt count;
  PetscInt *number; /* count: their places in that list */
} Selection;

/* Copies the selected items, of `bytes` each, from the leader's `list` to `own`. */
static Status fetch(Selection selection, size_t bytes, const void *list, void *own, Error *error) {
  SCOPED Pool work = {0};
  PetscSF forest;
  PetscSFNode *source;
  TRY(NEW(&work, source, selection.count));
  for (PetscInt k = 0; k < selection.count; k++)
    source[k] = (PetscSFNode){.rank = 0, .index = selection.number[k]};
  PetscSFCreate(MPI_COMM_WORLD, &forest);
  PetscSFSetGraph(forest, WORLD_TEAM->rank == 0 ? selection.total : 0, selection.count, NULL,
                  PETSC_USE_POINTER, source, PETSC_USE_POINTER);
  MPI_Datatype type = datatype_of((int)bytes, MPI_UNSIGNED_CHAR);
  PetscSFBcastBegin(forest, type, list, own, MPI_REPLACE);
  PetscSFBcastEnd(forest, type, list, own, MPI_REPLACE);
  datatype_free(type, MPI_UNSIGNED_CHAR);
  PetscSFDestroy(&forest);
  return NVFEM_OK;
}

/* Allocates `own`, and fetches into it `width` elements of `list` for each selected item. */
#define FETCH(pool, selection, width, list, own)                                                   \
  (NEW(pool, own, (selection).count * (width)) == NVFEM_OK                                         \
       ? fetch(selection, (size_t)(width) * sizeof *(own), list, own, error)                       \
       : NVFEM_BAD_INPUT)

/* Makes the DMPlex of the cells and the vertices of the mesh, all on the leader. */
static Status plex_create(Pool *pool, const Mesh *whole, DM *plex, Error *error) {
  const bool leads = WORLD_TEAM->rank == 0;
  const Index cells = leads ? whole->cells : 0, corners = whole->dim + 1;
  PetscInt *vertex;
  TRY(NEW(pool, vertex, cells * corners));
  for (Index k = 0; k < cells * corners; k++)
    vertex[k] = whole->cell[k];
  DMPlexCreateFromCellListPetsc(MPI_COMM_WORLD, whole->dim, cells, leads ? whole->vertices : 0,
                                corners, PETSC_FALSE, vertex, whole->dim, whole->x, plex);
  return petsc_own(pool, *plex, error);
}

/* Selects the cells of this process, in ascending order. */
static Status partition(Pool *pool, const Mesh *whole, Selection *cells, Error *error) {
  SCOPED Pool work = {0};
  DM plex, distributed;
  PetscPartitioner partitioner;
  PetscSF migration;
  TRY(plex_create(&work, whole, &plex, error));
  DMPlexGetPartitioner(plex, &partitioner);
  PetscPartitionerSetFromOptions(partitioner);
  DMPlexDistribute(plex, 0, &migration, &distributed);
  TRY(petsc_own(&work, distributed, error));
  TRY(petsc_own(&work, migration, error));
  PetscInt points;
  const PetscSFNode *source;
  PetscSFGetGraph(migration, NULL, &points, NULL, &source);
  TRY(NEW(pool, cells->number, points));
  for (PetscInt k = 0; k < points; k++)
    if (source[k].index < whole->cells) /* the points that follow are vertices */
      cells->number[cells->count++] = source[k].index;
  PetscSortInt(cells->count, cells->number);
  if (team_any(WORLD_TEAM, cells->count == 0))
    return FAILED("the partitioner has left a process without cells: try another "
                  "-petscpartitioner_type");
  return NVFEM_OK;
}

static Status select_all(Pool *pool, Selection *selection, Error *error) {
  TRY(NEW(pool, selection->number, selection->total));
  for (Index k = 0; k < selection->total; k++)
    selection->number[selection->count++] = k;
  return NVFEM_OK;
}

static Status fetch_curves(Pool *pool, const Curves *whole, Selection cells, Mesh *part,
                           Error *error) {
  SCOPED Pool work = {0};
  TRY(NEW(pool, part->curves, 1));
  Curves *own = part->curves;
  *own = (Curves){.file = whole->file, .basis = whole->basis, .shape = whole->shape};
  if (whole->shape)
    TRY(FETCH(pool, cells, 1, whole->on_shape, own->on_shape));
  TRY(FETCH(pool, cells, 1, whole->slot, own->slot));
  Selection curved = {.total = whole->count};
  TRY(NEW(&work, curved.number, part->cells));
  for (Index c = 0; c < part->cells; c++)
    if (own->slot[c] >= 0) {
      curved.number[curved.count++] = own->slot[c];
      own->slot[c] = own->count++;
    }
  return FETCH(pool, curved, own->basis.nodes * part->dim, whole->offset, own->offset);
}

Status mesh_spread(Pool *pool, const Mesh *whole, const Team *team, Mesh **part, Error *error) {
  SCOPED Pool work = {0};
  const int dim = whole->dim;
  Selection cells = {.total = whole->cells}, vertices = {.total = whole->vertices};
  TRY(team == OWN_TEAM ? select_all(&work, &cells, error) : partition(&work, whole, &cells, error));
  Mesh *m;
  TRY(NEW(pool, m, 1));
  *m = (Mesh){.dim = dim,
              .cells = (Index)cells.count,
              .n = whole->n,
              .groups = whole->groups,
              .coarse = whole->coarse};
  TRY(FETCH(pool, cells, dim + 1, whole->cell, m->cell));
  TRY(FETCH(pool, cells, 1, whole->boundary, m->boundary));
  TRY(part_number_vertices(pool, &work, team, whole->vertices, m, &vertices.number, error));
  vertices.count = m->vertices;
  TRY(FETCH(pool, vertices, dim, whole->x, m->x));
  if (whole->groups) {
    TRY(FETCH(pool, cells, 1, whole->cell_label, m->cell_label));
    TRY(FETCH(pool, cells, dim + 1, whole->facet_label, m->facet_label));
    TRY(FETCH(pool, vertices, 1, whole->vertex_label, m->vertex_label));
  }
  if (whole->coarse) {
    TRY(FETCH(pool, vertices, 2, whole->vertex_parents, m->vertex_parents));
    TRY(FETCH(pool, cells, 1, whole->parent, m->parent));
    TRY(FETCH(pool, cells, 1, whole->child, m->child));
  }
  if (whole->curves)
    TRY(fetch_curves(pool, whole->curves, cells, m, error));
  *part = m;
  return NVFEM_OK;
}
