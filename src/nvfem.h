/* nvfem: finite elements for A : D^2u + b . Du + c u = f, and for nonlinear equations.
 *
 * Build with `cc prog.c $(pkg-config --cflags --libs nvfem)`. Structs may gain fields at their end:
 * initialise them by name, and zero means the default. A compiled program runs with every later
 * libnvfem.so.2.
 *
 * The library never prints or exits, and after any call the process is as it was: its signal
 * handlers, rand(), locale, GSL's error handler and OpenBLAS's threads. (During a call the last two
 * may be switched off. The OpenMP runtime ends the process if it cannot get memory or threads.)
 *
 * Any number of threads may call it at once, also on the same problem or result, except while one
 * of them changes or destroys that object.
 *
 * A NULL argument gives NVFEM_BAD_INPUT, or else NULL, NaN or 0, unless it is said to be allowed.
 */
#ifndef NVFEM_H
#define NVFEM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

#define NVFEM_VERSION "0.3.0"

/* Returns the version of the library, which may be later than that of this header. */
const char *nvfem_version(void);

/* Counts and numbers vertices, cells, unknowns and matrix entries. */
typedef int32_t nvfem_index;

typedef enum {
  NVFEM_OK,
  NVFEM_FAILED,        /* a solve did not converge, or a result could not be written */
  NVFEM_BAD_INPUT,     /* a faulty file or option, or too little memory */
  NVFEM_NOT_APPLICABLE /* the method is not defined for this problem or degree */
} nvfem_status;

/* Every call that does not return NVFEM_OK leaves the place and the cause here. The pointer to it
 * may be NULL. */
typedef struct {
  char message[2048];
} nvfem_error;

enum { NVFEM_EVERY_LEVEL = -1 };

/* A reason to doubt a result that was computed all the same. */
typedef struct {
  const char *code;    /* a short word, as in the CSV column `warnings` */
  const char *message; /* the cause, its size and the remedy */
  int level;           /* the level that it is about, or NVFEM_EVERY_LEVEL */
} nvfem_warning;

/* ---- Problems ---- */

typedef struct nvfem_problem nvfem_problem;

/* Opens `name`, a catalogue name or the path of a problem file. */
nvfem_status nvfem_problem_load(const char *name, nvfem_problem **problem, nvfem_error *error);

/* Reads `text` as a problem file. Messages and tables call it `name`. */
nvfem_status nvfem_problem_parse(const char *name, const char *text, nvfem_problem **problem,
                                 nvfem_error *error);

/* Does what nvfem_problem_parse does, or nvfem_problem_load if `text` is NULL, and applies `count`
 * settings at once. So the problem need not be complete until all of them are made. */
nvfem_status nvfem_problem_open(const char *name, const char *text, const char *const *settings,
                                int count, nvfem_problem **problem, nvfem_error *error);

/* Applies a setting such as "K=50" or "a22=1", as the command's --set does: it replaces the `let`
 * or the key of that name, or adds the key. If that fails, the problem stays as it was. */
nvfem_status nvfem_problem_set(nvfem_problem *problem, const char *setting, nvfem_error *error);

/* Accepts NULL. */
void nvfem_problem_destroy(nvfem_problem *problem);

/* ---- A method of your own ---- */

/* A function and its derivatives at a point. Entries past the dimension are 0. */
typedef struct {
  double value, gradient[3], hessian[3][3];
} nvfem_jet;

/* A quadrature point, with the coefficients of A : D^2u + b . Du + c u = f there. A may be negative
 * definite. On a facet they are those of side 0. Entries past the dimension are 0. */
typedef struct {
  int dim, degree;
  double x[3];
  double h;         /* the diameter of the cell or facet; in 1-D, a facet has its cells' mean */
  double normal[3]; /* on a facet: the unit normal out of side 0, or out of the domain */
  double a[3][3], b[3], c, f;
  double curvature; /* on the boundary: div normal, so (dim - 1) / R on a ball, and 0 if flat */
} nvfem_point;

/* The Lagrange elements of a form, and what it does about u = g. */
typedef enum {
  NVFEM_CONTINUOUS,      /* U = g and v = 0 at the boundary nodes */
  NVFEM_CONTINUOUS_WEAK, /* no node is fixed, so the boundary integrands must impose g */
  NVFEM_DISCONTINUOUS    /* the same, and each cell has nodes of its own */
} nvfem_space;

/* The method that seeks U in its space such that, for all v,
 *
 *   (cell(U, v), cells) + (facet(U, v), interior facets) + (boundary(U, v), boundary facets)
 *     = (load(v), cells) + (boundary_load(g, v), boundary facets),
 *
 * where each bracket is an integral. The integrands must be linear in u and in v, and safe to call
 * from several threads. On an interior facet, u[s] and v[s] are the functions on side s.
 *
 * A space that fixes no node needs both boundary integrands. A discontinuous space also needs
 * `facet`. */
typedef struct {
  const char *name;
  int min_degree; /* a lower degree gives NVFEM_NOT_APPLICABLE */
  double (*cell)(const nvfem_point *at, const nvfem_jet *u, const nvfem_jet *v);
  double (*load)(const nvfem_point *at, const nvfem_jet *v);
  double (*facet)(const nvfem_point *at, const nvfem_jet u[2], const nvfem_jet v[2]); /* or NULL */
  /* How many derivatives u and v have together in the leading term. With 2, as in (D^2u, v) or (Du,
   * Dv), or with 4, as in (D^2u, D^2v), the system is solved by multigrid, and by a sparse LU only
   * if that stalls. With 0 it is solved by the LU. */
  int order;
  nvfem_space space;
  double (*boundary)(const nvfem_point *at, const nvfem_jet *u, const nvfem_jet *v); /* or NULL */
  /* g has the derivatives of its formula. Only those along the boundary are data. */
  double (*boundary_load)(const nvfem_point *at, const nvfem_jet *g,
                          const nvfem_jet *v); /* or NULL */
} nvfem_form;

/* ---- Solving ---- */

// NOLINTNEXTLINE(*.Padding): new fields go at the end, wherever they would fit best
typedef struct {
  int degree;             /* 1 to 4; default 1 */
  int n;                  /* cells along a side of the problem's box; default 16 (3-D: 4) */
  const char *mesh;       /* a Gmsh file, in place of the problem's own domain */
  int refine;             /* uniform refinements before the first solve */
  int levels;             /* solves, each on the refinement of the mesh before; default 1 */
  const char *method;     /* "nvfem" (default), or another name that --method takes */
  const char *solver;     /* "multigrid" (default), "lu" or "block-gmres" */
  const char *iteration;  /* for quasilinear problems: "fixed-point" (default) or "newton" */
  int quadrature;         /* degree of the rule for the coefficients; default 2 degree + 2 */
  bool hessian_error;     /* measure the error of the finite element Hessian too */
  bool h2_error;          /* measure the error in the broken H2 norm too */
  const nvfem_form *form; /* in place of `method` */
  /* The iteration stops once its error at the nodes is about rtol (max u - min u), for
   * 0 < rtol < 1. By default it goes on until the errors are right to 0.1 %. */
  double rtol;
  /* A solve fails that needs more GMRES steps than this or, if the problem is not linear, more
   * fixed point or Newton steps. */
  int max_steps;
  /* If not NULL, this gets a line of text for each step, in the thread that called nvfem_solve. */
  void (*verbose)(const char *line, void *context);
  void *verbose_context;
  int n_yz[2];      /* cells along y and z, if `n` is to count only those along x */
  bool estimate;    /* estimate the error from the residual too, as nvfem_adapt always does */
  const char *norm; /* estimate it in this norm: "h2" (default) or "h1" (default for degree 1) */
  /* For nvfem_adapt alone. No mesh has more than max_dofs unknowns: by default 100,000, or a
   * million if `target` or `levels` is given. */
  nvfem_index max_dofs;
  double target; /* stop once the estimate is at most this */
  double theta;  /* refine the cells that hold this share of the squared estimate; default 0.5 */
} nvfem_options;

/* One solve. An error that was not measured is negative. With no exact solution, the errors are
 * those of the solution on the level before, taking this one as exact. */
typedef struct {
  nvfem_index n, cells, dofs; /* n is along x, and 0 on a Gmsh mesh */
  double h;                   /* the largest cell diameter */
  double l2_error, h1_error, max_error;
  double hessian_error; /* of the finite element Hessian, in L2 */
  int iterations;       /* GMRES steps, summed over the linear solves */
  int steps;            /* linear solves */
  double seconds;       /* from the mesh to the solution */
  double h2_error;      /* in the broken H2 norm, with the jumps of U and of dU/dn */
  double cordes;        /* the least (trace A)^2 / |A|^2 - (dim - 1): the Cordes condition is > 0 */
  double u_min, u_max;  /* over the nodes */
  double u_norm;        /* in L2 */
  double estimate;      /* of the error in the norm of the options, from the residual */
  /* With no Dirichlet part and no zeroth-order term: the constant that had to be taken from f to
   * make the data compatible. Otherwise 0. */
  double f_shift;
} nvfem_level;

typedef struct nvfem_result nvfem_result;

/* Does the work of nvfem_solve or nvfem_adapt. It is told the sizes that nvfem_options, nvfem_form
 * and nvfem_level have in the calling program, and refuses a program that is newer than itself.
 * Only bindings for other languages need call it. */
nvfem_status nvfem_study(const nvfem_problem *problem, bool adaptive, const nvfem_options *options,
                         size_t options_size, size_t form_size, size_t level_size,
                         nvfem_result **result, nvfem_error *error);

/* Solves `problem` on each level. `options` may be NULL. On failure *result is NULL. */
static inline nvfem_status nvfem_solve(const nvfem_problem *problem, const nvfem_options *options,
                                       nvfem_result **result, nvfem_error *error) {
  return nvfem_study(problem, false, options, sizeof(nvfem_options), sizeof(nvfem_form),
                     sizeof(nvfem_level), result, error);
}

/* The same, but each mesh is the one before, bisected where the estimate of the error is large. It
 * stops at `target`, `max_dofs` or `levels`, or once only rounding is left, and warns if it has
 * missed the target. With no exact solution, the estimate is the only error that is measured. */
static inline nvfem_status nvfem_adapt(const nvfem_problem *problem, const nvfem_options *options,
                                       nvfem_result **result, nvfem_error *error) {
  return nvfem_study(problem, true, options, sizeof(nvfem_options), sizeof(nvfem_form),
                     sizeof(nvfem_level), result, error);
}

/* Level 0 is the coarsest. Returns NULL past the last one. */
const nvfem_level *nvfem_result_level(const nvfem_result *result, int level);

/* Returns the finest solution at `node`, 0 <= node < dofs, and puts the node's place in `x` unless
 * that is NULL. For any other node, all four are NaN. */
double nvfem_result_value(const nvfem_result *result, nvfem_index node, double x[3]);

enum { NVFEM_MAX_CELL_NODES = 35 };

/* Puts the nodes of a cell of the finest mesh, 0 <= cell < cells, in `nodes`, and returns their
 * number, or 0 for any other cell. A node of degree p is the mean of p of the cell's vertices a, b,
 * c, d, and they come in alphabetical order: for a P2 triangle, aa, ab, ac, bb, bc, cc. */
int nvfem_result_cell(const nvfem_result *result, nvfem_index cell,
                      nvfem_index nodes[NVFEM_MAX_CELL_NODES]);

/* Returns the estimate of the error on a cell of the finest mesh, or NaN if there is none. The
 * squares of these add up to the square of the level's estimate. */
double nvfem_result_estimate(const nvfem_result *result, nvfem_index cell);

/* Copies all that the three functions above give: a value and three coordinates for each node, and
 * the nodes and the estimate of each cell. Any array may be NULL. Returns the dimension. */
int nvfem_result_arrays(const nvfem_result *result, double *values, double *x, nvfem_index *nodes,
                        double *estimates);

/* Returns the finest solution at the point x, or NaN if that is outside the mesh. Coordinates past
 * the dimension are not read. */
double nvfem_result_probe(const nvfem_result *result, const double *x);

/* Returns the warnings of a solve for index = 0, 1, ..., and NULL past the last one. They live as
 * long as the result. */
const nvfem_warning *nvfem_result_warning(const nvfem_result *result, int index);

/* Writes the convergence table to `path`. */
nvfem_status nvfem_result_write_csv(const nvfem_result *result, const char *path,
                                    nvfem_error *error);

/* Writes the finest solution, its Hessian, its error and any estimate to `path`, for ParaView. */
nvfem_status nvfem_result_write_vtu(const nvfem_result *result, const char *path,
                                    nvfem_error *error);

/* Accepts NULL. */
void nvfem_result_destroy(nvfem_result *result);

#ifdef __cplusplus
}
#endif

#endif
