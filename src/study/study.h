/* Refinement studies: one problem on a sequence of meshes. */
#pragma once

#include "base/table.h"
#include "method/method.h"

/* Hears of each level as it is finished. */
typedef struct {
  void (*hear)(const nvfem_result *result, const nvfem_level *level, void *context); /* or NULL */
  void *context;
} Listener;

enum { MAX_STUDY_LEVELS = 30 };

typedef struct nvfem_result {
  Pool pool; /* owns everything here; nothing refers to the problem */
  const char *problem, *method;
  int dim, degree, quadrature, levels;
  bool estimated;     /* no exact solution: errors are differences of successive levels */
  const char *notice; /* from the mesh reader, or NULL */
  nvfem_level level[MAX_STUDY_LEVELS];
  Equation equation;
  Solution solution; /* on the finest level */
} Result;

/* Like nvfem_solve, but `pool` owns the result. */
Status study_run(Pool *pool, const Problem *problem, const nvfem_options *options, StopRule stop,
                 Listener listener, Result **result, Error *error);

/* An empty result, which `pool` owns. */
Status result_create(Pool *pool, Result **result, Error *error);

/* The start of a study: checks the options and the size, and fills in *result up to its equation.
 * The first mesh lives in result->pool. */
Status study_prepare(const Problem *problem, const nvfem_options *options, Result *result,
                     Plan *plan, Mesh **mesh, Error *error);

/* An empty table with the columns that docs/reproducing.md lists. */
Status convergence_table(Pool *pool, Table *table, Error *error);

/* The order of convergence from the errors on two successive levels, or NaN. */
double eoc(double coarse, double fine);

/* Adds a row for each level. */
Status convergence_add(Table *table, const Result *result, Error *error);

/* Values at the nodes of result->solution.space. */
typedef struct {
  const double *u;
  double *hessian; /* dofs x pair_count(dim), in the order of PAIR: the finite element Hessian */
  double *error;   /* dofs: u - exact; NULL with no exact solution */
} Nodal;

Status result_nodal(Pool *pool, const Result *result, Nodal *nodal, Error *error);
