#include "problem/equation.h"

#include <math.h>

static Formula left_side(Graph *g, const Linear *linear, int dim) {
  Formula sum = multiply(g, linear->c, variable(g, VAR_U));
  for (int a = 0; a < dim; a++)
    sum = add(g, sum, multiply(g, linear->b[a], variable(g, VAR_GRADIENT + a)));
  for (int k = 0; k < pair_count(dim); k++)
    sum = add(g, sum,
              multiply(g, scale(g, pair_weight(k), linear->a[k]), variable(g, VAR_HESSIAN + k)));
  return sum;
}

Formula at_exact(Graph *g, Formula f, Formula exact) {
  Formula with[VARIABLES] = {[VAR_U] = exact};
  for (int a = 0; a < 3; a++) {
    with[VAR_X + a] = variable(g, VAR_X + a);
    with[VAR_GRADIENT + a] = derivative(g, exact, VAR_X + a);
  }
  for (int k = 0; k < MAX_PAIRS; k++)
    with[VAR_HESSIAN + k] = derivative(g, with[VAR_GRADIENT + PAIR[k][0]], VAR_X + PAIR[k][1]);
  return substitute(g, f, with);
}

Formula trace_of(Graph *g, const Formula *a, int dim) {
  Formula trace = ZERO;
  for (int i = 0; i < dim; i++)
    trace = add(g, trace, a[pair_of(i, i)]);
  return trace;
}

static Formula cordes_of(Graph *g, const Formula *a, int dim) {
  const Formula trace = trace_of(g, a, dim), inverse = divide(g, ONE, trace);
  Formula size = ZERO; /* of A / trace A, which cannot overflow as A might */
  for (int k = 0; k < pair_count(dim); k++)
    size = add(g, size, scale(g, pair_weight(k), square(g, multiply(g, a[k], inverse))));
  return subtract(g, apply(g, OP_IF, trace, divide(g, ONE, size), ZERO), constant(g, dim - 1));
}

static Linear linearise(Graph *g, Formula residual, int dim) {
  Linear step = {.c = derivative(g, residual, VAR_U), .f = apply1(g, OP_NEG, residual)};
  for (int a = 0; a < dim; a++)
    step.b[a] = derivative(g, residual, VAR_GRADIENT + a);
  for (int k = 0; k < pair_count(dim); k++)
    step.a[k] = scale(g, 1.0 / pair_weight(k), derivative(g, residual, VAR_HESSIAN + k));
  step.cordes = cordes_of(g, step.a, dim);
  return step;
}

Status equation_create(Pool *pool, const Problem *p, int dim, Equation *equation, Error *error) {
  if ((p->dim && p->dim != dim) || p->least_dim > dim)
    return BAD_INPUT("%s: the problem is in %d dimensions, but the mesh is in %d", p->file,
                     MAX(p->dim, p->least_dim), dim);
  Equation *e = equation;
  *e = (Equation){.dim = dim,
                  .kind = p->kind,
                  .degenerate = p->degenerate,
                  .exact = p->exact,
                  .initial = p->initial,
                  .diffusivity = p->diffusivity,
                  .frozen = {.c = p->c, .must_be_elliptic = true}};
  char *file;
  TRY(pool_print(pool, &file, error, "%s", p->file));
  e->file = file;
  Graph *g = &e->graph;
  TRY(graph_copy(pool, &p->graph, g, error));
  for (int k = 0; k < pair_count(dim); k++)
    e->frozen.a[k] = p->a[k];
  for (int a = 0; a < dim; a++)
    e->frozen.b[a] = p->b[a];
  e->frozen.cordes = cordes_of(g, e->frozen.a, dim);
  const Formula left = p->kind == NONLINEAR ? p->nonlinear : left_side(g, &e->frozen, dim);
  e->frozen.f = p->f != ABSENT ? p->f : p->exact != ABSENT ? at_exact(g, left, p->exact) : ZERO;
  e->g = p->g != ABSENT ? p->g : p->exact != ABSENT ? p->exact : ZERO;
  e->residual = subtract(g, left, e->frozen.f);
  e->f_is_stated = p->f != ABSENT;
  if (p->kind != LINEAR) {
    e->tangent = e->newton = linearise(g, e->residual, dim);
    e->tangent.f = add(g, left_side(g, &e->newton, dim), e->newton.f);
  }
  if (graph_status(g, error))
    return BAD_INPUT("%s: %s", p->file, error->message);
  return NVFEM_OK;
}

/* The least principal minor of A / trace A, which is positive just where A is definite. The minors
 * first lose `slack` times the product of their diagonal, to allow for rounding. */
static Formula definiteness(Graph *g, const Formula *a, int dim, Formula trace, double slack) {
  Formula m[3][3] = {{ZERO}}, least = ONE;
  const Formula inverse = divide(g, ONE, trace);
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      m[i][j] = multiply(g, a[pair_of(i, j)], inverse);
  for (int i = 0; i < dim; i++) {
    least = apply2(g, OP_MIN, least, m[i][i]);
    for (int j = 0; j < i; j++)
      if (m[i][j] != ZERO)
        least = apply2(
            g, OP_MIN, least,
            subtract(g, scale(g, 1 - slack, multiply(g, m[i][i], m[j][j])), square(g, m[i][j])));
  }
  if (dim == 3) {
    Formula det = add(g, scale(g, 1 - slack, multiply(g, m[0][0], multiply(g, m[1][1], m[2][2]))),
                      scale(g, 2, multiply(g, m[0][1], multiply(g, m[1][2], m[0][2]))));
    for (int i = 0; i < 3; i++)
      det = subtract(g, det, multiply(g, m[i][i], square(g, m[(i + 1) % 3][(i + 2) % 3])));
    least = apply2(g, OP_MIN, least, det);
  }
  /* With no trace, A is semidefinite if it is zero, and otherwise indefinite. */
  Formula size = ZERO;
  for (int k = 0; k < pair_count(dim); k++)
    size = add(g, size, apply1(g, OP_ABS, a[k]));
  return apply(g, OP_IF, trace, least, apply(g, OP_IF, size, constant(g, -1), ZERO));
}

static const double SLACK = 1e-14;

enum { INDEFINITE = OPERATOR_OUTPUTS, TRACE, MINUS_TRACE, MINUS_CORDES, OUTPUTS };

Status equation_accept(Equation *e, const Linear *linear, const Sweep *sweep, Error *error) {
  const Peak *peak = sweep->peak;
  char here[80], there[80];
  const double cordes = -peak[MINUS_CORDES].value; /* on the border, 0 up to rounding */
  const bool both_signs = peak[TRACE].value > 0 && peak[MINUS_TRACE].value > 0;
  e->ellipticity =
      (Ellipticity){fabs(cordes) < 1e-14 ? 0 : cordes, peak[INDEFINITE].value < 0 && !both_signs};
  if (!linear->must_be_elliptic)
    return NVFEM_OK;
  if (e->degenerate ? peak[INDEFINITE].value > 0 : peak[INDEFINITE].value >= 0)
    return BAD_INPUT("%s: the coefficient is not elliptic at %s: A is not %sdefinite there%s",
                     e->file, point_text(e->dim, peak[INDEFINITE].x, here),
                     e->degenerate ? "semi" : "",
                     peak[INDEFINITE].value <= 2 * SLACK && !e->degenerate
                         ? ". It is semidefinite, which `degenerate = yes` allows"
                         : "");
  if (both_signs)
    return BAD_INPUT("%s: the coefficient is not elliptic: A is positive at %s and negative at %s",
                     e->file, point_text(e->dim, peak[TRACE].x, here),
                     point_text(e->dim, peak[MINUS_TRACE].x, there));
  return NVFEM_OK;
}

Status equation_field(Pool *pool, Equation *e, const Linear *linear, Field *field, Error *error) {
  Graph *g = &e->graph;
  Formula output[OUTPUTS] = {[OUT_C] = linear->c, [OUT_F] = linear->f};
  for (int k = 0; k < pair_count(e->dim); k++)
    output[OUT_A + k] = linear->a[k];
  for (int a = 0; a < e->dim; a++)
    output[OUT_B + a] = linear->b[a];
  output[TRACE] = trace_of(g, linear->a, e->dim);
  output[MINUS_CORDES] = apply1(g, OP_NEG, linear->cordes);
  output[MINUS_TRACE] = apply1(g, OP_NEG, output[TRACE]);
  if (output[TRACE] != ZERO || linear->must_be_elliptic)
    output[INDEFINITE] =
        apply1(g, OP_NEG,
               definiteness(g, linear->a, e->dim, output[TRACE], e->degenerate ? -SLACK : SLACK));
  *field = (Field){.file = e->file,
                   .name = {"a11", "a12", "a22", "a13", "a23", "a33", "b1", "b2", "b3", "c", "f",
                            "A / trace A", "trace A", "trace A", "A / trace A"},
                   .watched = ~0U << INDEFINITE};
  return program_compile(pool, g, output, OUTPUTS, &field->program, error);
}

Status equation_assemble(Equation *e, const Linear *linear, const Space *space, State state,
                         int quadrature, const Forms *forms, Error *error) {
  SCOPED Pool work = {0};
  Field field;
  TRY(equation_field(&work, e, linear, &field, error));
  Sweep sweep = {.space = space, .field = &field, .state = state};
  TRY(forms_assemble(&sweep, quadrature, forms, error));
  return equation_accept(e, linear, &sweep, error);
}

Status equation_interpolate(const Equation *equation, Formula f, const char *name,
                            const Space *space, const bool *only, double *u, Error *error) {
  SCOPED Pool work = {0};
  Field field = {.file = equation->file, .name = {name}};
  TRY(program_compile(&work, &equation->graph, &f, 1, &field.program, error));
  return interpolate_field(space, &field, only, u, error);
}
