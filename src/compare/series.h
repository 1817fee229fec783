/* The errors of one method, at one degree, on one problem: ours, or read from someone's CSV. */
#pragma once

#include "problem/problem.h"

/* The first errors are those of the norms. */
enum { MAX_ERRORS = 16, MAX_SERIES = 1000, MAX_SAMPLES = 1000 };

/* One mesh. What is not known is NaN. */
typedef struct {
  double h, dofs, seconds, error[MAX_ERRORS];
  int line; /* in its file */
} Sample;

typedef struct {
  const char *problem, *method;   /* the problem is "" if the file does not say */
  int degree, dim;                /* 0 if the file does not say */
  const char *column[MAX_ERRORS]; /* the name of each error that it has, else NULL */
  int count;
  Sample *sample; /* count, from coarse to fine */
} Series;

typedef struct {
  int count;
  Series *item;
} SeriesList;

extern const char *const NORM_NAME[NORMS]; /* "l2", "h1" and "h2" */

/* Appends a series for each problem, method and degree of a CSV file, whose columns are described
 * in docs/compare.md. `columns` names them, in place of a header; it may be NULL. */
Status series_read(Pool *pool, const char *path, const char *columns, SeriesList *list,
                   Error *error);
Status series_parse(Pool *pool, Bytes bytes, const char *columns, SeriesList *list, Error *error);

/* The error that a column's heading or a norm's name means, or -1. */
int series_column(const Series *series, const char *name);

/* The slope of log error against log h, fitted to the finest `levels` meshes whose errors are above
 * rounding. With no h, that is dofs^(-1/dim). *dropped counts the finer ones that are not. */
Status series_slope(const Series *series, int which, int levels, double *slope, int *dropped,
                    Error *error);

/* The time at which the error is down to `target`, between levels by a power law, or NaN. */
double series_time_to(const Series *series, int which, double target);
