#include "compare/doubts.h"

#include "compare/judge.h"
#include <math.h>

/* Whether the unknowns are the (p N + 1)^d nodes of this degree on a box with N cells a side. */
static bool has_nodes_of(const Series *s, int degree) {
  for (const Sample *at = s->sample; at < s->sample + s->count; at++) {
    const double side = degree * fmax(at->mesh[COLUMN_PER_SIDE], at->mesh[COLUMN_N]) + 1;
    const double dofs = at->mesh[COLUMN_DOFS];
    if (dofs != side && dofs != side * side && dofs != side * side * side)
      return false;
  }
  return true;
}

/* Whether some error falls at a rate that is nearer to that of this degree than of the one below.
 */
static bool falls_as(const Series *s, const Problem *problem, int degree) {
  for (int k = 0; k < MAX_ERRORS; k++) {
    const ErrorColumn *column = &s->column[k];
    if (!column->heading || column->degree || !series_is_rated(s, column->norm))
      continue;
    const double low = problem->rate[column->norm][degree - 1];
    const double high = problem->rate[column->norm][degree];
    if (high > low && judge_error(s, k, (low + high) / 2).passed)
      return true;
  }
  return false;
}

bool may_have_degree(const Series *s, const Problem *problem, int degree) {
  static const char *const WORD[] = {[2] = " quadratic ", [3] = " cubic ", [4] = " quartic "};
  if (degree < COUNT(WORD) && heading_has_word(s->method, WORD[degree]))
    return true;
  return (s->has_twin && degree == 2) || has_nodes_of(s, degree) || falls_as(s, problem, degree);
}

/* Whether every count is a whole number to this power, as on a square or a cube. */
static bool counts_are_powers(const Series *s, int power) {
  for (const Sample *at = s->sample; at < s->sample + s->count; at++)
    if (pow(round(pow(at->mesh[s->size], 1.0 / power)), power) != at->mesh[s->size])
      return false;
  return true;
}

/* Halving h multiplies a count by about 2^dim. Smaller steps are possible in any higher dimension,
 * but a factor of four is taken to mean the plane. */
bool may_have_dim(const Series *s, int dim) {
  if (s->count < 2)
    return false;
  if (counts_are_powers(s, 2) || counts_are_powers(s, 3))
    return dim > 1 && counts_are_powers(s, dim);
  if (s->adaptive)
    return dim > 1;
  const Sample *last = &s->sample[s->count - 1];
  const double halving_dim = round(log2(last->mesh[s->size] / last[-1].mesh[s->size]));
  return halving_dim < 2 || fmin(halving_dim, 3) == dim;
}
