/* A fuzz target is one function `exercise`. It may refuse its input, but must then say why. */
#pragma once

#include "base/file.h"
#include <stdlib.h>
#include <string.h>

static Status exercise(Pool *pool, Bytes bytes, Error *error);

static inline void require(bool condition) {
  if (!condition)
    abort();
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  SCOPED Pool pool = {0};
  Error error = {0};
  char *copy = pool_allocate(&pool, size + 1, 1, &error);
  require(copy);
  memcpy(copy, data, size);
  const Status status = exercise(&pool, (Bytes){"input", copy, size}, &error);
  require(status == NVFEM_OK || (status == NVFEM_BAD_INPUT && strstr(error.message, "input")));
  return 0;
}
