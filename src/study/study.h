/* Refinement studies: one problem on a sequence of meshes. */
#pragma once

#include "solve/solve.h"
#include "table/table.h"

/* A function that is called after each level is finished, with its context. */
typedef struct {
  void (*on_level)(const nvfem_result *result, const nvfem_level *level,
                   void *context); /* or NULL */
  void *context;
} Listener;

/* A uniform study has at most MAX_STUDY_LEVELS levels. An adaptive one takes smaller steps. */
enum { MAX_STUDY_LEVELS = 30, MAX_ADAPTIVE_LEVELS = 1000, MAX_PROBES = 100 };

/* A point at which the solution is wanted. */
typedef struct {
  double x[3];
  int dim;          /* the number of coordinates that were given */
  const char *text; /* as the user wrote it */
} Probe;

/* How the meshes of a uniform study are divided among several processes. */
typedef struct {
  const Team *team;
  /* These three take the place of study_check_size, mesh_grid and mesh_refine. */
  Status (*check_size)(const Equation *equation, const Plan *plan, double cells, Error *error);
  Status (*grid)(Pool *pool, int dim, Box box, const Index n[3], Mesh **mesh, Error *error);
  Status (*refine)(Pool *pool, const Mesh *coarse, Mesh **mesh, Error *error);
  /* Sets *mesh to this process's part of the problem's mesh `whole`, which only the leader has. The
   * result does not refer to that. */
  Status (*spread)(Pool *pool, const Problem *problem, const Mesh *whole, Mesh **mesh,
                   Error *error);
} Distributor;

/* What to solve, and how. */
typedef struct {
  const Problem *problem;
  nvfem_options options;
  bool adaptive; /* each mesh is the one before, bisected where the estimate is large */
  /* If not 0, a uniform study ends on the first mesh from the third on that has more unknowns. */
  Index enough_dofs;
  StopRule stop;
  Listener listener;
  bool wants_vtu;     /* if set, the solves keep the matrices that the Hessian needs */
  const Probe *probe; /* probes */
  int probes;
  const Distributor *distributor; /* NULL if this process works alone */
} Study;

/* What a study has measured on each level, and its finest solution. */
typedef struct nvfem_result {
  Pool pool; /* owns everything here; nothing refers to the problem */
  const char *problem, *method;
  int dim, degree, quadrature, levels;
  bool estimated;     /* no exact solution: any errors are differences of successive levels */
  const char *notice; /* lines about the mesh, or NULL */
  nvfem_level level[MAX_ADAPTIVE_LEVELS];
  int probes;
  double *probed[MAX_ADAPTIVE_LEVELS]; /* the solution of each level at each probe */
  Warnings warnings;
  Equation equation;
  Solution solution; /* on the finest level */
  bool adaptive, has_estimate;
  int first_whole;   /* the adaptive levels from this one on miss no part of the boundary */
  Norm norm;         /* of the estimate: H1 or H2 */
  double *indicator; /* cells of the finest level: their shares of the estimate, or NULL */
} Result;

/* Runs the study into an empty result. If a solve fails, the result still holds the levels before
 * it and their warnings. */
Status study_fill(const Study *study, Result *result, Error *error);

/* Runs the study into a new result that `pool` owns. */
Status study_run(Pool *pool, const Study *study, Result **result, Error *error);

/* Returns the study that refines the first mesh of an adaptive one uniformly, to about as many
 * unknowns as that has reached, and estimates its error in the same norm. */
Study study_uniform_counterpart(const Study *adaptive, const Result *result);

/* Makes an empty result that `pool` owns. */
Status result_create(Pool *pool, Result **result, Error *error);

/* Starts a study. It checks the options and the size of the finest mesh, fills in the plan, and
 * gives the result its names, its equation and the warnings about the input. *mesh becomes the
 * first mesh, which lives in result->pool. `distributor` may be NULL. */
Status study_prepare(const Problem *problem, const nvfem_options *options,
                     const Distributor *distributor, Result *result, Plan *plan, Mesh **mesh,
                     Error *error);

/* Refines a mesh of the result uniformly. `distributor` may be NULL. */
Status study_refine(const Distributor *distributor, Result *result, Mesh **mesh, Error *error);

/* Estimates of what a solve needs. */
typedef struct {
  double dofs, entries; /* entries: of one matrix */
  double longest;       /* the length of the longest array */
  double bytes;
} Footprint;

Footprint study_footprint(const Equation *equation, const Plan *plan, double cells);

/* Refuses a mesh of this many cells before anything is allocated for it. */
Status study_check_size(const Equation *equation, const Plan *plan, double cells, Error *error);

/* Makes an empty table with the columns that docs/reproducing.md lists, and one for each probe. */
Status convergence_table(Pool *pool, int probes, Table *table, Error *error);

typedef enum {
  L2_ERROR,
  H1_ERROR,
  MAX_ERROR,
  HESSIAN_ERROR,
  H2_ERROR,
  ESTIMATE,
  ERROR_KINDS
} ErrorKind;

/* Returns one error of a level, or NaN if it was not measured. */
double level_error(const nvfem_level *level, ErrorKind kind);

/* Returns the order of convergence of an error from the level before to this one. It is NaN on
 * level 0, and unless both errors are positive. An adaptive study measures it against the unknowns.
 */
double result_eoc(const Result *result, int level, ErrorKind kind);

/* Returns the order of an error against the unknowns, by least squares over the levels that
 * FITTED_SHARE chooses. It is NaN unless there are two, and their errors are positive. */
double result_fitted_order(const Result *result, ErrorKind kind);

/* Adds a row for each level of the result to a table from convergence_table. */
Status convergence_add(Table *table, const Result *result, Error *error);

/* Returns the number of meshes that the options ask for. */
static inline int level_count(const nvfem_options *options) {
  return MAX(options->levels, 1);
}

/* Returns the dimension in which a problem is solved on its box: its own, or by default 2. */
static inline int box_dimension(const Problem *problem) {
  return problem->dim ? problem->dim : 2;
}

/* Returns the number of cells along a side of the box if the options give none. */
static inline int default_n(int dim) {
  return dim == 3 ? 4 : 16;
}
