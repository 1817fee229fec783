/* Methods by problems by degrees, with outside results beside them. */
#pragma once

#include "compare/series.h"
#include "study/study.h"

typedef struct {
  Series series;
  const Problem *problem;
  bool outside;
  double cordes;     /* on the finest mesh, or NaN */
  Status status;     /* why it has no levels, or stopped early */
  const char *why;   /* "" if it did not */
  Warnings warnings; /* of its study */
} Entry;

typedef struct {
  Pool *pool;
  Norm norm;     /* of the target and the plots */
  double target; /* the error whose time is wanted */
  int count;
  Entry *entry; /* count; those of one problem stand together */
} Comparison;

/* Adds a study by options->method. If that does not apply or fails, the entry says why. Unless the
 * options say otherwise, every degree ends at about the same number of unknowns. */
Status comparison_solve(Comparison *c, const Problem *problem, nvfem_options options, Error *error);

Status comparison_include(Comparison *c, const Problem *problem, Series outside, Error *error);

/* The entries from `first` on that have its problem. */
Comparison comparison_part(const Comparison *c, int first);

/* A row for each entry, on its finest mesh. */
Status comparison_table(Pool *pool, const Comparison *c, Table *table, Error *error);

/* That table, for people. Methods that do not apply are left to the lines below it. */
void comparison_print(FILE *out, const Comparison *c, const Table *table);

/* A row for each mesh, as series_read takes them. */
Status comparison_levels(Pool *pool, const Comparison *c, Table *table, Error *error);
