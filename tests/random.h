/* Seeded random numbers for the property tests. */
#pragma once

#include "base/pool.h"
#include <gsl/gsl_rng.h>

static inline void random_free(void *random) {
  gsl_rng_free(random);
}

/* Creates a generator that is freed with the pool. */
static inline Status random_create(Pool *pool, unsigned seed, gsl_rng **random, Error *error) {
  *random = gsl_rng_alloc(gsl_rng_mt19937);
  gsl_rng_set(*random, seed);
  return pool_defer(pool, random_free, *random, error);
}

static inline double uniform(gsl_rng *random, double low, double high) {
  return low + (high - low) * gsl_rng_uniform(random);
}
