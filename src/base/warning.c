#include "base/warning.h"

#include <stdarg.h>
#include <stdio.h>

Status warnings_add(Pool *pool, Warnings *warnings, const char *code, int level, Error *error,
                    const char *format, ...) {
  char text[sizeof error->message], *message;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text, format, arguments);
  va_end(arguments);
  TRY(pool_print(pool, &message, error, "%s", text));
  GROW(pool, warnings->item, warnings->count);
  warnings->item[warnings->count++] = (Warning){.code = code, .message = message, .level = level};
  return NVFEM_OK;
}
