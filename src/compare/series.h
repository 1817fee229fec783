/* The errors of one method, at one degree, on one problem: ours, or read from someone's table. */
#pragma once

#include "problem/problem.h"
#include "table/sheet_heading.h"

enum { MAX_ERRORS = 16, MAX_SERIES = 1000, MAX_SAMPLES = 1000 };

/* One mesh. What is not known is NaN. */
typedef struct {
  double mesh[SIZE_KINDS]; /* h, the unknowns, the cells and so on, by ColumnKind */
  double seconds, error[MAX_ERRORS];
  int line; /* in its file */
} Sample;

typedef struct {
  const char *heading;        /* NULL if the series does not have this error */
  int norm;                   /* a Norm, or NO_NORM */
  int degree;                 /* the one that the heading mentions, if the rows give none; else 0 */
  bool is_estimate, is_vague; /* as in Heading */
} ErrorColumn;

/* How a file was read, so that the user can be told. */
typedef struct {
  const char *heading[COLUMN_ERROR]; /* of the column taken for each kind, or NULL */
  int numeric;
  const char **numeric_heading; /* numeric: the columns of numbers, other than labels of a series */
  const char *skipped;          /* names the lines that were passed over, or is NULL */
} Reading;

typedef struct {
  const char *problem, *method;   /* the problem is "" if the file does not say */
  int degree, dim;                /* 0 if the file does not say */
  int title_degree;               /* the degree that a title above the rows mentions, or 0 */
  ErrorColumn column[MAX_ERRORS]; /* those before NORMS are the first error in each norm */
  ColumnKind size;                /* what tells how fine each mesh is */
  bool has_twin;          /* only a label or a title of unknown meaning tells it from another */
  bool adaptive;          /* the meshes are refined locally, in small and uneven steps */
  int estimate_norm;      /* the Norm of the estimate that steers this, or NO_NORM */
  const Reading *reading; /* NULL for our own runs */
  int count;
  Sample *sample; /* count, from coarse to fine */
} Series;

typedef struct {
  int count;
  Series *item;
} SeriesList;

/* The norm that `name` is the name of, or NO_NORM. */
int norm_named(const char *name);

/* Appends a series for each problem, method and degree of a table, whose forms are described in
 * docs/compare.md. `columns` names its columns, in place of a header; it may be NULL. */
Status series_read(Pool *pool, const char *path, const char *columns, SeriesList *list,
                   Error *error);

/* Does the same for the contents of a file. */
Status series_parse(Pool *pool, Bytes bytes, const char *columns, SeriesList *list, Error *error);

/* Whether the problem's rate holds for the error in a norm. Adaptive refinement aims only at the
 * norm of its estimate. */
static inline bool series_is_rated(const Series *series, int norm) {
  const bool is_steered = series->adaptive && series->estimate_norm != NO_NORM;
  return norm != NO_NORM && (!is_steered || norm == series->estimate_norm);
}

/* Whether tables for people show the error in a norm. P1 does not converge in H2. */
static inline bool series_shows(const Series *series, int norm) {
  return series->column[norm].heading && !(norm == H2 && series->degree == 1);
}

/* Returns a sample of which nothing is known. */
Sample sample_empty(void);

/* Returns the error `which` with `dofs` unknowns, by a power law between the two meshes round that
 * number. It is NaN unless there are two such, or one with just that number. */
double series_error_at(const Series *series, int which, double dofs);

typedef struct {
  double seconds; /* NaN if the error does not get there, or the time is not known */
  bool is_bound;  /* no mesh is known to miss the target, so a shorter time may do */
} TimeTo;

/* Returns the time from which the error `which` stays at or below `target`, by a power law between
 * the last mesh that misses it and the next. */
TimeTo series_time_to(const Series *series, int which, double target);
