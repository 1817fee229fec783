/* Lines of text about the progress of a solve, which go to a function of the caller's. */
#pragma once

#include "base/error.h"

typedef struct {
  void (*write)(const char *line, void *context); /* NULL if nobody listens */
  void *context;
} Trace;

/* Formats one line, with no newline at its end, and hands it to trace.write. */
PRINTF(2, 3) void trace_line(Trace trace, const char *format, ...);
