#include "linalg/chebyshev.h"

#include "base/parallel.h"
#include "linalg/vector.h"
#include <math.h>

/* One step computes next = x + momentum (x - previous) + gain diag(a)^-1 (b - a x). The array
 * `next` holds the previous iterate before the step. */
typedef struct {
  double momentum, gain;
  const double *b, *x;
  double *next;
  bool has_previous; /* if false, the previous iterate is taken as zero */
  bool x_is_zero;
} Step;

/* Short vectors that may be loaded from any array of doubles. */
typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
typedef double Two __attribute__((vector_size(16), aligned(8), may_alias));

/* Sets sum[k] to row i of a times vector k of the `width` that are interleaved in x. The width is a
 * constant after inlining, and its binary digits split it into groups of four, two and one vectors,
 * each of which is summed in one register. */
INLINE void wide_row(const Sparse *a, Index i, const double *x, size_t width, double *sum) {
  Four four = {0};
  Two two = {0};
  double one = 0;
  for (Index e = a->start[i]; e < a->start[i + 1]; e++) {
    const double *at = x + (size_t)a->column[e] * width;
    __builtin_prefetch(a->value + e + 256); /* the hardware misses a stream in short rows */
    if (width & 4)
      four += a->value[e] * *(const Four *)at;
    if (width & 2)
      two += a->value[e] * *(const Two *)(at + (width & 4));
    if (width & 1)
      one += a->value[e] * at[width - 1];
  }
  for (size_t k = 0; k < width; k++)
    if (k < (width & 4))
      sum[k] = four[k];
    else if (k < (width & (4 | 2)))
      sum[k] = two[k % 2];
    else
      sum[k] = one;
}

INLINE void step_rows(const JacobiMatrix *c, Step s, Range r, size_t width) {
  const Sparse a = c->matrix;
  for (Index i = r.begin; i < r.end; i++) {
    const size_t row = (size_t)i * width;
    const double gain = s.gain * c->inverse_diagonal[i];
    double sum[MAX_WIDTH];
    if (width == 1)
      sum[0] = sparse_row(&a, a.value, i, s.x, 1);
    else
      wide_row(&a, i, s.x, width, sum);
    for (size_t k = 0; k < width; k++) {
      const double x = s.x[row + k], previous = s.has_previous ? s.next[row + k] : 0;
      s.next[row + k] = x + s.momentum * (x - previous) + gain * (s.b[row + k] - sum[k]);
    }
  }
}

/* Takes the step in a range of rows. The switch gives each width a loop of its own, in which the
 * width is a constant. */
KERNEL static void step_range(const JacobiMatrix *c, Step s, Range r, size_t width) {
  if (s.x_is_zero) {
    for (size_t i = (size_t)r.begin; i < (size_t)r.end; i++)
      for (size_t k = i * width; k < (i + 1) * width; k++)
        s.next[k] = s.gain * c->inverse_diagonal[i] * s.b[k];
    return;
  }
  switch (width) {
  case 1: step_rows(c, s, r, 1); break;
  case 2: step_rows(c, s, r, 2); break;
  case 3: step_rows(c, s, r, 3); break;
  case 4: step_rows(c, s, r, 4); break;
  case 5: step_rows(c, s, r, 5); break;
  default: step_rows(c, s, r, MAX_WIDTH);
  }
}

void chebyshev_iterate(const JacobiMatrix *c, int width, int steps, bool from_zero, const double *b,
                       double *x, double *spare) {
  const double centre = (c->high + c->low) / 2, ratio = (c->high - c->low) / (c->high + c->low);
  const Index n = c->matrix.rows;
  const int pieces = piece_count(n);
  /* The iterates alternate between x and spare. From zero either may come first, so the order is
   * chosen to end in x. */
  double *current = x, *next = spare;
  if (from_zero && steps % 2 == 1) {
    current = spare;
    next = x;
  }
  double omega = 2; /* starts the recurrence for the weights of the steps after the first */
  for (int step = 0; step < steps; step++) {
    double weight = 1;
    if (step > 0) {
      omega = 1 / (1 - ratio * ratio * omega / 4);
      weight = omega;
    }
    const Step s = {.momentum = weight - 1,
                    .gain = weight / centre,
                    .b = b,
                    .x = current,
                    .next = next,
                    .has_previous = step > (from_zero ? 1 : 0),
                    .x_is_zero = from_zero && step == 0};
    PARALLEL_FOR(n)
    for (int k = 0; k < pieces; k++)
      step_range(c, s, piece(n, k, pieces), (size_t)width);
    next = current;
    current = s.next;
  }
  if (current != x)
    vector_copy(n * width, current, x);
}

/* The error falls by the factor 2 rate^steps. */
int chebyshev_steps(const JacobiMatrix *c, double accuracy) {
  const double best_accuracy = 1e-15;
  const double root = sqrt(c->high / c->low);
  if (root == 1)
    return 1;
  const double rate = (root - 1) / (root + 1);
  return (int)fmax(1, ceil(log(fmax(accuracy, best_accuracy) / 2) / log(rate)));
}
