#include "base/pool.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

typedef struct Block {
  struct Block *previous;
  size_t mapped; /* bytes, or 0 for a block from the heap */
  size_t serial;
  void (*release)(void *);
  void *object;
} Block;

enum { LINE = 64, HUGE_PAGE = 2 << 20 };

/* Large arrays get huge pages, zeroed by whichever thread touches them first. AddressSanitizer
 * guards only the heap. */
static Block *map_block(size_t bytes) {
#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
  if (bytes >= HUGE_PAGE / 2) {
    bytes = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    Block *block = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
      return NULL;
    madvise(block, bytes, MADV_HUGEPAGE);
    block->mapped = bytes;
    return block;
  }
#endif
#ifdef __SANITIZE_ADDRESS__ /* room to align in would hide short overruns from it */
  void *exact;
  return posix_memalign(&exact, LINE, bytes) ? NULL : memset(exact, 0, bytes);
#else
  return calloc(1, bytes + LINE);
#endif
}

void *pool_allocate(Pool *pool, size_t count, size_t size, Error *error) {
  const size_t serial = pool->last ? pool->last->serial + 1 : 0;
  /* Staggered starts keep the arrays of one loop out of each other's cache sets. */
  const size_t offset = LINE * (1 + (count * size >= HUGE_PAGE / 2 ? serial * 9 % 64 : 0));
  Block *block = count < SIZE_MAX / 2 / size ? map_block(offset + count * size) : NULL;
  if (!block) {
    error_set(error, "out of memory: cannot allocate %.3g GB", 1e-9 * (double)count * (double)size);
    return NULL;
  }
  block->previous = pool->last;
  block->serial = serial;
  pool->last = block;
  return (char *)block + offset + -(uintptr_t)block % LINE; /* no vector load splits a cache line */
}

void *pool_grow(Pool *pool, void *array, size_t used, size_t size, Error *error) {
  enum { FIRST = 8 };
  if (used && (used < FIRST || (used & (used - 1))))
    return array;
  void *larger = pool_allocate(pool, used ? 2 * used : FIRST, size, error);
  if (larger && used)
    memcpy(larger, array, used * size);
  return larger;
}

Status pool_print(Pool *pool, char **text, Error *error, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  const size_t size = (size_t)vsnprintf(NULL, 0, format, arguments) + 1;
  va_end(arguments);
  char *buffer;
  TRY(NEW(pool, buffer, size));
  va_start(arguments, format);
  vsnprintf(buffer, size, format, arguments);
  va_end(arguments);
  *text = buffer;
  return NVFEM_OK;
}

Status pool_defer(Pool *pool, void (*release)(void *), void *object, Error *error) {
  if (!pool_allocate(pool, 0, 1, error)) {
    release(object);
    return NVFEM_BAD_INPUT;
  }
  pool->last->release = release;
  pool->last->object = object;
  return NVFEM_OK;
}

static void free_nested(void *pool) {
  pool_free(pool);
}

Status pool_nest(Pool *outer, Pool **inner, Error *error) {
  TRY(NEW(outer, *inner, 1));
  return pool_defer(outer, free_nested, *inner, error);
}

void pool_free(Pool *pool) {
  Block *block = pool->last;
  pool->last = NULL;
  while (block) {
    Block *previous = block->previous;
    if (block->release)
      block->release(block->object);
    if (block->mapped)
      munmap(block, block->mapped);
    else
      free(block);
    block = previous;
  }
}
