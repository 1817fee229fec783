#include "linalg/vector.h"

#include "base/parallel.h"
#include <float.h>
#include <math.h>

/* A sum is cut into at most this many pieces, whose partial sums are kept on the stack. */
enum { MAX_SUMS = 64 };

KERNEL static double dot_range(Range r, const double *x, const double *y) {
  double sum = 0;
#pragma omp simd reduction(+ : sum) simdlen(16)
  for (Index i = r.begin; i < r.end; i++)
    sum += x[i] * y[i];
  return sum;
}

KERNEL static void update_range(Range r, double a, const double *x, double b, double *y) {
  for (Index i = r.begin; i < r.end; i++)
    y[i] = b == 0 ? a * x[i] : a * x[i] + b * y[i];
}

/* The next part of a piece that is short enough to stay in the cache. */
static Range strip(Range r, Index begin) {
  return (Range){begin, begin + MIN(r.end - begin, PIECE)};
}

void vector_dots(Index n, int count, double *const *basis, const double *x, double *dots) {
  const int pieces = MIN(piece_count(n), MAX_SUMS);
  double partial[MAX_SUMS][MAX_VECTORS];
  PARALLEL_FOR(n)
  for (int k = 0; k < pieces; k++) {
    const Range r = piece(n, k, pieces);
    for (int j = 0; j < count; j++)
      partial[k][j] = 0;
    for (Range s = strip(r, r.begin); s.begin < r.end; s = strip(r, s.end))
      for (int j = 0; j < count; j++)
        partial[k][j] += dot_range(s, basis[j], x);
  }
  for (int j = 0; j < count; j++) {
    dots[j] = 0;
    for (int k = 0; k < pieces; k++)
      dots[j] += partial[k][j];
  }
}

double vector_dot(Index n, const double *x, const double *y) {
  double dot;
  vector_dots(n, 1, (double *const[]){(double *)x}, y, &dot);
  return dot;
}

double vector_norm(Index n, const double *x) {
  const double squares = vector_dot(n, x, x);
  const bool in_safe_range = squares > 1e-280 && squares < 1e280;
  if (in_safe_range)
    return sqrt(squares);
  const double largest = vector_largest(n, x);
  if (largest == 0 || isnan(largest))
    return largest;
  double sum = 0;
  for (Index i = 0; i < n; i++)
    sum += (x[i] / largest) * (x[i] / largest);
  return largest * sqrt(sum);
}

/* x * 0 is NaN just where x is not finite, so the sum of those products finds such an entry. */
KERNEL static Interval range_of(Range r, const double *x) {
  double low = INFINITY, high = -INFINITY, zero = 0;
  SIMD_MIN_MAX(reduction(min : low) reduction(max : high) reduction(+ : zero) simdlen(8))
  for (Index i = r.begin; i < r.end; i++) {
    low = MIN(low, x[i]);
    high = MAX(high, x[i]);
    zero += x[i] * 0;
  }
  return (Interval){low + zero, high + zero};
}

double vector_rms(Index n, const double *x) {
  return vector_norm(n, x) / sqrt(n);
}

Interval vector_range(Index n, const double *x) {
  const int pieces = MIN(piece_count(n), MAX_SUMS);
  Interval part[MAX_SUMS], all = {INFINITY, -INFINITY};
  PARALLEL_FOR(n)
  for (int k = 0; k < pieces; k++)
    part[k] = range_of(piece(n, k, pieces), x);
  for (int k = 0; k < pieces; k++) {
    if (isnan(part[k].low))
      return part[k];
    all = (Interval){MIN(all.low, part[k].low), MAX(all.high, part[k].high)};
  }
  return all;
}

double vector_largest(Index n, const double *x) {
  const Interval range = vector_range(n, x);
  return fmax(fabs(range.low), fabs(range.high));
}

double vector_unit(Index n, const double *x) {
  const double largest = vector_largest(n, x);
  return largest >= DBL_MIN ? ldexp(1, ilogb(largest)) : 1;
}

void vector_scale(Index n, double a, const double *x, double *y) {
  vector_update(n, a, x, 0, y);
}

void vector_copy(Index n, const double *x, double *y) {
  vector_update(n, 1, x, 0, y);
}

void vector_fill(Index n, double value, double *x) {
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++)
    x[i] = value;
}

void vector_update(Index n, double a, const double *x, double b, double *y) {
  const int pieces = piece_count(n);
  PARALLEL_FOR(n)
  for (int k = 0; k < pieces; k++)
    update_range(piece(n, k, pieces), a, x, b, y);
}

double vector_combine(Index n, int count, double *const *basis, const double *weights, double *x) {
  const int pieces = MIN(piece_count(n), MAX_SUMS);
  double partial[MAX_SUMS] = {0}, sum = 0;
  PARALLEL_FOR(n)
  for (int k = 0; k < pieces; k++) {
    const Range r = piece(n, k, pieces);
    for (Range s = strip(r, r.begin); s.begin < r.end; s = strip(r, s.end)) {
      for (int j = 0; j < count; j++)
        update_range(s, weights[j], basis[j], 1, x);
      partial[k] += dot_range(s, x, x);
    }
  }
  for (int k = 0; k < pieces; k++)
    sum += partial[k];
  return sqrt(sum);
}
