/* Refinement studies: one problem on a sequence of meshes. */
#pragma once

#include "solve/solve.h"
#include "table/table.h"

/* Hears of each level as it is finished. */
typedef struct {
  void (*hear)(const nvfem_result *result, const nvfem_level *level, void *context); /* or NULL */
  void *context;
} Listener;

enum { MAX_STUDY_LEVELS = 30, MAX_PROBES = 100 };

/* A point at which the solution is wanted. */
typedef struct {
  double x[3];
  int dim;          /* the number of coordinates that were given */
  const char *text; /* as the user wrote it */
} Probe;

/* What to solve, and how. */
typedef struct {
  const Problem *problem;
  nvfem_options options;
  StopRule stop;
  Listener listener;
  bool wants_vtu;     /* so the solves keep the matrices of the Hessian */
  const Probe *probe; /* probes */
  int probes;
} Study;

typedef struct nvfem_result {
  Pool pool; /* owns everything here; nothing refers to the problem */
  const char *problem, *method;
  int dim, degree, quadrature, levels;
  bool estimated;     /* no exact solution: errors are differences of successive levels */
  const char *notice; /* from the mesh reader, or NULL */
  nvfem_level level[MAX_STUDY_LEVELS];
  int probes;
  double probed[MAX_STUDY_LEVELS][MAX_PROBES]; /* the solution of each level at each probe */
  Warnings warnings;
  Equation equation;
  Solution solution; /* on the finest level */
} Result;

/* Runs the study into an empty result. If a solve fails, the result still holds the levels before
 * it and their warnings. */
Status study_fill(const Study *study, Result *result, Error *error);

/* The same, into a new result that `pool` owns. */
Status study_run(Pool *pool, const Study *study, Result **result, Error *error);

/* An empty result, which `pool` owns. */
Status result_create(Pool *pool, Result **result, Error *error);

/* The start of a study: checks the options and the size, and fills in *result up to its equation.
 * The first mesh lives in result->pool. */
Status study_prepare(const Problem *problem, const nvfem_options *options, Result *result,
                     Plan *plan, Mesh **mesh, Error *error);

/* An empty table with the columns that docs/reproducing.md lists, and one for each probe. */
Status convergence_table(Pool *pool, int probes, Table *table, Error *error);

typedef enum { L2_ERROR, H1_ERROR, MAX_ERROR, HESSIAN_ERROR, H2_ERROR, ERROR_KINDS } ErrorKind;

/* An error of a level, or NaN if it was not measured. */
double level_error(const nvfem_level *level, ErrorKind kind);

/* The order of convergence of an error from the level before to this one, or NaN. */
double result_eoc(const Result *result, int level, ErrorKind kind);

/* Adds a row for each level. */
Status convergence_add(Table *table, const Result *result, Error *error);

/* Values at the nodes of result->solution.space. */
typedef struct {
  const double *u;
  double *hessian; /* dofs x pair_count(dim), in the order of PAIR: the finite element Hessian */
  double *error;   /* dofs: u - exact; NULL with no exact solution */
} Nodal;

Status result_nodal(Pool *pool, const Result *result, Nodal *nodal, Error *error);
