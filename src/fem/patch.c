#include "fem/patch.h"

#include <math.h>
#include <string.h>

/* A facet's points move this far into side 0, so a coefficient that jumps there has a value. */
static const double NUDGE = 1e-10;

typedef struct {
  const PatchLoop *loop;
  int facet;                 /* of side 0, or WHOLE_CELL */
  const Sparse *neighbours;  /* NULL in a walk over cells */
  const double *barycentric; /* of the points, before they moved */
  int tuple[MAX_LOCAL][MAX_DEGREE];
} Walk;

double patch_basis(const Patch *p, int q, Jet phi[MAX_PATCH][2]) {
  const Space *space = p->batch->space;
  const double *at = p->barycentric + q * (space->dim + 1);
  if (p->sides == 2)
    memset(phi, 0, (size_t)p->nodes * sizeof *phi);
  for (int s = 0; s < p->sides; s++) {
    double lambda[4] = {0};
    for (int k = 0; k <= space->dim; k++)
      lambda[k] = at[p->side[s].vertex[k]];
    for (int i = 0; i < space->local; i++)
      phi[p->side[s].node[i]][s] =
          element_basis(space->degree, p->tuple[i], lambda, &p->side[s].frame);
  }
  return p->measure * p->batch->element->weight[q];
}

/* Adds a cell to the patch as its next side, with those of its nodes that the patch does not have
 * yet. */
static void add_side(Patch *p, Index cell, int facet) {
  const Space *space = p->batch->space;
  const int corners = space->dim + 1, s = p->sides++;
  const Index *first = space->mesh->cell + (p->batch->first + p->lane) * corners;
  p->side[s].frame = mesh_frame(space->mesh, cell);
  for (int k = 0; k < corners; k++) {
    p->side[s].vertex[k] = facet;
    for (int j = 0; j < corners; j++)
      if (first[j] == space->mesh->cell[cell * corners + k])
        p->side[s].vertex[k] = j;
  }
  for (int i = 0; i < space->local; i++) {
    const Index dof = space->lattice.cell[cell * space->local + i];
    int at = 0;
    while (at < p->nodes && p->dof[at] != dof)
      at++;
    if (at == p->nodes)
      p->dof[p->nodes++] = dof;
    p->side[s].node[i] = at;
  }
}

/* Sets the normal of a facet, and turns the measure of side 0 into that of the facet. On the facet
 * opposite vertex f, n ds is -|det J| grad lambda_f times the reference measure. */
static void measure_facet(Patch *p, int facet) {
  const double *g = p->side[0].frame.gradient[facet];
  const double length = length_of(g);
  for (int a = 0; a < 3; a++)
    p->normal[a] = -g[a] / length;
  if (p->batch->space->dim == 1) /* a point has no diameter, so it takes the mean of its cells */
    p->h = (p->measure + fabs(p->side[1].frame.det)) / 2;
  p->measure *= length;
}

static void visit_batch(const Batch *batch, void *context) {
  Walk *walk = context;
  const Sparse *next = walk->neighbours;
  for (int l = 0; l < batch->count; l++) {
    const Index cell = batch->first + l;
    const Index other = next ? next->column[next->start[cell] + walk->facet] : cell;
    if (next && other <= cell) /* the facet is on the boundary, or the other cell visits it */
      continue;
    Patch p = {.batch = batch,
               .lane = l,
               .measure = batch->jacobian[l],
               .h = mesh_diameter(batch->space->mesh, cell, walk->facet),
               .barycentric = walk->barycentric,
               .tuple = walk->tuple};
    add_side(&p, cell, walk->facet);
    if (next) {
      add_side(&p, other, walk->facet);
      measure_facet(&p, walk->facet);
    }
    walk->loop->visit(&p, walk->loop->context);
  }
}

static Status run_walk(Walk walk, Peak peaks[MAX_OUTPUTS], Error *error) {
  SCOPED Pool work = {0};
  const PatchLoop *loop = walk.loop;
  const Space *space = loop->space;
  Element e;
  TRY(element_facet(&work, space->dim, space->degree, loop->quadrature, walk.facet, &e, error));
  lattice_local(space->dim, space->degree, walk.tuple);
  walk.barycentric = e.barycentric;
  if (walk.neighbours) {
    TRY(NEW(&work, e.barycentric, e.points * (e.dim + 1)));
    for (int k = 0; k < e.points * (e.dim + 1); k++)
      e.barycentric[k] = k % (e.dim + 1) == walk.facet ? NUDGE : (1 - NUDGE) * walk.barycentric[k];
  }
  const Sweep sweep = {.space = space,
                       .element = &e,
                       .field = loop->field,
                       .state = loop->state,
                       .visit = visit_batch,
                       .context = &walk,
                       .serial = walk.neighbours != NULL};
  return sweep_run(&sweep, peaks, error);
}

Status patch_cells(const PatchLoop *loop, Peak peaks[MAX_OUTPUTS], Error *error) {
  return run_walk((Walk){.loop = loop, .facet = WHOLE_CELL}, peaks, error);
}

Status patch_facets(const PatchLoop *loop, const Sparse *neighbours, Error *error) {
  for (int facet = 0; facet <= loop->space->dim; facet++)
    TRY(run_walk((Walk){.loop = loop, .facet = facet, .neighbours = neighbours}, NULL, error));
  return NVFEM_OK;
}
