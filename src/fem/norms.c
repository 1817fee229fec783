#include "fem/norms.h"

#include "fem/patch.h"
#include "linalg/vector.h"
#include <math.h>

enum { VALUE, GRADIENT, HESSIAN, DENSITIES };

typedef struct {
  double (*sum)[DENSITIES]; /* for each block of cells */
  const double *nodal;
  double *cell_max;
} Totals;

static void visit(const Batch *batch, void *context) {
  const Totals *totals = context;
  const Element *e = batch->element;
  for (int k = 0; k < DENSITIES; k++) {
    double sum = 0;
    contract(1, e->points, e->weight, batch_output(batch, k), batch->scratch);
    for (int l = 0; l < LANES; l++)
      sum += batch->jacobian[l] * batch->scratch[0][l];
    totals->sum[batch->first / BLOCK_CELLS][k] += sum;
  }
  for (int l = 0; totals->cell_max && l < batch->count; l++) {
    double most = 0;
    for (int q = 0; q < e->points; q++)
      most = fmax(most, sqrt(batch_output(batch, VALUE)[q][l]));
    for (int i = 0; i < e->local; i++)
      most = fmax(most, fabs(totals->nodal[batch->dof[i][l]]));
    totals->cell_max[batch->first + l] = most;
  }
}

Status errors_at_nodes(const Space *space, const double *u, const Graph *graph, Formula exact,
                       const char *file, double *difference, Error *error) {
  SCOPED Pool work = {0};
  Field field = {.file = file, .name = {"exact"}};
  TRY(program_compile(&work, graph, &exact, 1, &field.program, error));
  TRY(interpolate_field(space, &field, NULL, difference, error));
  vector_update(space->dofs, 1, u, -1, difference);
  return NVFEM_OK;
}

static Formula squared_gap(Graph *g, int which, Formula exact) {
  return square(g, subtract(g, variable(g, which), exact));
}

Status errors_measure(const Space *space, State state, Graph *g, Formula exact, const char *file,
                      Errors *errors, double *cell_max, Error *error) {
  SCOPED Pool work = {0};
  Formula density[DENSITIES] = {squared_gap(g, VAR_U, exact), ZERO, ZERO};
  for (int a = 0; a < space->dim; a++) {
    const Formula slope = derivative(g, exact, VAR_X + a);
    density[GRADIENT] = add(g, density[GRADIENT], squared_gap(g, VAR_GRADIENT + a, slope));
    for (int b = 0; state.hessian && b < space->dim; b++)
      density[HESSIAN] =
          add(g, density[HESSIAN],
              squared_gap(g, VAR_HESSIAN + pair_of(a, b), derivative(g, slope, VAR_X + b)));
  }
  Field field = {.file = file,
                 .name = {"the error", "the error's gradient", "the error's Hessian"},
                 .watched = 1U << VALUE};
  Element e;
  double *nodal, sum[DENSITIES] = {0};
  NEW(&work, nodal, space->dofs);
  Totals totals = {.nodal = nodal};
  totals.cell_max = cell_max;
  NEW(&work, totals.sum, space->colours.columns);
  TRY(errors_at_nodes(space, state.u, g, exact, file, nodal, error));
  TRY(program_compile(&work, g, density, DENSITIES, &field.program, error));
  TRY(element_create(&work, space->dim, space->degree, 2 * space->degree + 4, &e, error));
  Sweep sweep = {space, &e, &field, state, visit, .context = &totals};
  TRY(sweep_run(&sweep, error));
  for (Index block = 0; block < space->colours.columns; block++)
    for (int k = 0; k < DENSITIES; k++)
      sum[k] += totals.sum[block][k];
  if (!isfinite(sum[VALUE] + sum[GRADIENT] + sum[HESSIAN]))
    return FAILED("%s: the norms of the error overflow", file);
  *errors = (Errors){sqrt(sum[VALUE]), sqrt(sum[GRADIENT]), sqrt(sweep.peak[VALUE].value),
                     state.hessian ? sqrt(sum[HESSIAN]) : -1};
  for (Index i = 0; i < space->dofs; i++)
    errors->max = MAX(errors->max, fabs(nodal[i]));
  return NVFEM_OK;
}

typedef struct {
  const double *u;
  double *sum; /* for each block of cells */
} Broken;

static void visit_patch(const Patch *p, void *context) {
  const Broken *broken = context;
  const int pairs = p->sides == 1 ? pair_count(p->batch->space->dim) : 0;
  double sum = 0;
  for (int q = 0; q < p->batch->element->points; q++) {
    Jet phi[MAX_PATCH][2];
    const double weight = patch_basis(p, q, phi);
    for (int k = 0; k < pairs; k++) {
      double gap = -batch_output(p->batch, k)[q][p->lane];
      for (int i = 0; i < p->nodes; i++)
        gap += broken->u[p->dof[i]] * phi[i][0].hessian[PAIR[k][0]][PAIR[k][1]];
      sum += weight * pair_weight(k) * gap * gap;
    }
    double jump = 0;
    for (int i = 0; p->sides == 2 && i < p->nodes; i++)
      jump += broken->u[p->dof[i]] * normal_jump(p->normal, phi[i]);
    sum += weight * jump * jump / p->h;
  }
  broken->sum[p->batch->first / BLOCK_CELLS] += sum;
}

Status error_broken_h2(const Space *space, const double *u, Graph *g, Formula exact,
                       const char *file, double *norm, Error *error) {
  SCOPED Pool work = {0};
  Formula hessian[MAX_PAIRS] = {ZERO};
  Field field = {.file = file};
  for (int k = 0; k < pair_count(space->dim); k++) {
    hessian[k] = derivative(g, derivative(g, exact, VAR_X + PAIR[k][0]), VAR_X + PAIR[k][1]);
    field.name[k] = "the Hessian of exact";
  }
  Broken broken = {.u = u};
  Sparse neighbours;
  NEW(&work, broken.sum, space->colours.columns);
  TRY(program_compile(&work, g, hessian, pair_count(space->dim), &field.program, error));
  TRY(mesh_neighbours(&work, space->mesh, &neighbours, error));
  TRY(patch_cells(&(Sweep){space, .field = &field, .context = &broken}, 2 * space->degree + 4,
                  visit_patch, error));
  TRY(patch_facets(&(Sweep){space, .context = &broken}, &neighbours, 2 * space->degree - 2,
                   visit_patch, error));
  double sum = 0;
  for (Index block = 0; block < space->colours.columns; block++)
    sum += broken.sum[block];
  *norm = sqrt(sum);
  return isfinite(sum) ? NVFEM_OK : FAILED("%s: the H2 error overflows", file);
}
