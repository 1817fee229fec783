/* Warnings about lower-order terms with which the discrete problem is unstable. */
#include "study/warnings.h"

#include "fem/integrals.h"
#include "fem/nodal.h"
#include "problem/natural.h"
#include "problem/normal_diffusion.h"
#include "solve/eigenvalue.h"

/* The outputs of the field of the drift: b / |b|, and |b| over the diffusion in that direction. */
enum { DIRECTION, RATIO = DIRECTION + 3, DRIFT_OUTPUTS };

/* Stands for the ratio where there is no diffusion along b. */
static const double UNBOUNDED = 1e100;

/* A drift away from a side where the natural condition is void makes no layer, although it
 * dominates the nearest cells on every mesh. There the diffusion grows along b, at a slope of at
 * least this share of |b|. */
static const double LEAST_GROWTH = 1e-2;

/* Compiles the field with those outputs for the coefficients of `linear`. */
static Status drift_field(Pool *pool, Equation *e, const Linear *linear, bool has_void_side,
                          Field *field, Error *error) {
  Graph *g = &e->graph;
  Formula output[DRIFT_OUTPUTS] = {ZERO}, size = ZERO, length = ZERO, diffusion = ZERO;
  /* |b| is computed as size |b / size|, so that the squares cannot overflow. */
  for (int a = 0; a < e->dim; a++)
    size = graph_add(g, size, graph_apply1(g, OP_ABS, linear->b[a]));
  for (int a = 0; a < e->dim; a++)
    length = graph_add(g, length, graph_square(g, graph_divide(g, linear->b[a], size)));
  length = graph_multiply(g, size, graph_apply1(g, OP_SQRT, length));
  for (int a = 0; a < e->dim; a++)
    output[DIRECTION + a] = finite_or_zero(g, graph_divide(g, linear->b[a], length));
  for (int k = 0; k < pair_count(e->dim); k++) {
    const Formula along =
        graph_multiply(g, output[DIRECTION + PAIR[k][0]], output[DIRECTION + PAIR[k][1]]);
    diffusion = graph_add(g, diffusion,
                          graph_multiply(g, graph_scale(g, pair_weight(k), linear->a[k]), along));
  }
  Formula ratio = graph_divide(g, length, graph_apply1(g, OP_ABS, diffusion)), growth = ZERO;
  for (int a = 0; a < e->dim && has_void_side; a++)
    growth = graph_add(
        g, growth,
        graph_multiply(g, output[DIRECTION + a], graph_derivative(g, diffusion, VAR_X + a)));
  if (has_void_side)
    ratio = graph_apply(g, OP_IF,
                        graph_apply2(g, OP_LESS, graph_scale(g, LEAST_GROWTH, length), growth),
                        ZERO, ratio);
  output[RATIO] = finite_or_zero(g, graph_apply2(g, OP_MIN, ratio, graph_constant(g, UNBOUNDED)));
  *field = (Field){.file = e->file};
  return program_compile(pool, g, output, DRIFT_OUTPUTS, &field->program, error);
}

/* Returns the cell Peclet number |b| h / (2 a) at point q, where a and h are the diffusion and the
 * cell's length in the direction of b. That length is 2 / sum_k |direction . grad lambda_k|. */
static double peclet_at(const Batch *batch, int q, int lane) {
  const int dim = batch->space->dim;
  double sum = 0;
  double first = 0; /* the slope of lambda_0, which is minus the sum of the others */
  for (int r = 0; r < dim; r++) {
    double slope = 0;
    for (int a = 0; a < dim; a++)
      slope += batch->inverse[r][a][lane] * batch_output(batch, DIRECTION + a)[q][lane];
    sum += fabs(slope);
    first -= slope;
  }
  return sum > 0 ? batch_output(batch, RATIO)[q][lane] / (sum + fabs(first)) : 0;
}

/* Keeps in `peaks`, which has an entry for each block of cells, the largest Peclet number of the
 * block and its place. A cell has the least number among its points, so a drift like the 1 / r of
 * polar coordinates does not set off the warning. */
static void record_peclet(const Batch *batch, void *peaks) {
  Peak *peak = (Peak *)peaks + batch->first / BLOCK_CELLS;
  for (int lane = 0; lane < batch->count; lane++) {
    double least = INFINITY;
    for (int q = 0; q < batch->element->points; q++)
      least = fmin(least, peclet_at(batch, q, lane));
    if (least <= peak->value)
      continue;
    peak->value = least;
    for (int a = 0; a < batch->space->dim; a++)
      peak->x[a] = registers_input(&batch->registers, VAR_X + a)[lane];
  }
}

/* Finds the largest cell Peclet number of `linear` at the solution. */
static Status largest_peclet(Result *r, const Linear *linear, Peak *largest, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &r->solution.space;
  Field field;
  Element element;
  Peak *peaks;
  const Index blocks = space->colours.columns;
  TRY(NEW(&work, peaks, blocks));
  Integrals void_part = {.sum = {0}};
  if (space->natural) {
    const Formula is_void = natural_is_void(&r->equation);
    field = (Field){.file = r->equation.file};
    TRY(program_compile(&work, &r->equation.graph, &is_void, 1, &field.program, error));
    TRY(field_integrate_natural(space, &field, state_of(&r->solution), 0, &void_part, error));
  }
  TRY(drift_field(&work, &r->equation, linear, void_part.sum[0] > 0, &field, error));
  TRY(element_create(&work, space->dim, space->degree, SURVEY_QUADRATURE, &element, error));
  TRY(sweep_run(&(Sweep){.space = space,
                         .element = &element,
                         .field = &field,
                         .state = state_of(&r->solution),
                         .visit = record_peclet,
                         .context = peaks},
                NULL, error));
  for (Index block = 0; block < blocks; block++)
    if (peaks[block].value > largest->value)
      *largest = peaks[block];
  team_choose(mesh_team(space->mesh), largest->value, largest, sizeof *largest);
  return NVFEM_OK;
}

static Status warn_of_drift(Result *r, Peak peclet, Error *error) {
  char place[80], size[160];
  /* The length of the cell has scaled UNBOUNDED, but by far less than this. */
  if (peclet.value > 1e-20 * UNBOUNDED)
    snprintf(size, sizeof size, "infinite, since A has no diffusion along b,");
  else
    snprintf(size, sizeof size, "%.3g", peclet.value);
  return warnings_add(&r->pool, &r->warnings, "drift", r->levels - 1, error,
                      "with %d unknowns drift dominates on the cells: the cell Peclet number "
                      "|b| h / (2 a) is %s at %s. The method has no upwinding, so u may oscillate. "
                      "Refine the mesh along b, or add diffusion, until it is at most %d.",
                      nodal_count(&r->solution.space), size, point_text(r->dim, peclet.x, place),
                      r->degree);
}

/* Whether the lower-order terms of a linear problem are strong enough to make it nearly singular.
 * That takes a c with the sign of A which is comparable to the least eigenvalue of the bounding
 * box, or a drift that varies, and so may trap, with a large Peclet number for the whole box. */
static Status may_be_singular(Result *r, const Box *box, bool *suspect, Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &r->equation.graph;
  const Linear *linear = &r->equation.frozen;
  const bool has_natural = r->solution.space.natural != NULL;
  /* This ends positive where c is above a quarter of the eigenvalue sum_a a_aa (pi / side)^2. A
   * natural condition can bring that eigenvalue down to 0. */
  Formula reaction =
      graph_multiply(g, linear->c, graph_apply1(g, OP_SIGN, trace_of(g, linear->a, r->dim)));
  Formula drift = ZERO;
  for (int a = 0; a < MIN(r->dim, 3); a++) {
    const double side = box->high[a] - box->low[a];
    const Formula diffusion = graph_apply1(g, OP_ABS, linear->a[pair_of(a, a)]);
    if (!has_natural)
      reaction = graph_subtract(g, reaction, graph_scale(g, pow(M_PI / side, 2) / 4, diffusion));
    if (graph_uses(g, linear->b[a])) {
      /* This is positive where |b_a| side / |a_aa| is above 10. */
      const Formula transport = graph_scale(g, side / 10, graph_apply1(g, OP_ABS, linear->b[a]));
      drift = graph_apply2(g, OP_MAX, drift, graph_subtract(g, transport, diffusion));
    }
  }
  const Formula excess = finite_or_zero(g, graph_apply2(g, OP_MAX, reaction, drift));
  Field field = {.file = r->equation.file, .watched = 1U << 0};
  Integrals survey;
  TRY(program_compile(&work, g, &excess, 1, &field.program, error));
  TRY(field_integrate(&r->solution.space, &field, (State){0}, SURVEY_QUADRATURE, &survey, error));
  *suspect = survey.peak[0].value > 0;
  return NVFEM_OK;
}

/* Whether the natural condition can make a problem nearly singular. That takes a robin with the
 * sign opposite to that of beta . n, or else zeroth-order terms that alone must fix the level of u
 * and are far weaker than `eigenvalue`, that of the Laplacian. */
static Status natural_may_be_singular(Result *r, double eigenvalue, bool *suspect, Error *error) {
  enum { STRENGTH, OTHER, OUTPUTS };
  SCOPED Pool work = {0};
  Equation *e = &r->equation;
  Graph *g = &e->graph;
  const Space *space = &r->solution.space;
  const Formula robin = graph_divide(g, e->natural.robin, natural_obliqueness(e));
  const Formula on_facets[OUTPUTS] = {robin, graph_apply2(g, OP_LESS, robin, ZERO)};
  Field field = {.file = e->file, .name = {"robin"}};
  Integrals facets, cells;
  TRY(program_compile(&work, g, on_facets, OUTPUTS, &field.program, error));
  TRY(field_integrate_natural(space, &field, (State){0}, SURVEY_QUADRATURE, &facets, error));
  *suspect = facets.sum[OTHER] > 0;
  if (*suspect || !space->is_all_natural || r->solution.is_shifted)
    return NVFEM_OK;
  const Formula c = graph_divide(g, e->frozen.c, trace_of(g, e->frozen.a, e->dim));
  const Formula in_cells[OUTPUTS] = {finite_or_zero(g, graph_apply1(g, OP_ABS, c)), ONE};
  TRY(program_compile(&work, g, in_cells, OUTPUTS, &field.program, error));
  TRY(field_integrate(space, &field, (State){0}, 0, &cells, error));
  *suspect = facets.sum[STRENGTH] + cells.sum[STRENGTH] < 1e-2 * eigenvalue * cells.sum[OTHER];
  return NVFEM_OK;
}

static Status warn_if_singular(Result *r, const Plan *plan, Error *error) {
  const Mesh *mesh = r->solution.space.mesh;
  const Box box = mesh_bounds(mesh);
  const double box_eigenvalue = pow(r->dim * M_PI / box_diagonal(&box), 2);
  bool suspect;
  TRY(may_be_singular(r, &box, &suspect, error));
  if (!suspect && r->solution.space.natural)
    TRY(natural_may_be_singular(r, box_eigenvalue, &suspect, error));
  if (!suspect)
    return NVFEM_OK;
  Eigenvalue least;
  /* The eigenvalue is the operator's. The methods of order 4 would miss it by far more. */
  Plan by_nvfem = *plan;
  TRY(method_choose(&(nvfem_options){.method = "nvfem"}, &by_nvfem.method, error));
  TRY(least_eigenvalue(mesh, &r->equation, &by_nvfem, &least, error));
  /* The eigenvalue is tiny beside that of the box, or small and within the mesh's error of 0. */
  const bool tiny = least.modulus < 1e-3 * box_eigenvalue;
  const bool unresolved = least.modulus < fmin(2 * least.uncertainty, 0.05 * least.laplacian);
  if (!tiny && !unresolved)
    return NVFEM_OK;
  return warnings_add(&r->pool, &r->warnings, "singular", r->levels - 1, error,
                      "with %d unknowns the system is nearly singular: the operator has an "
                      "eigenvalue of size %.2g, where the Laplacian has %.3g%s. The problem may "
                      "have no solution, or many. Move c away from the resonance, or weaken b; if "
                      "the problem is as you mean it, see that u settles under refinement.",
                      nodal_count(&r->solution.space), least.modulus,
                      fmax(least.laplacian, box_eigenvalue),
                      unresolved ? ", and this mesh cannot tell it from zero" : "");
}

Status warn_about_operator(Result *r, const Plan *plan, Error *error) {
  const Equation *e = &r->equation;
  const Linear *linear = e->kind == NONLINEAR ? &e->newton : &e->frozen;
  Peak peclet = {0};
  if (has_drift(linear))
    TRY(largest_peclet(r, linear, &peclet, error));
  /* The nodes are h / degree apart, so the limit is the degree, with a margin for rounding. */
  if (peclet.value > (1 + 1e-9) * r->degree)
    return warn_of_drift(r, peclet, error);
  if (e->kind == LINEAR && (has_drift(linear) || linear->c != ZERO || e->natural.robin != ZERO))
    return warn_if_singular(r, plan, error);
  return NVFEM_OK;
}
