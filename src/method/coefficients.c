#include "method/coefficients.h"

#include "fem/interpolate.h"
#include <math.h>

/* The further outputs of the field. A sweep finds largest values, so least ones are negated. */
enum { INDEFINITE = OPERATOR_OUTPUTS, TRACE, MINUS_TRACE, MINUS_CORDES, OUTPUTS };

Status coefficients_check(Equation *e, const Linear *linear, const Peak *peak, Error *error) {
  char here[80], there[80];
  const double cordes = -peak[MINUS_CORDES].value; /* on the border, 0 up to rounding */
  const bool both_signs = peak[TRACE].value > 0 && peak[MINUS_TRACE].value > 0;
  e->ellipticity = (Ellipticity){.cordes = fabs(cordes) < MINOR_SLACK ? 0 : cordes,
                                 .definite = peak[INDEFINITE].value < 0 && !both_signs};
  if (peak[INDEFINITE].value <= 2 * MINOR_SLACK && !both_signs)
    e->ellipticity.sign = peak[MINUS_TRACE].value > 0 ? -1 : 1;
  const Peak *zero = &peak[peak[TRACE].value == 0 ? TRACE : MINUS_TRACE];
  e->ellipticity.vanishes = zero->value == 0;
  if (linear->is_weighted && e->ellipticity.vanishes && e->degenerate)
    return NOT_APPLICABLE(
        "%s: the method divides the equation by the size of A, which vanishes at %s", e->file,
        point_text(e->dim, zero->x, here));
  if (!linear->must_be_elliptic)
    return NVFEM_OK;
  if (e->degenerate ? peak[INDEFINITE].value > 0 : peak[INDEFINITE].value >= 0)
    return NOT_ELLIPTIC("%s: the coefficient is not elliptic at %s: A is not %sdefinite there%s",
                        e->file, point_text(e->dim, peak[INDEFINITE].x, here),
                        e->degenerate ? "semi" : "",
                        peak[INDEFINITE].value <= 2 * MINOR_SLACK && !e->degenerate
                            ? ". It is semidefinite, which `degenerate = yes` allows"
                            : "");
  if (both_signs)
    return NOT_ELLIPTIC(
        "%s: the coefficient is not elliptic: A is positive at %s and negative at %s", e->file,
        point_text(e->dim, peak[TRACE].x, here), point_text(e->dim, peak[MINUS_TRACE].x, there));
  return NVFEM_OK;
}

#define OPERATOR_NAMES "a11", "a12", "a22", "a13", "a23", "a33", "b1", "b2", "b3", "c", "f"

/* Sets the outputs OUT_A to OUT_F. */
static void list_coefficients(Equation *e, const Linear *linear, Formula *output) {
  Graph *g = &e->graph;
  for (int k = 0; k < pair_count(e->dim); k++)
    output[OUT_A + k] = linear->a[k];
  for (int a = 0; a < e->dim; a++)
    output[OUT_B + a] = linear->b[a];
  output[OUT_C] = linear->c;
  output[OUT_F] = linear->f;
  if (!linear->is_weighted)
    return;
  const Formula sign = graph_apply1(g, OP_SIGN, trace_of(g, linear->a, e->dim));
  const Formula gamma = graph_multiply(g, sign, gamma_of(g, linear->a, e->dim));
  for (int k = 0; k < OPERATOR_OUTPUTS; k++)
    output[k] = graph_multiply(g, gamma, output[k]);
}

Status coefficients_field(Pool *pool, Equation *e, const Linear *linear, Field *field,
                          Error *error) {
  Graph *g = &e->graph;
  Formula output[OUTPUTS] = {ZERO};
  list_coefficients(e, linear, output);
  output[TRACE] = trace_of(g, linear->a, e->dim);
  output[MINUS_CORDES] = graph_apply1(g, OP_NEG, linear->cordes);
  output[MINUS_TRACE] = graph_apply1(g, OP_NEG, output[TRACE]);
  if (output[TRACE] != ZERO || linear->must_be_elliptic)
    output[INDEFINITE] = graph_apply1(
        g, OP_NEG,
        definiteness_of(g, linear->a, e->dim, e->degenerate ? -MINOR_SLACK : MINOR_SLACK));
  *field = (Field){.file = e->file,
                   .name = {OPERATOR_NAMES, "A / trace A", "trace A", "trace A", "A / trace A"},
                   .watched = ~0U << INDEFINITE};
  if (linear->f_name)
    field->name[OUT_F] = linear->f_name;
  return program_compile(pool, g, output, OUTPUTS, &field->program, error);
}

Status coefficients_boundary_field(Pool *pool, Equation *e, const Linear *linear, Field *field,
                                   Error *error) {
  Graph *g = &e->graph;
  Formula output[BOUNDARY_OUTPUTS] = {[OUT_G] = e->g};
  *field = (Field){.file = e->file, .name = {OPERATOR_NAMES, "g"}};
  list_coefficients(e, linear, output);
  for (int k = 0; k < OPERATOR_OUTPUTS; k++)
    output[k] = just_inside(g, e->dim, HAIRLINE, output[k]);
  for (int a = 0; a < e->dim; a++)
    output[OUT_G_GRADIENT + a] = graph_derivative(g, output[OUT_G], VAR_X + a);
  for (int k = 0; k < pair_count(e->dim); k++)
    output[OUT_G_HESSIAN + k] =
        graph_derivative(g, output[OUT_G_GRADIENT + PAIR[k][0]], VAR_X + PAIR[k][1]);
  for (int k = OUT_G_GRADIENT; k < BOUNDARY_OUTPUTS; k++) {
    output[k] = finite_or(g, output[k], just_inside(g, e->dim, HAIRLINE, output[k]));
    field->name[k] = "a derivative of g";
  }
  return program_compile(pool, g, output, BOUNDARY_OUTPUTS, &field->program, error);
}

Status coefficients_assemble(Equation *e, const Linear *linear, const Space *space, State state,
                             int quadrature, const Forms *forms, Error *error) {
  SCOPED Pool work = {0};
  Field field;
  TRY(coefficients_field(&work, e, linear, &field, error));
  Peak peaks[MAX_OUTPUTS];
  TRY(forms_assemble(space, &field, state, quadrature, forms, peaks, error));
  return coefficients_check(e, linear, peaks, error);
}

Status equation_interpolate(const Equation *equation, Formula f, const char *name,
                            const Space *space, const bool *only, double *u, Error *error) {
  SCOPED Pool work = {0};
  Field field = {.file = equation->file, .name = {name}};
  TRY(program_compile(&work, &equation->graph, &f, 1, &field.program, error));
  return interpolate_field(space, &field, only, u, error);
}
