/* The standard method, on the divergence form A : D^2u = div(A Du) - (div A) . Du:
 *
 *   -(A DU, D phi) + ((b - div A) . DU + c U, phi) = (f, phi).
 *
 * A quasilinear problem states its own divergence form, div(k Du) = k f, by its diffusivity k. */
#include "method/method.h"

static Status divergence_form(Equation *equation, const Linear *linear, Linear *weak,
                              Error *error) {
  Graph *g = &equation->graph;
  const int dim = equation->dim;
  *weak = *linear;
  if (equation->diffusivity != ABSENT) {
    const Formula k = equation->diffusivity;
    for (int pair = 0; pair < pair_count(dim); pair++)
      weak->a[pair] = pair_weight(pair) == 1 ? k : ZERO;
    for (int a = 0; a < dim; a++)
      weak->b[a] = graph_multiply(g, k, linear->b[a]);
    weak->c = graph_multiply(g, k, linear->c);
    weak->f = graph_multiply(g, k, linear->f);
    return NVFEM_OK;
  }
  for (int a = 0; a < dim; a++)
    for (int b = 0; b < dim; b++) {
      const Formula entry = linear->a[pair_of(a, b)];
      if (graph_uses(g, entry) & USES_SOLUTION)
        return NOT_APPLICABLE("%s: fem needs a divergence form: state `diffusivity`",
                              equation->file);
      if (g->node[entry].may_jump)
        return NOT_APPLICABLE("%s: fem needs div A, but a%d%d may jump", equation->file, a + 1,
                              b + 1);
      weak->b[a] = graph_subtract(g, weak->b[a], graph_derivative(g, entry, VAR_X + b));
    }
  return NVFEM_OK;
}

Status assemble_fem(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                    State state, System *system, Error *error) {
  const Space *space = &d->space;
  Linear weak;
  Forms forms = {.diffusion = true};
  TRY(divergence_form(equation, linear, &weak, error));
  TRY(NEW(pool, forms.L, sparse_entries(&space->pattern)));
  TRY(NEW(pool, forms.f, space->dofs));
  TRY(NEW(pool, forms.row_sum, space->dofs));
  TRY(coefficients_assemble(equation, &weak, space, state, d->quadrature, &forms, error));
  *system = (System){sparse_with(&space->pattern, forms.L), .fixed = space->fixed, .f = forms.f,
                     .row_sum = forms.row_sum};
  return system_normalise(system, error);
}
