/* Warnings: doubts about a result that was computed all the same. */
#pragma once

#include "base/pool.h"

typedef nvfem_warning Warning;

typedef struct {
  int count;
  Warning *item; /* count */
} Warnings;

/* Appends a warning whose text lives in `pool`. `code` is a string constant, and `level` is the
 * level of a study that it is about, or NVFEM_EVERY_LEVEL. The message gives the cause, its size
 * and the remedy. */
PRINTF(6, 7)
Status warnings_add(Pool *pool, Warnings *warnings, const char *code, int level, Error *error,
                    const char *format, ...);

/* Appends copies of the warnings `from`, with their texts in `pool`. */
Status warnings_copy(Pool *pool, const Warnings *from, Warnings *to, Error *error);

/* Sets *codes to the codes of the warnings that apply to `level`, each once, with spaces between.
 * With NVFEM_EVERY_LEVEL it takes all of the warnings. */
Status warnings_codes(Pool *pool, const Warnings *warnings, int level, char **codes, Error *error);
