#include "base/pool.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

/* The header before each allocation. */
typedef struct Block {
  struct Block *previous;
  size_t mapped;           /* bytes, or 0 for a block from the heap */
  size_t serial;           /* the number of blocks before it in the pool */
  void (*release)(void *); /* if not NULL, it is called on `object` when the block is freed */
  void *object;
} Block;

enum { CACHE_LINE = 64, HUGE_PAGE = 2 << 20, LARGE_ARRAY = HUGE_PAGE / 2 };

/* Large arrays get huge pages, zeroed by whichever thread touches them first. AddressSanitizer
 * guards only the heap. */
static Block *block_create(size_t bytes) {
#if defined(MADV_HUGEPAGE) && !defined(__SANITIZE_ADDRESS__)
  if (bytes >= LARGE_ARRAY) {
    /* A short tail keeps small pages, since clearing a huge one would take longer. */
    const size_t huge = (bytes + 2 * (size_t)HUGE_PAGE / 3) / HUGE_PAGE * HUGE_PAGE;
    bytes = (bytes + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    Block *block = mmap(NULL, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (block == MAP_FAILED)
      return NULL;
    madvise(block, huge, MADV_HUGEPAGE);
    block->mapped = bytes;
    return block;
  }
#endif
#ifdef __SANITIZE_ADDRESS__ /* spare bytes for alignment would hide short overruns from it */
  void *exact;
  if (posix_memalign(&exact, CACHE_LINE, bytes) != 0)
    return NULL;
  return memset(exact, 0, bytes);
#else
  return calloc(1, bytes + CACHE_LINE);
#endif
}

/* Returns the distance from a block to its data, which leaves one cache line for the header. Large
 * arrays all start on a page, so they are staggered by up to 63 more lines. That keeps the arrays
 * of one loop out of each other's cache sets. */
static size_t data_offset(size_t bytes, size_t serial) {
  const size_t stagger = bytes >= LARGE_ARRAY ? serial * 9 % 64 : 0;
  return CACHE_LINE * (1 + stagger);
}

void *pool_allocate(Pool *pool, size_t count, size_t size, Error *error) {
  const size_t serial = pool->last ? pool->last->serial + 1 : 0;
  const size_t offset = data_offset(count * size, serial);
  Block *block = count < SIZE_MAX / 2 / size ? block_create(offset + count * size) : NULL;
  if (!block) {
    (void)OUT_OF_MEMORY("cannot allocate %.3g GB", 1e-9 * (double)count * (double)size);
    return NULL;
  }
  block->previous = pool->last;
  block->serial = serial;
  pool->last = block;
  /* The data starts on a cache line, so that no vector load straddles two. */
  const size_t padding = (CACHE_LINE - (uintptr_t)block % CACHE_LINE) % CACHE_LINE;
  return (char *)block + offset + padding;
}

/* The capacity is not stored: it is FIRST, or else the least power of two that holds `used`. */
void *pool_grow(Pool *pool, void *array, size_t used, size_t size, Error *error) {
  enum { FIRST = 8 };
  const bool is_power_of_two = (used & (used - 1)) == 0;
  const bool is_full = used == 0 || (used >= FIRST && is_power_of_two);
  if (!is_full)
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
