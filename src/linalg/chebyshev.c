#include "linalg/chebyshev.h"

#include "base/parallel.h"
#include "linalg/vector.h"
#include <math.h>

/* next = x + momentum (x - previous) + gain diag(a)^-1 (b - a x), over previous. */
typedef struct {
  double momentum, gain;
  const double *b, *x;
  double *next;
  bool has_previous; /* else it is zero */
  bool x_is_zero;
} Step;

typedef double Four __attribute__((vector_size(32), aligned(8), may_alias));
typedef double Two __attribute__((vector_size(16), aligned(8), may_alias));

/* Row i of a times each of `width` interleaved vectors, taken four, two and one at a time. */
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
    sum[k] = k < (width & 4) ? four[k] : k < (width & 6) ? two[k & 1] : one;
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
  double *next = from_zero && steps % 2 ? x : spare, *current = next == x ? spare : x;
  double omega = 2; /* omega' = 1 / (1 - ratio^2 omega / 4), after a first step with weight 1 */
  for (int step = 0; step < steps; step++) {
    omega = step ? 1 / (1 - ratio * ratio * omega / 4) : omega;
    const double weight = step ? omega : 1;
    const Step s = {weight - 1,       weight / centre,   b, current, next,
                    step > from_zero, from_zero && !step};
    PARALLEL_FOR(n)
    for (int k = 0; k < pieces; k++)
      step_range(c, s, piece(n, k, pieces), (size_t)width);
    next = current;
    current = s.next;
  }
  if (current != x)
    vector_update(n * width, 1, current, 0, x);
}

int chebyshev_steps(const JacobiMatrix *c, double accuracy) {
  const double root = sqrt(c->high / c->low); /* the error is 2 ((root - 1) / (root + 1))^steps */
  accuracy = fmax(accuracy, 1e-15);
  return root == 1 ? 1 : (int)fmax(1, ceil(log(accuracy / 2) / log((root - 1) / (root + 1))));
}
