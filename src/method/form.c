/* A method given by its integrands, as nvfem_form. */
#include "fem/patch.h"
#include "method/method.h"
#include <math.h>

typedef struct {
  const nvfem_form *form;
  const System *system;
} Assembly;

static nvfem_point point_of(const Patch *p, int q) {
  const Batch *batch = p->batch;
  nvfem_point at = {batch->space->dim, batch->space->degree, .h = p->h,
                    .c = batch_output(batch, OUT_C)[q][p->lane],
                    .f = batch_output(batch, OUT_F)[q][p->lane]};
  for (int a = 0; a < at.dim; a++) {
    at.x[a] = registers_input(&batch->registers, VAR_X + a)[q * LANES + p->lane];
    at.normal[a] = p->normal[a];
    at.b[a] = batch_output(batch, OUT_B + a)[q][p->lane];
    for (int b = 0; b < at.dim; b++)
      at.a[a][b] = batch_output(batch, OUT_A + pair_of(a, b))[q][p->lane];
  }
  return at;
}

static void visit(const Patch *p, void *context) {
  const nvfem_form *form = ((const Assembly *)context)->form;
  const System *s = ((const Assembly *)context)->system;
  static const Jet one[2] = {{.value = 1}, {.value = 1}};
  double local[MAX_PATCH][MAX_PATCH];
  for (int i = 0; i < p->nodes; i++)
    for (int j = 0; j < p->nodes; j++)
      local[i][j] = 0;
  for (int q = 0; q < p->batch->element->points; q++) {
    Jet phi[MAX_PATCH][2];
    const double weight = patch_basis(p, q, phi);
    const nvfem_point at = point_of(p, q);
    for (int i = 0; i < p->nodes; i++) {
      if (p->sides == 1)
        s->f[p->dof[i]] += weight * form->load(&at, phi[i]);
      s->row_sum[p->dof[i]] +=
          weight * (p->sides == 1 ? form->cell : form->facet)(&at, one, phi[i]);
      for (int j = 0; j < p->nodes; j++)
        local[i][j] += weight * (p->sides == 1 ? form->cell : form->facet)(&at, phi[j], phi[i]);
    }
  }
  for (int i = 0; i < p->nodes; i++)
    for (int j = 0; j < p->nodes; j++)
      s->P.value[sparse_find(&s->P, p->dof[i], p->dof[j])] += local[i][j];
}

static Status check_finite(const nvfem_form *form, const Space *space, const System *s,
                           Error *error) {
  for (Index i = 0; i < s->P.rows; i++) {
    char text[80];
    bool finite = isfinite(s->f[i]);
    for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++)
      finite &= isfinite(s->P.value[e]) != 0;
    if (!finite)
      return FAILED("%s: an integrand is not finite near %s", form->name,
                    point_text(space->dim, space->lattice.x + i * space->dim, text));
  }
  return NVFEM_OK;
}

Status assemble_form(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                     State state, System *system, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &d->space;
  const nvfem_form *form = d->form;
  if (space->degree < form->min_degree)
    return NOT_APPLICABLE("%s needs degree %d or more", form->name, form->min_degree);
  Sparse neighbours;
  Field field;
  *system = (System){space->pattern, .fixed = space->fixed};
  if (form->facet) {
    TRY(mesh_neighbours(&work, space->mesh, &neighbours, error));
    TRY(space_pattern(pool, space, &neighbours, &system->P, error));
  }
  TRY(NEW(pool, system->P.value, sparse_entries(&system->P)));
  TRY(NEW(pool, system->f, space->dofs));
  TRY(NEW(pool, system->row_sum, space->dofs));
  TRY(coefficients_field(&work, equation, linear, &field, error));
  const PatchLoop loop = {.space = space,
                          .field = &field,
                          .state = state,
                          .quadrature = d->quadrature,
                          .visit = visit,
                          .context = &(Assembly){.form = form, .system = system}};
  Peak peaks[MAX_OUTPUTS];
  TRY(patch_cells(&loop, peaks, error));
  TRY(coefficients_check(equation, linear, peaks, error));
  if (form->facet)
    TRY(patch_facets(&loop, &neighbours, error));
  TRY(check_finite(form, space, system, error));
  return system_normalise(system, error);
}
