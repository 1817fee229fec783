/* The largest root of a function of VAR_SHIFT, by Newton's method within a bracket.
 *
 * A point is valid if the gap is finite there and the slope is positive. The valid points are taken
 * to be all those above some bound, so a point lies above the root if it is valid and its gap is
 * positive, and otherwise below. Beyond a pole there may be valid points again; those are ignored.
 */
#include "formula/search.h"

#include <math.h>

enum { MAX_ITERATIONS = 400, GENTLE_EXPANSIONS = 8, MAX_EXPANSIONS = 40 };

/* The relative accuracy of the root. */
static const double ACCURACY = 4e-16;

/* If the valid points end before the gap is zero, their end counts as a root only where the gap has
 * shrunk to this share of its size further out. A cube root of a rounding error is that large. */
static const double NEARLY_ZERO = 1e-4;

typedef struct {
  double below, above; /* the bracket; infinite where no such point is known yet */
  double gap_above, slope_above;
  double gap_size; /* the largest size of the gap at a valid point */
  double reach;    /* of the next step while the bracket is open */
  int expansions;
  bool done;
} Bracket;

/* Moves away from the one known end of the bracket, in ever longer steps. */
static double expand(Bracket *b, double *root) {
  if (++b->expansions > MAX_EXPANSIONS) {
    b->done = true;
    *root = NAN;
  }
  const double next = isfinite(b->above) ? b->above - b->reach : b->below + b->reach;
  b->reach *= b->expansions < GENTLE_EXPANSIONS ? 4 : 1e4;
  return next;
}

/* Whether a pole may lie between the valid point s and the point above. The secant of a convex or
 * concave function is at least as steep as the lesser slope at its ends. Across a pole it is not.
 */
static bool may_be_beyond_pole(const Bracket *b, double s, double gap, double slope, double size) {
  const double distance = b->above - s;
  if (!isfinite(distance) || distance <= 1e-6 * size)
    return false;
  return b->gap_above - gap < (1 - 1e-6) * distance * fmin(slope, b->slope_above);
}

/* Takes in the values at the point s, and returns the next point. Once done, it sets *root. */
static double advance(Bracket *b, double s, double gap, double slope, double scale, double *root) {
  const bool valid = isfinite(gap) && isfinite(slope) && slope > 0;
  const double size = scale + fabs(s);
  if (valid && may_be_beyond_pole(b, s, gap, slope, size))
    return s / 2 + b->above / 2;
  if (valid)
    b->gap_size = fmax(b->gap_size, fabs(gap));
  if (valid && gap > 0) {
    b->slope_above = slope;
    b->above = s;
    b->gap_above = gap;
  } else {
    b->below = s;
  }
  const double newton = valid ? s - gap / slope : NAN;
  if (fabs(newton - s) <= ACCURACY * size && fabs(gap) <= NEARLY_ZERO * slope * size) {
    b->done = true;
    *root = s;
    return s;
  }
  if (b->above - b->below <= ACCURACY * size) {
    b->done = true;
    *root = b->gap_above <= NEARLY_ZERO * b->gap_size ? b->above : NAN;
    return s;
  }
  if (newton > b->below && newton < b->above)
    return newton;
  if (isfinite(b->below) && isfinite(b->above))
    return b->below / 2 + b->above / 2;
  return expand(b, root);
}

void search_last_root(const Registers *inner, int n, double *root) {
  double *s = registers_input(inner, VAR_SHIFT);
  const double *gap = registers_output(inner, ROOT_GAP);
  const double *slope = registers_output(inner, ROOT_SLOPE);
  const double *scale = registers_output(inner, ROOT_SCALE);
  Bracket bracket[STRIP];
  /* The first point is the scale, which shows how large the gap is well above the root. The second
   * is 0, near which the root lies once Newton's method for the equation has nearly converged. */
  for (int i = 0; i < n; i++) {
    const double reach = scale[i] > 0 ? scale[i] : 1;
    bracket[i] = (Bracket){.below = -INFINITY, .above = INFINITY, .reach = reach};
    s[i] = reach;
  }
  for (int iteration = 0; iteration < MAX_ITERATIONS; iteration++) {
    bool all_done = true;
    registers_run_varying(inner, 0, n);
    for (int i = 0; i < n; i++) {
      if (bracket[i].done)
        continue;
      s[i] = advance(&bracket[i], s[i], gap[i], slope[i], scale[i], &root[i]);
      if (iteration == 0 && isfinite(bracket[i].above) && !bracket[i].done)
        s[i] = 0;
      all_done &= bracket[i].done;
    }
    if (all_done)
      return;
  }
  /* A multiple root at 0, with a scale of 0, is approached for ever. */
  for (int i = 0; i < n; i++) {
    const Bracket *b = &bracket[i];
    if (!b->done)
      root[i] = b->gap_above <= NEARLY_ZERO * b->gap_size && isfinite(b->above) ? b->above : NAN;
  }
}
