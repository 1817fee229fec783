#include "base/warning.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

Status warnings_add(Pool *pool, Warnings *warnings, const char *code, int level, Error *error,
                    const char *format, ...) {
  char text[sizeof error->message], *message;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  TRY(pool_print(pool, &message, error, "%s", text));
  TRY(GROW(pool, warnings->item, warnings->count));
  warnings->item[warnings->count++] = (Warning){.code = code, .message = message, .level = level};
  return NVFEM_OK;
}

Status warnings_copy(Pool *pool, const Warnings *from, Warnings *to, Error *error) {
  for (int k = 0; k < from->count; k++) {
    const Warning *w = &from->item[k];
    TRY(warnings_add(pool, to, w->code, w->level, error, "%s", w->message));
  }
  return NVFEM_OK;
}

static bool applies(const Warning *w, int level) {
  return w->level == level || w->level == NVFEM_EVERY_LEVEL || level == NVFEM_EVERY_LEVEL;
}

/* Whether warning k is the first with its code among those that apply to `level`. */
static bool is_first(const Warnings *warnings, int k, int level) {
  const Warning *w = warnings->item;
  for (int j = 0; j < k; j++)
    if (applies(&w[j], level) && strcmp(w[j].code, w[k].code) == 0)
      return false;
  return applies(&w[k], level);
}

Status warnings_codes(Pool *pool, const Warnings *warnings, int level, char **codes, Error *error) {
  TRY(pool_print(pool, codes, error, "%s", ""));
  for (int k = 0; k < warnings->count; k++)
    if (is_first(warnings, k, level))
      TRY(pool_print(pool, codes, error, "%s%s%s", *codes, **codes ? " " : "",
                     warnings->item[k].code));
  return NVFEM_OK;
}
