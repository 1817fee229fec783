#include "study/missed.h"

#include "fem/sweep.h"

enum { HAS_DIRICHLET = 1, HAS_NATURAL = 2 };

typedef struct {
  uint8_t *kinds;  /* vertices: those of the facets that meet there */
  bool *is_listed; /* cells */
  Missed *missed;
} Search;

/* Adds `kinds` to those of the vertices of a facet, and returns all that they have then. */
static unsigned join_kinds(const Mesh *mesh, Index cell, int facet, unsigned kinds, uint8_t *at) {
  unsigned all = 0;
  for (int k = 0; k <= mesh->dim; k++)
    if (k != facet) {
      const Index vertex = mesh->cell[cell * (mesh->dim + 1) + k];
      at[vertex] |= (uint8_t)kinds;
      all |= at[vertex];
    }
  return all;
}

static void search_batch(const Batch *batch, void *context) {
  const Search *s = context;
  Missed *missed = s->missed;
  for (int l = 0; l < batch->count; l++) {
    const Index cell = batch->cell[l];
    if (mesh_is_inner(batch->space->mesh, cell, batch->facet)) /* only g holds there */
      continue;
    const unsigned near = join_kinds(batch->space->mesh, cell, batch->facet, 0, s->kinds);
    for (int q = 0; q < batch->element->points && !s->is_listed[cell]; q++) {
      const bool is_natural = batch_output(batch, 0)[q][l] != 0;
      if (near & (is_natural ? HAS_NATURAL : HAS_DIRICHLET))
        continue;
      if (missed->cells.count == 0) {
        missed->is_natural = is_natural;
        for (int a = 0; a < batch->space->dim; a++)
          missed->x[a] = registers_input(&batch->registers, VAR_X + a)[q * LANES + l];
      }
      s->is_listed[cell] = true;
      missed->cells.cell[missed->cells.count++] = cell;
    }
  }
}

Status find_missed(Pool *pool, Equation *e, const Space *space, Missed *missed, Error *error) {
  SCOPED Pool work = {0};
  const Mesh *mesh = space->mesh;
  *missed = (Missed){0};
  if (!space->natural || !(graph_uses(&e->graph, e->natural.where) & USES_X))
    return NVFEM_OK;
  Search search = {.missed = missed};
  TRY(NEW(pool, missed->cells.cell, mesh->cells));
  TRY(NEW(&work, search.is_listed, mesh->cells));
  TRY(NEW(&work, search.kinds, mesh->vertices));
  for (Index c = 0; c < mesh->cells; c++)
    for (int k = 0; k <= mesh->dim; k++)
      if (mesh_on_boundary(mesh, c, k))
        join_kinds(mesh, c, k, space->natural[c] >> k & 1 ? HAS_NATURAL : HAS_DIRICHLET,
                   search.kinds);
  const Formula where = finite_or_zero(&e->graph, e->natural.where);
  Field field = {.file = e->file};
  TRY(program_compile(&work, &e->graph, &where, 1, &field.program, error));
  const Sweep sweep = {
      .space = space, .field = &field, .visit = search_batch, .context = &search, .serial = true};
  return sweep_boundary(sweep, mesh->boundary, 0, error);
}
