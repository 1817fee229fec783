/* Whether one error of a series falls at its rate, by its fitted slope and its single steps. */
#pragma once

#include "compare/series.h"

typedef struct {
  bool passed;
  Error text; /* what was found, such as "slope 1.853, needs at least 1.90" */
} Finding;

/* Decides whether the error `which` of a series falls at the order `needed`, which is the rate less
 * its tolerance. The rules are in docs/compare.md. A series with no slope does not pass. */
Finding judge_error(const Series *series, int which, double needed);
