/* What the command line asks `nvfem compare` to compare. */
#pragma once

#include "cli/arguments.h"
#include "compare/compare.h"

enum { MAX_PROBLEMS = 40 }; /* more would not fit in one picture */

typedef struct {
  int problems, methods, degrees;
  Problem *problem[MAX_PROBLEMS]; /* problems */
  const char **method;            /* methods: names, in the order of METHODS */
  int degree[MAX_DEGREE];         /* degrees: in ascending order */
  SeriesList outside;             /* the results in the files of --with */
} Request;

/* Opens the problems and reads the outside results, in `pool`. By default the request is for all
 * methods, with degrees 1 and 2, on the whole catalogue. */
Status request_read(Pool *pool, const Arguments *arguments, Request *request, Error *error);
