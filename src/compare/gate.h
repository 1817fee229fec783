/* Holds the slopes of series against expected rates, for someone's CI. */
#pragma once

#include "compare/series.h"

/* How far a slope may be below its rate, unless the user says otherwise. */
static const double RATE_TOLERANCE = 0.1;

typedef struct {
  const char *column; /* a norm or a heading; "" is the only error, or else the L2 errors */
  double value;
} Rate;

typedef struct {
  const Problem *problem; /* or NULL: with no stated rate, the catalogue problem of each series */
  const Rate *rate;       /* rates: these replace the problem's in their columns */
  int rates;
  int degree, dim; /* for series that do not say, or 0; a degree also picks among those that do */
  double tolerance;
} Gate;

typedef struct {
  const char *name, *text; /* what was checked, and what was found */
  bool passed;
} Verdict;

typedef struct {
  int count, failed;
  Verdict *item; /* count */
  int notes;
  const char **note; /* notes: which column was taken for what, and what was not checked */
} Verdicts;

/* Gives a verdict on each error that has an expected rate, in each series that the gate picks. It
 * refuses a list that leaves nothing to judge. `file` is for messages. */
Status gate_judge(Pool *pool, const Gate *gate, const SeriesList *list, const char *file,
                  Verdicts *verdicts, Error *error);

/* Writes JUnit XML, with a test case for each verdict. */
Status verdicts_write(const Verdicts *verdicts, const char *file, const char *path, Error *error);
