#include "study/estimate.h"

#include "fem/broken.h"
#include "fem/nodal.h"
#include "linalg/vector.h"
#include "mesh/curves.h"
#include "problem/branch.h"
#include "problem/natural.h"

/* The outputs of the field. The weighted residual is REST + sum_k (FACTOR + k) (D^2U)_k. */
enum { REST, FACTOR };

/* Returns the linear equation whose residual is measured. An operator is linearised at H[U], in the
 * form in which it was solved. It need not be elliptic, or even defined, at the Hessian within a
 * cell. */
static Linear equation_at(Equation *e, const Solution *s) {
  if (e->kind != NONLINEAR)
    return e->frozen;
  const Linear correction = s->way == SHIFTED_FORM ? branch_correction(e) : e->newton;
  return for_new_iterate(&e->graph, &correction, e->dim);
}

/* Compiles the field of the residual. P1 has no second derivatives within its cells, so it takes
 * H[U], and its whole residual is in REST. */
static Status residual_field(Pool *pool, Equation *e, const Solution *s, Field *field,
                             Error *error) {
  Graph *g = &e->graph;
  const Linear linear = equation_at(e, s);
  const Formula gamma = gamma_of(g, linear.a, e->dim);
  const int pairs = pair_count(e->dim);
  Formula output[FACTOR + MAX_PAIRS] = {ZERO};
  Formula rest = graph_subtract(g, graph_multiply(g, linear.c, graph_variable(g, VAR_U)), linear.f);
  rest = graph_add(g, rest, graph_scale(g, s->shift, shift_factor(&linear)));
  for (int a = 0; a < e->dim; a++)
    rest = graph_add(g, rest, graph_multiply(g, linear.b[a], graph_variable(g, VAR_GRADIENT + a)));
  *field = (Field){.file = e->file, .name = {[REST] = "the residual"}};
  for (int k = 0; k < pairs; k++) {
    const Formula entry = graph_scale(g, pair_weight(k), linear.a[k]);
    if (s->space.degree == 1)
      rest = graph_add(g, rest, graph_multiply(g, entry, graph_variable(g, VAR_HESSIAN + k)));
    else
      output[FACTOR + k] = graph_multiply(g, gamma, entry);
    field->name[FACTOR + k] = "A";
  }
  output[REST] = graph_multiply(g, gamma, rest);
  return program_compile(pool, g, output, FACTOR + pairs, &field->program, error);
}

typedef struct {
  const double *u;
  double unit;     /* of u and of the residual */
  double *table;   /* from broken_tabulate, or NULL for P1 */
  double *squares; /* cells: the squared norm of the residual on each */
} Residual;

KERNEL static void integrate_residual(const Batch *batch, void *context) {
  const Residual *r = context;
  const Element *e = batch->element;
  const Lanes *hessian = r->table ? broken_hessian(batch, r->table, r->u, r->unit) : NULL;
  const int pairs = hessian ? pair_count(e->dim) : 0;
  const double scale = 1 / r->unit;
  Lanes sum = {0};
  for (int q = 0; q < e->points; q++) {
    Lanes residual;
    for (int l = 0; l < LANES; l++)
      residual[l] = batch_output(batch, REST)[q][l] * scale;
    for (int k = 0; k < pairs; k++)
      for (int l = 0; l < LANES; l++)
        residual[l] += batch_output(batch, FACTOR + k)[q][l] * hessian[k * e->points + q][l];
    for (int l = 0; l < LANES; l++)
      sum[l] += e->weight[q] * batch_measure(batch, q)[l] * residual[l] * residual[l];
  }
  for (int l = 0; l < batch->count; l++)
    r->squares[batch->first + l] = sum[l];
}

/* Sets squares[c] to |gamma (LU - f) / unit|^2 on each cell. The rule is that of the assembly, at
 * whose points the coefficients are known to be finite. */
static Status measure_residual(Equation *e, const Plan *plan, const Solution *s, double unit,
                               double *squares, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &s->space;
  Residual residual = {.u = s->u, .unit = unit, .squares = squares};
  double *hessian = s->hessian;
  Field field;
  Element element;
  TRY(residual_field(&work, e, s, &field, error));
  TRY(element_create(&work, space->dim, space->degree, plan->quadrature, &element, error));
  if (space->degree > 1)
    TRY(broken_tabulate(&work, &element, space->degree, &residual.table, error));
  else if (!hessian)
    TRY(solution_hessian(&work, s, &hessian, error));
  const Sweep sweep = {.space = space,
                       .element = &element,
                       .field = &field,
                       .state = {.u = s->u, .hessian = hessian, .f_shift = s->shift},
                       .visit = integrate_residual,
                       .context = &residual,
                       .scratch = broken_scratch(&element)};
  return sweep_run(&sweep, NULL, error);
}

/* A term on the boundary: the squared norm of a field on each facet F, divided by a power of h_F.
 */
typedef struct {
  double unit; /* of the field */
  int power;
  double *squares; /* cells: the term is added to these */
} FacetTerm;

static void integrate_on_facets(const Batch *batch, void *context) {
  const FacetTerm *term = context;
  const Element *e = batch->element;
  const Space *space = batch->space;
  for (int l = 0; l < batch->count; l++) {
    const Index cell = batch->cell[l];
    double sum = 0;
    for (int q = 0; q < e->points; q++)
      sum += e->weight[q] * batch_measure(batch, q)[l] *
             pow(batch_output(batch, 0)[q][l] / term->unit, 2);
    /* A point has no diameter, so it takes that of its cell. */
    const double h = mesh_diameter(space->mesh, cell, e->dim > 1 ? batch->facet : WHOLE_CELL);
    term->squares[cell] += sum / pow(h, term->power);
  }
}

/* Adds the term of a field on the facets whose bits are in set[c], for each cell c. */
static Status add_facet_term(const Plan *plan, const Solution *s, const Field *field,
                             const uint8_t *set, FacetTerm term, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &s->space;
  for (int facet = 0; facet <= space->dim; facet++) {
    Element element;
    TRY(element_facet(&work, space->dim, space->degree, plan->quadrature, facet, &element, error));
    const Sweep sweep = {.space = space,
                         .element = &element,
                         .facets = &(Facets){.set = set, .facet = facet},
                         .field = field,
                         .state = {.u = s->u},
                         .visit = integrate_on_facets,
                         .context = &term};
    TRY(sweep_run(&sweep, NULL, error));
  }
  return NVFEM_OK;
}

/* Adds |N(U) / unit|_G^2 / h_G to squares[c], for each natural facet G of cell c. */
static Status add_natural(Equation *e, const Plan *plan, const Solution *s, double unit,
                          double *squares, Error *error) {
  SCOPED Pool work = {0};
  const Formula formula = natural_residual(e);
  Field field = {.file = e->file, .name = {"the natural condition"}};
  TRY(program_compile(&work, &e->graph, &formula, 1, &field.program, error));
  const FacetTerm term = {.unit = unit, .power = 1, .squares = squares};
  return add_facet_term(plan, s, &field, s->space.natural, term, error);
}

/* Raises squares[c] to the sum of |(g - U) / unit|_D^2 / h_D^3 over the Dirichlet facets D of cell
 * c. Where U = g at the nodes, that is the larger only if g varies between them in a way that U
 * does not show. Curved cells are left out: their facets meet the boundary only at the nodes, and g
 * may mean nothing elsewhere. */
static Status allow_for_g(Equation *e, const Plan *plan, const Solution *s, double unit,
                          double *squares, Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &e->graph;
  const Index cells = s->space.mesh->cells;
  const Formula gap = finite_or_zero(g, graph_subtract(g, e->g, graph_variable(g, VAR_U)));
  Field field = {.file = e->file, .name = {"g"}};
  FacetTerm term = {.unit = unit, .power = 3};
  uint8_t *dirichlet;
  TRY(program_compile(&work, g, &gap, 1, &field.program, error));
  TRY(NEW(&work, term.squares, cells));
  TRY(NEW(&work, dirichlet, cells));
  for (Index c = 0; c < cells; c++)
    if (!mesh_is_curved(s->space.mesh, c))
      dirichlet[c] = (uint8_t)space_dirichlet_facets(&s->space, c);
  TRY(add_facet_term(plan, s, &field, dirichlet, term, error));
  for (Index c = 0; c < cells; c++)
    if (term.squares[c] > squares[c])
      squares[c] = term.squares[c];
  return NVFEM_OK;
}

Status estimate_cells(Equation *e, const Plan *plan, const Solution *s, Norm norm,
                      double *indicator, Error *error) {
  const Mesh *mesh = s->space.mesh;
  const double unit = nodal_unit(&s->space, s->u);
  TRY(measure_residual(e, plan, s, unit, indicator, error));
  TRY(broken_add_jumps(&s->space, s->u, unit, indicator, error));
  if (s->space.natural)
    TRY(add_natural(e, plan, s, unit, indicator, error));
  const bool nodes_may_miss_g = mesh->dim > 1 && graph_uses(&e->graph, e->g) & USES_X;
  if (nodes_may_miss_g || s->space.kind != NVFEM_CONTINUOUS)
    TRY(allow_for_g(e, plan, s, unit, indicator, error));
  PARALLEL_FOR(mesh->cells)
  for (Index c = 0; c < mesh->cells; c++)
    indicator[c] = unit * estimate_weight(mesh, c, norm) * sqrt(indicator[c]);
  if (team_any(mesh_team(mesh), isnan(vector_largest(mesh->cells, indicator))))
    return FAILED("%s: the estimate of the error overflows", e->file);
  return NVFEM_OK;
}
