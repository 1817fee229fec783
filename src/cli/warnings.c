/* What the commands do with notices and warnings. */
#include "cli/commands.h"

#include <string.h>

void print_notices(const Result *result) {
  for (const char *line = result->notice; line && *line; line += *line == '\n') {
    const int length = (int)strcspn(line, "\n");
    fprintf(stderr, "nvfem: %.*s\n", length, line);
    line += length;
  }
}

static bool recurs_later(const Warnings *warnings, int index) {
  const Warning *w = &warnings->item[index];
  for (int k = index + 1; k < warnings->count; k++)
    if (warnings->item[k].level > w->level && strcmp(warnings->item[k].code, w->code) == 0)
      return true;
  return false;
}

void print_warnings(const char *prefix, const Warnings *warnings) {
  for (int k = 0; k < warnings->count; k++)
    if (!recurs_later(warnings, k))
      fprintf(stderr, "warning: %s%s [%s]\n", prefix, warnings->item[k].message,
              warnings->item[k].code);
}

Status strict_verdict(const Arguments *a, int count, Error *error) {
  if (a->strict && count > 0)
    return FAILED("there were warnings, and --strict makes them a failure");
  return NVFEM_OK;
}
