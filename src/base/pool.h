/* Memory. A pool owns allocations and frees them together, so an early return leaks nothing and
 * the engine's structs need no destructors. A function builds its result in the pool it takes. */
#pragma once

#include "base/error.h"
#include <stddef.h>

typedef struct {
  struct Block *last;
} Pool;

/* `SCOPED Pool work = {0};` is freed when it goes out of scope. */
#define SCOPED __attribute__((cleanup(pool_free)))

/* Points `pointer` at `count` zeroed elements. Its value is a status, as in TRY(NEW(...)). */
#define NEW(pool, pointer, count)                                                                  \
  (((pointer) = pool_allocate(pool, (size_t)(count), sizeof *(pointer), error)) ? NVFEM_OK         \
                                                                                : NVFEM_BAD_INPUT)

/* Makes room for element `used` of an array that gets one element at a time, by doubling it when it
 * is full. Its value is a status too. */
#define GROW(pool, pointer, used)                                                                  \
  (((pointer) = pool_grow(pool, pointer, (size_t)(used), sizeof *(pointer), error))                \
       ? NVFEM_OK                                                                                  \
       : NVFEM_BAD_INPUT)

/* Returns `count` zeroed elements of `size` bytes, or sets the message and returns NULL. */
void *pool_allocate(Pool *pool, size_t count, size_t size, Error *error);

/* Returns `array` if it has room for element `used`, and otherwise a larger copy of it. On failure
 * it sets the message and returns NULL. */
void *pool_grow(Pool *pool, void *array, size_t used, size_t size, Error *error);

/* Sets *text to a new string in the pool, formatted as by printf. */
PRINTF(4, 5) Status pool_print(Pool *pool, char **text, Error *error, const char *format, ...);

/* Arranges for release(object) to be called when the pool is freed. If this fails, it makes that
 * call at once. */
Status pool_defer(Pool *pool, void (*release)(void *), void *object, Error *error);

/* Makes a pool that can be freed at any time, and at the latest is freed with `outer`. */
Status pool_nest(Pool *outer, Pool **inner, Error *error);

/* Frees all that the pool owns, the newest first, and leaves the pool empty and usable. */
void pool_free(Pool *pool);
