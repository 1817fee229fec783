#include "method/coefficients.h"

#include <math.h>

/* The share of the product of its diagonal by which a minor may be off through rounding. */
static const double SLACK = 1e-14;

/* The further outputs of the field. A sweep finds largest values, so least ones are negated. */
enum { INDEFINITE = OPERATOR_OUTPUTS, TRACE, MINUS_TRACE, MINUS_CORDES, OUTPUTS };

/* The determinant of the symmetric 3 x 3 matrix m, less `slack` times the product of its diagonal.
 */
static Formula determinant(Graph *g, Formula m[3][3], double slack) {
  const Formula diagonal = graph_multiply(g, m[0][0], graph_multiply(g, m[1][1], m[2][2]));
  const Formula off_diagonal = graph_multiply(g, m[0][1], graph_multiply(g, m[1][2], m[0][2]));
  Formula det = graph_add(g, graph_scale(g, 1 - slack, diagonal), graph_scale(g, 2, off_diagonal));
  for (int i = 0; i < 3; i++) {
    const Formula opposite = graph_square(g, m[(i + 1) % 3][(i + 2) % 3]);
    det = graph_subtract(g, det, graph_multiply(g, m[i][i], opposite));
  }
  return det;
}

/* The least principal minor of A / trace A, which is positive just where A is definite. The minors
 * first lose `slack` times the product of their diagonal. */
static Formula definiteness(Graph *g, const Formula *a, int dim, Formula trace, double slack) {
  Formula m[3][3] = {{ZERO}}, least = ONE;
  const Formula inverse = graph_divide(g, ONE, trace);
  for (int i = 0; i < dim; i++)
    for (int j = 0; j < dim; j++)
      m[i][j] = graph_multiply(g, a[pair_of(i, j)], inverse);
  for (int i = 0; i < dim; i++) {
    least = graph_apply2(g, OP_MIN, least, m[i][i]);
    for (int j = 0; j < i; j++) {
      if (m[i][j] == ZERO)
        continue;
      const Formula diagonal = graph_scale(g, 1 - slack, graph_multiply(g, m[i][i], m[j][j]));
      least = graph_apply2(g, OP_MIN, least, graph_subtract(g, diagonal, graph_square(g, m[i][j])));
    }
  }
  if (dim == 3)
    least = graph_apply2(g, OP_MIN, least, determinant(g, m, slack));
  /* With no trace, A is semidefinite if it is zero, and otherwise indefinite. */
  Formula size = ZERO;
  for (int k = 0; k < pair_count(dim); k++)
    size = graph_add(g, size, graph_apply1(g, OP_ABS, a[k]));
  const Formula traceless = graph_apply(g, OP_IF, size, graph_constant(g, -1), ZERO);
  return graph_apply(g, OP_IF, trace, least, traceless);
}

Status coefficients_check(Equation *e, const Linear *linear, const Peak *peak, Error *error) {
  char here[80], there[80];
  const double cordes = -peak[MINUS_CORDES].value; /* on the border, 0 up to rounding */
  const bool both_signs = peak[TRACE].value > 0 && peak[MINUS_TRACE].value > 0;
  e->ellipticity = (Ellipticity){.cordes = fabs(cordes) < SLACK ? 0 : cordes,
                                 .definite = peak[INDEFINITE].value < 0 && !both_signs};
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

Status coefficients_field(Pool *pool, Equation *e, const Linear *linear, Field *field,
                          Error *error) {
  Graph *g = &e->graph;
  Formula output[OUTPUTS] = {[OUT_C] = linear->c, [OUT_F] = linear->f};
  for (int k = 0; k < pair_count(e->dim); k++)
    output[OUT_A + k] = linear->a[k];
  for (int a = 0; a < e->dim; a++)
    output[OUT_B + a] = linear->b[a];
  output[TRACE] = trace_of(g, linear->a, e->dim);
  output[MINUS_CORDES] = graph_apply1(g, OP_NEG, linear->cordes);
  output[MINUS_TRACE] = graph_apply1(g, OP_NEG, output[TRACE]);
  if (output[TRACE] != ZERO || linear->must_be_elliptic)
    output[INDEFINITE] = graph_apply1(
        g, OP_NEG,
        definiteness(g, linear->a, e->dim, output[TRACE], e->degenerate ? -SLACK : SLACK));
  *field = (Field){.file = e->file,
                   .name = {"a11", "a12", "a22", "a13", "a23", "a33", "b1", "b2", "b3", "c", "f",
                            "A / trace A", "trace A", "trace A", "A / trace A"},
                   .watched = ~0U << INDEFINITE};
  return program_compile(pool, g, output, OUTPUTS, &field->program, error);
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
