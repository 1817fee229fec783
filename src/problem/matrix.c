#include "problem/matrix.h"

Formula trace_of(Graph *g, const Formula *a, int dim) {
  Formula trace = ZERO;
  for (int i = 0; i < dim; i++)
    trace = graph_add(g, trace, a[pair_of(i, i)]);
  return trace;
}

/* The minor of the rows and columns i and j. */
static Formula minor_of(Graph *g, const Formula *a, int i, int j, double slack) {
  const Formula diagonal = graph_multiply(g, a[pair_of(i, i)], a[pair_of(j, j)]);
  return graph_subtract(g, graph_scale(g, 1 - slack, diagonal), graph_square(g, a[pair_of(i, j)]));
}

Formula quadratic_form(Graph *g, const Formula *a, int dim, int first) {
  Formula sum = ZERO;
  for (int k = 0; k < pair_count(dim); k++) {
    const Formula product = graph_multiply(g, graph_variable(g, first + PAIR[k][0]),
                                           graph_variable(g, first + PAIR[k][1]));
    sum = graph_add(g, sum, graph_multiply(g, graph_scale(g, pair_weight(k), a[k]), product));
  }
  return sum;
}

Formula determinant_of(Graph *g, const Formula *a, int dim, double slack) {
  if (dim < 3)
    return dim == 1 ? a[0] : minor_of(g, a, 0, 1, slack);
  Formula diagonal = ONE, off_diagonal = ONE, others = ZERO;
  for (int i = 0; i < 3; i++) {
    const Formula own = a[pair_of(i, i)], opposite = a[pair_of((i + 1) % 3, (i + 2) % 3)];
    diagonal = graph_multiply(g, diagonal, own);
    off_diagonal = graph_multiply(g, off_diagonal, opposite);
    others = graph_add(g, others, graph_multiply(g, own, graph_square(g, opposite)));
  }
  const Formula products =
      graph_add(g, graph_scale(g, 1 - slack, diagonal), graph_scale(g, 2, off_diagonal));
  return graph_subtract(g, products, others);
}

/* The entries of A / trace A, whose products cannot overflow as those of A might. */
static void normalise(Graph *g, const Formula *a, int dim, Formula m[MAX_PAIRS]) {
  const Formula inverse = graph_divide(g, ONE, trace_of(g, a, dim));
  for (int k = 0; k < pair_count(dim); k++)
    m[k] = graph_multiply(g, a[k], inverse);
}

Formula definiteness_of(Graph *g, const Formula *a, int dim, double slack) {
  Formula m[MAX_PAIRS] = {ZERO}, least = ONE;
  normalise(g, a, dim, m);
  for (int i = 0; i < dim; i++) {
    least = graph_apply2(g, OP_MIN, least, m[pair_of(i, i)]);
    for (int j = 0; j < i; j++)
      if (m[pair_of(i, j)] != ZERO)
        least = graph_apply2(g, OP_MIN, least, minor_of(g, m, i, j, slack));
  }
  if (dim == 3)
    least = graph_apply2(g, OP_MIN, least, determinant_of(g, m, dim, slack));
  /* With no trace, A is semidefinite if it is zero, and otherwise indefinite. */
  Formula size = ZERO;
  for (int k = 0; k < pair_count(dim); k++)
    size = graph_add(g, size, graph_apply1(g, OP_ABS, a[k]));
  const Formula traceless = graph_apply(g, OP_IF, size, graph_constant(g, -1), ZERO);
  return graph_apply(g, OP_IF, trace_of(g, a, dim), least, traceless);
}

Formula cordes_of(Graph *g, const Formula *a, int dim) {
  Formula m[MAX_PAIRS] = {ZERO}, size = ZERO;
  normalise(g, a, dim, m);
  for (int k = 0; k < pair_count(dim); k++)
    size = graph_add(g, size, graph_scale(g, pair_weight(k), graph_square(g, m[k])));
  const Formula quotient = graph_divide(g, ONE, size);
  return graph_subtract(g, graph_apply(g, OP_IF, trace_of(g, a, dim), quotient, ZERO),
                        graph_constant(g, dim - 1));
}

/* A is scaled first, so that its squares cannot overflow. */
Formula gamma_of(Graph *g, const Formula *a, int dim) {
  Formula size = ZERO, squares = ZERO;
  for (int k = 0; k < pair_count(dim); k++)
    size = graph_add(g, size, graph_apply1(g, OP_ABS, a[k]));
  const Formula scale = graph_divide(g, ONE, size);
  for (int k = 0; k < pair_count(dim); k++) {
    const Formula square = graph_square(g, graph_multiply(g, scale, a[k]));
    squares = graph_add(g, squares, graph_scale(g, pair_weight(k), square));
  }
  const Formula trace = graph_apply1(g, OP_ABS, graph_multiply(g, scale, trace_of(g, a, dim)));
  const Formula top = graph_apply2(g, OP_MAX, trace, graph_apply1(g, OP_SQRT, squares));
  return finite_or_zero(g, graph_multiply(g, scale, graph_divide(g, top, squares)));
}
