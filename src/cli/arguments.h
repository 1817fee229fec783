/* The command line. */
#pragma once

#include "base/pool.h"

typedef enum { SOLVE, CONVERGE, COMPARE, CHECK, EXPORT, LIST, HELP, VERSION } Action;
typedef enum { CSV, VTU, PLOT, JUNIT, FILES } FileKind;

typedef struct {
  int count;
  const char **item;
} Words;

/* What is not given is 0 or NULL. */
typedef struct {
  Action action;
  Words operand; /* problems or, for check, a file */
  Words setting, method, degree, with, rate, probe;
  nvfem_options options; /* with the last method and degree */
  const char *file[FILES], *out;
  const char *problem, *columns, *norm;
  int dim;
  bool verbose, strict;
  double target, tolerance; /* negative if not given */
} Arguments;

Status arguments_parse(Pool *pool, int argc, char **argv, Arguments *arguments, Error *error);
void arguments_help(void);

/* Reads the value of the option `name`. */
Status whole_number(const char *name, const char *text, int least, int *number, Error *error);
