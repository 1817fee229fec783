/* The standard method, on the divergence form A : D^2u = div(A Du) - (div A) . Du:
 *
 *   -(A DU, D phi) + ((b - div A) . DU + c U, phi) = (f, phi).
 *
 * A quasilinear problem states its own divergence form, div(k Du) = k f, by its diffusivity k. */
#include "fem/jumps.h"
#include "method/boundary.h"
#include "method/method.h"
#include "method/rows.h"

/* Multiplies the equation by its diffusivity k, so that the second-order term is div(k Du). */
static Linear times_diffusivity(Equation *equation, const Linear *linear) {
  Graph *g = &equation->graph;
  const Formula k = equation->diffusivity;
  Linear weak = *linear;
  for (int pair = 0; pair < pair_count(equation->dim); pair++) {
    const bool on_diagonal = PAIR[pair][0] == PAIR[pair][1];
    weak.a[pair] = on_diagonal ? k : ZERO;
  }
  for (int a = 0; a < equation->dim; a++)
    weak.b[a] = graph_multiply(g, k, linear->b[a]);
  weak.c = graph_multiply(g, k, linear->c);
  weak.f = graph_multiply(g, k, linear->f);
  weak.per_shift = k;
  return weak;
}

/* Returns `linear` with b - div A in the place of b. */
static Linear subtract_divergence(Equation *equation, const Linear *linear) {
  Graph *g = &equation->graph;
  Linear weak = *linear;
  for (int a = 0; a < equation->dim; a++)
    for (int b = 0; b < equation->dim; b++)
      weak.b[a] =
          graph_subtract(g, weak.b[a], graph_derivative(g, linear->a[pair_of(a, b)], VAR_X + b));
  return weak;
}

Status check_fem(Equation *e, const Mesh *mesh, Error *error) {
  Graph *g = &e->graph;
  if (e->diffusivity != ABSENT)
    return NVFEM_OK;
  for (int k = 0; k < pair_count(e->dim); k++) {
    const Formula entry = e->frozen.a[k];
    const int row = PAIR[k][0] + 1, column = PAIR[k][1] + 1;
    if (graph_uses(g, entry) & USES_SOLUTION)
      return NOT_APPLICABLE("%s: fem needs a divergence form: state `diffusivity`", e->file);
    if (g->node[entry].may_jump)
      return NOT_APPLICABLE("%s: fem needs div A, but a%d%d may jump", e->file, row, column);
    double jump, x[3];
    char place[80];
    TRY(find_jump(mesh, g, entry, &jump, x, error));
    if (jump > 0)
      return NOT_APPLICABLE("%s: fem needs div A, but a%d%d jumps by %.3g at %s", e->file, row,
                            column, jump, point_text(e->dim, x, place));
  }
  return NVFEM_OK;
}

Status assemble_fem(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                    State state, System *system, Error *error) {
  const Space *space = &d->space;
  const Linear weak = equation->diffusivity == ABSENT ? subtract_divergence(equation, linear)
                                                      : times_diffusivity(equation, linear);
  Forms forms = {.diffusion = true};
  TRY(NEW(pool, forms.L, sparse_entries(&space->pattern)));
  TRY(NEW(pool, forms.f, space->dofs));
  TRY(NEW(pool, forms.row_sum, space->dofs));
  TRY(coefficients_assemble(equation, &weak, space, state, d->quadrature, &forms, error));
  TRY(boundary_assemble(equation, &weak, space, state, d->quadrature, &forms, error));
  *system = (System){.P = sparse_with(&space->pattern, forms.L),
                     .fixed = space->fixed,
                     .f = forms.f,
                     .row_sum = forms.row_sum};
  TRY(boundary_border(pool, equation, &weak, space, state, d->quadrature, &system->border, error));
  return system_normalise(system, error);
}
