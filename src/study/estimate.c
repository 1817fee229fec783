#include "study/estimate.h"

#include "fem/broken.h"
#include "fem/nodal.h"
#include "linalg/vector.h"
#include "mesh/curves.h"
#include "problem/branch.h"
#include "problem/natural.h"
#include "problem/normal_diffusion.h"
#include "problem/obstacle.h"

/* The outputs of the field. The weighted residual is REST + sum_k (FACTOR + k) (D^2U)_k. */
enum { REST, FACTOR };

/* Returns the linear equation whose residual is measured. An operator is linearised at H[U], in the
 * form in which it was solved. It need not be elliptic, or even defined, at the Hessian within a
 * cell. */
static Linear equation_at(Equation *e, const Solution *s) {
  if (e->kind != NONLINEAR)
    return e->frozen;
  const Linear correction = s->way == SHIFTED_FORM
                                ? branch_correction(e)
                                : balanced_correction(e, s->space.degree, (Weighing){0});
  return for_new_iterate(&e->graph, &correction, e->dim);
}

static Formula node_spacing(Graph *g, int degree) {
  return graph_scale(g, 1.0 / degree, graph_variable(g, VAR_CELL_SIZE));
}

/* Returns the factor that gives the residual the units of D^2u. It is gamma, unless a term of lower
 * order dominates at the spacing l of the nodes: then it is 1 / (l |b|) or 1 / (l^2 |c|). So it
 * stays bounded where A vanishes, as it does on a contact set. */
static Formula residual_weight(Graph *g, const Linear *linear, int dim, int degree) {
  const Formula spacing = node_spacing(g, degree);
  Formula drift = ZERO;
  for (int a = 0; a < dim; a++)
    drift = graph_apply2(g, OP_HYPOT, drift, linear->b[a]);
  const Formula reaction = graph_multiply(g, spacing, graph_apply1(g, OP_ABS, linear->c));
  const Formula lower = graph_multiply(g, spacing, graph_apply2(g, OP_MAX, drift, reaction));
  const Formula gamma = gamma_of(g, linear->a, dim);
  if (lower == ZERO)
    return gamma;
  const Formula cap = graph_divide(g, ONE, lower);
  return finite_or_zero(g, graph_apply(g, OP_IF, gamma, graph_apply2(g, OP_MIN, gamma, cap), cap));
}

/* Compiles the field of the residual. P1 has no second derivatives within its cells, so it takes
 * H[U], and its whole residual is in REST. */
static Status residual_field(Pool *pool, Equation *e, const Solution *s, Field *field,
                             Error *error) {
  Graph *g = &e->graph;
  const Linear linear = equation_at(e, s);
  const Formula gamma = residual_weight(g, &linear, e->dim, s->space.degree);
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

/* The squared norm of a field on each cell or facet, divided by a power of its diameter. */
typedef struct {
  double unit; /* of the field */
  int power;
  double *squares; /* cells: the term is added to these */
} Term;

static void integrate_term(const Batch *batch, void *context) {
  const Term *term = context;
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

/* Adds the term of a formula on the facets whose bits are in set[c], for each cell c. It counts as
 * 0 where it is not finite. */
static Status add_facet_term(Equation *e, const Plan *plan, const Solution *s, Formula formula,
                             const uint8_t *set, Term term, Error *error) {
  SCOPED Pool work = {0};
  Field field = {.file = e->file};
  const Formula output = finite_or_zero(&e->graph, formula);
  TRY(program_compile(&work, &e->graph, &output, 1, &field.program, error));
  const Sweep sweep = {.space = &s->space,
                       .field = &field,
                       .state = state_of(s),
                       .visit = integrate_term,
                       .context = &term};
  return sweep_boundary(sweep, set, plan->quadrature, error);
}

/* Returns N(U), or 0 where the condition is void. If N changes with u faster than a derivative does
 * at the spacing of the nodes, as under a penalty, it is divided by that excess. */
static Formula weighted_natural_residual(Equation *e, int degree) {
  Graph *g = &e->graph;
  const Formula residual = natural_residual(e);
  const Formula slope = graph_apply1(g, OP_ABS, graph_derivative(g, residual, VAR_U));
  const Formula excess =
      graph_apply2(g, OP_MAX, ONE, graph_multiply(g, slope, node_spacing(g, degree)));
  return graph_apply(g, OP_IF, natural_is_void(e), ZERO, graph_divide(g, residual, excess));
}

/* Raises squares[c] to the sum of |(g - U) / unit|_D^2 / h_D^3 over the Dirichlet facets D of cell
 * c. Where U = g at the nodes, that is the larger only if g varies between them in a way that U
 * does not show. Curved cells are left out: their facets meet the boundary only at the nodes, and g
 * may mean nothing elsewhere. */
static Status allow_for_g(Equation *e, const Plan *plan, const Solution *s, double unit,
                          double *squares, Error *error) {
  SCOPED Pool work = {0};
  const Index cells = s->space.mesh->cells;
  const Formula gap = graph_subtract(&e->graph, e->g, graph_variable(&e->graph, VAR_U));
  Term term = {.unit = unit, .power = 3};
  uint8_t *dirichlet;
  TRY(NEW(&work, term.squares, cells));
  TRY(NEW(&work, dirichlet, cells));
  for (Index c = 0; c < cells; c++)
    if (!mesh_is_curved(s->space.mesh, c))
      dirichlet[c] = (uint8_t)space_dirichlet_facets(&s->space, c);
  TRY(add_facet_term(e, plan, s, gap, dirichlet, term, error));
  for (Index c = 0; c < cells; c++)
    if (term.squares[c] > squares[c])
      squares[c] = term.squares[c];
  return NVFEM_OK;
}

/* Adds the squared norm of the violation of obstacles, over the squared spacing, to squares[c]. The
 * method sees an obstacle only at quadrature points, and a peak or an edge of it may lie between
 * them. */
static Status add_violation(Equation *e, const Solution *s, double unit, double *squares,
                            Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &s->space;
  const Formula violation =
      finite_or_zero(&e->graph, obstacle_violation(e, node_spacing(&e->graph, space->degree)));
  if (violation == ZERO)
    return NVFEM_OK;
  Field field = {.file = e->file};
  Element element;
  TRY(program_compile(&work, &e->graph, &violation, 1, &field.program, error));
  TRY(element_scattered(&work, space->dim, space->degree, mesh_total_cells(space->mesh), WHOLE_CELL,
                        &element, error));
  const Sweep sweep = {.space = space,
                       .element = &element,
                       .field = &field,
                       .state = state_of(s),
                       .visit = integrate_term,
                       .context = &(Term){.unit = unit, .squares = squares}};
  return sweep_run(&sweep, NULL, error);
}

Status estimate_cells(Equation *e, const Plan *plan, const Solution *s, Norm norm,
                      double *indicator, Error *error) {
  const Mesh *mesh = s->space.mesh;
  const double unit = nodal_unit(&s->space, s->u);
  TRY(measure_residual(e, plan, s, unit, indicator, error));
  TRY(add_violation(e, s, unit, indicator, error));
  TRY(broken_add_jumps(&s->space, s->u, unit, indicator, error));
  if (s->space.natural)
    TRY(add_facet_term(e, plan, s, weighted_natural_residual(e, s->space.degree), s->space.natural,
                       (Term){.unit = unit, .power = 1, .squares = indicator}, error));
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
