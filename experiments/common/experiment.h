/* What the experiments share. Each is run as `NAME DIRECTORY` and writes its CSV files there. */
#pragma once

#include "study/study.h"

typedef struct {
  Pool *pool;
  const char *directory;
  Table table; /* of convergence; written as NAME.csv at the end, if it has rows */
} Experiment;

typedef struct {
  const char *problem; /* in the catalogue */
  const char *setting; /* such as "K=50", or NULL */
  const char *label;   /* in place of the problem's name in the table, or NULL */
  int last_n;          /* n doubles from options.n up to this; 0 for one mesh */
  nvfem_options options;
  StopRule stop;
} Run;

int experiment_main(const char *name, Status (*body)(Experiment *, Error *), int argc, char **argv);

/* Solves, showing progress. The result lives in `pool`. */
Status run_study(Pool *pool, Run run, Result **result, Error *error);

/* Solves, and adds the levels to the experiment's table. */
Status converge(Experiment *experiment, Run run, Error *error);

/* The paper's study of a test: P1 up to n = 256 and P2 up to n = 128. */
Status converge_as_published(Experiment *experiment, const char *problem, int first_n,
                             Error *error);

/* Writes DIRECTORY/name.csv. */
Status save(const Experiment *experiment, const Table *table, const char *name, Error *error);
