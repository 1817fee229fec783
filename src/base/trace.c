#include "base/trace.h"

#include <stdarg.h>
#include <stdio.h>

void trace_line(Trace trace, const char *format, ...) {
  if (!trace.write)
    return;
  char line[512];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  trace.write(line, trace.context);
}
