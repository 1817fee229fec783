#include "base/error.h"

#include <stdarg.h>
#include <stdio.h>

void error_set(Error *error, const char *format, ...) {
  Error fresh;
  fresh.cause = CAUSE_OTHER;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(fresh.message, sizeof fresh.message, format, arguments);
  va_end(arguments);
  *error = fresh;
}

int exit_status(Status status) {
  switch (status) {
  case NVFEM_OK: return 0;
  case NVFEM_FAILED: return 1;
  default: return 2;
  }
}
