/* Holds results against a table of checks, whose format is described in reference/checks.csv. */
#pragma once

#include "table/table.h"

typedef struct {
  bool passed;
  double least, most; /* of the values that the check saw */
  Error why;          /* if it did not pass */
} Outcome;

/* Runs the check in one row of `checks` on the results in `directory`. A missing file, row or
 * number fails the check. */
Outcome check_run(const Table *checks, Index row, const char *directory);
