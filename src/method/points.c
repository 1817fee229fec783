#include "method/points.h"

#include "method/fourth_order.h"
#include <math.h>

INLINE void residual_in_dimension(const Point *at, int dim, Factors *factors) {
  double a[MAX_PAIRS], b[3];
  for (int k = 0; k < pair_count(dim); k++)
    a[k] = pair_weight(k) * point_output(at, OUT_A + k);
  for (int r = 0; r < dim; r++)
    b[r] = point_output(at, OUT_B + r);
  const double c = point_output(at, OUT_C);
  factors->f = point_output(at, OUT_F);
  factors->trial_of_one = c;
  for (int i = 0; i < at->patch->nodes; i++) {
    const Jet *phi = at->phi[i];
    double sum = c * phi->value;
    for (int r = 0; r < dim; r++)
      sum += b[r] * phi->gradient[r];
    for (int k = 0; k < pair_count(dim); k++)
      sum += a[k] * phi->hessian[PAIR[k][0]][PAIR[k][1]];
    factors->trial[i] = sum;
  }
}

/* As a constant, the dimension lets the loops be unrolled. */
KERNEL void factors_of_residual(const Point *at, Factors *factors) {
  const int dim = at->patch->batch->space->dim;
  if (dim == 2)
    residual_in_dimension(at, 2, factors);
  else
    residual_in_dimension(at, MIN(dim, 3), factors);
}

void factors_of_jump(const Point *at, Factors *factors) {
  factors->f = factors->trial_of_one = 0;
  for (int i = 0; i < at->patch->nodes; i++)
    factors->trial[i] = normal_jump(at->patch->normal, at->phi[i]);
}

KERNEL void factors_add(const Point *at, const Factors *restrict factors,
                        PatchIntegrals *restrict local) {
  const int nodes = at->patch->nodes;
  for (int i = 0; i < nodes; i++) {
    const double test = at->weight * factors->test[i];
    local->load[i] += factors->f * test;
    local->row_sum[i] += factors->trial_of_one * test;
    for (int j = 0; j < nodes; j++)
      local->matrix[i][j] += factors->trial[j] * test;
  }
}

void add_jump_penalty(const void *context, const Point *at, PatchIntegrals *local) {
  const double penalty = *(const double *)context / at->patch->h;
  Factors factors;
  factors_of_jump(at, &factors);
  for (int i = 0; i < at->patch->nodes; i++)
    factors.test[i] = penalty * factors.trial[i];
  factors_add(at, &factors, local);
}

static void scatter(const Patch *p, const PatchIntegrals *local, const System *s) {
  for (int i = 0; i < p->nodes; i++) {
    Index place[MAX_PATCH];
    for (int j = 0; j < p->nodes; j++)
      place[j] = sparse_find(&s->P, p->dof[i], p->dof[j]);
    for (int j = 0; j < p->nodes; j++)
      s->P.value[place[j]] += local->matrix[i][j];
    s->f[p->dof[i]] += local->load[i];
    s->row_sum[p->dof[i]] += local->row_sum[i];
  }
}

/* One of the terms of a rule, and the system that it goes into. */
typedef struct {
  AddPoint *add_point;
  const void *context;
  const System *system;
} Term;

/* Adds the integrals of the Term `context` over a patch to its system. */
static void add_patch(const Patch *p, void *context) {
  const Term *term = context;
  PatchIntegrals local;
  for (int i = 0; i < p->nodes; i++) {
    local.load[i] = local.row_sum[i] = 0;
    for (int j = 0; j < p->nodes; j++)
      local.matrix[i][j] = 0;
  }
  Point at;
  at.patch = p;
  for (at.q = 0; at.q < p->batch->element->points; at.q++) {
    at.weight = patch_basis(p, at.q, at.phi);
    term->add_point(term->context, &at, &local);
  }
  scatter(p, &local, term->system);
}

static bool row_is_finite(const System *s, Index i) {
  for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++)
    if (!isfinite(s->P.value[e]))
      return false;
  return isfinite(s->f[i]);
}

static Status check_finite(const Discretisation *d, const Equation *e, const System *s,
                           Error *error) {
  const Space *space = &d->space;
  char place[80];
  Index first = INDEX_MAX;
#pragma omp parallel for reduction(min : first) if (s->P.rows > PIECE)
  for (Index i = 0; i < s->P.rows; i++)
    if (!row_is_finite(s, i))
      first = MIN(first, i);
  if (first == INDEX_MAX)
    return NVFEM_OK;
  point_text(space->dim, space->lattice.x + first * space->dim, place);
  if (e->ellipticity.vanishes)
    return NOT_APPLICABLE(
        "%s: %s does not allow an A that vanishes: an integrand is not finite near %s", e->file,
        d->method->name, place);
  return FAILED("%s: an integrand is not finite near %s", d->method->name, place);
}

Status assemble_points(PointRule rule, Pool *pool, Discretisation *d, Equation *equation,
                       const Linear *linear, State state, System *system, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &d->space;
  Sparse neighbours;
  *system = (System){.P = space->pattern, .fixed = space->fixed};
  if (rule.facet) {
    /* A facet couples the nodes of its two cells, so the matrix needs a wider pattern. */
    TRY(mesh_neighbours(&work, space->mesh, &neighbours, error));
    TRY(space_pattern(pool, space, &neighbours, &system->P, error));
  }
  TRY(NEW(pool, system->P.value, sparse_entries(&system->P)));
  TRY(NEW(pool, system->f, space->dofs));
  TRY(NEW(pool, system->row_sum, space->dofs));
  Field field;
  Term term = {.context = rule.context, .system = system};
  PatchLoop loop = {.space = space,
                    .field = &field,
                    .state = state,
                    .quadrature = d->quadrature,
                    .visit = add_patch,
                    .context = &term};
  TRY(coefficients_field(&work, equation, linear, &field, error));
  if (rule.cell) {
    Peak peaks[MAX_OUTPUTS];
    term.add_point = rule.cell;
    TRY(patch_cells(&loop, peaks, error));
    TRY(coefficients_check(equation, linear, peaks, error));
  }
  if (rule.facet) {
    term.add_point = rule.facet;
    loop.field = rule.facet_needs_coefficients ? &field : NULL;
    TRY(patch_facets(&loop, &neighbours, error));
  }
  if (rule.boundary) {
    term.add_point = rule.boundary;
    loop.field = &field;
    TRY(coefficients_boundary_field(&work, equation, linear, &field, error));
    TRY(patch_boundary(&loop, error));
  }
  TRY(check_finite(d, equation, system, error));
  return d->method->order == 4 && d->hierarchy ? fourth_order_attach(d, system, error) : NVFEM_OK;
}
