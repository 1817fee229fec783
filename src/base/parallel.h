/* Threads and vector units. Work is cut into pieces whose bounds depend on its size alone, and
 * sums are taken piece by piece in order, so no result depends on the number of threads. */
#pragma once

#include "base/error.h"
#include <omp.h>

/* A KERNEL is compiled for each vector width, and the loader picks the widest that the CPU has.
 * It holds no OpenMP region, since those are not cloned. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) && __GNUC__ >= 12
#define KERNEL __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default")))
#else
#define KERNEL
#endif

/* For the body of a kernel, so that constant arguments specialise it. */
#define INLINE static inline __attribute__((always_inline))

#define PRAGMA(text) _Pragma(#text)

/* UNROLL unrolls a short loop, so that the loop around it can be vectorised. SIMD_MIN_MAX
 * vectorises a loop with a floating-point minimum or maximum. Both are for GCC alone: clang does
 * the first better unasked, and cannot do the second while it must respect NaNs. */
#ifdef __clang__
#define UNROLL(times)
#define SIMD_MIN_MAX(clauses)
#else
#define UNROLL(times) PRAGMA(GCC unroll times)
#define SIMD_MIN_MAX(clauses) PRAGMA(omp simd clauses)
#endif

/* Shares out the loop that follows, if it handles enough `items` to be worth waking the threads. */
#define PARALLEL_FOR(items) PRAGMA(omp parallel for schedule(static) if ((items) > PIECE))

/* A piece has about PIECE items, or more if there would be over MAX_PIECES of them. */
enum { PIECE = 2048, MAX_PIECES = 512 };

/* The indices from begin to end - 1. */
typedef struct {
  Index begin, end;
} Range;

/* Returns the number of pieces into which n items are cut. */
static inline int piece_count(Index n) {
  return MIN(n / PIECE + 1, MAX_PIECES);
}

/* Returns piece k of n items that are cut into `pieces` nearly equal parts. */
static inline Range piece(Index n, int k, int pieces) {
  return (Range){(Index)((int64_t)n * k / pieces), (Index)((int64_t)n * (k + 1) / pieces)};
}
