/* Adaptive studies: solve, estimate, mark and bisect. */
#include "study/level.h"

#include "mesh/bisect.h"
#include "problem/obstacle.h"
#include "study/missed.h"
#include "study/warnings.h"
#include <omp.h>

/* The limit on the unknowns, if the options give no other reason to stop, and if they do. */
enum { DEFAULT_MAX_DOFS = 100000, SAFEGUARD_MAX_DOFS = 1000000 };

static const double DEFAULT_THETA = 0.5;

/* A mesh with this share of the most unknowns is the last. */
static const double NEARLY_FULL = 0.9;

typedef enum { GOING_ON, AT_TARGET, AT_MAX_DOFS, AT_MAX_LEVELS, AT_ROUNDING } Stop;

/* The options of the loop, with their defaults filled in. */
typedef struct {
  Index max_dofs;
  int max_levels;
  double target, theta;
} Limits;

static Status choose_limits(const nvfem_options *o, Limits *limits, Error *error) {
  if (o->max_dofs < 0)
    return BAD_INPUT("max_dofs must be at least 1, not %d", o->max_dofs);
  if (o->levels < 0 || o->levels > MAX_ADAPTIVE_LEVELS)
    return BAD_INPUT("the number of levels must be from 1 to %d, not %d", MAX_ADAPTIVE_LEVELS,
                     o->levels);
  if (!(o->target >= 0 && isfinite(o->target)))
    return BAD_INPUT("the target must be finite and above 0, not %g", o->target);
  if (!(o->theta >= 0 && o->theta <= 1))
    return BAD_INPUT("theta must be above 0 and at most 1, not %g", o->theta);
  const Index usual = o->target > 0 || o->levels > 0 ? SAFEGUARD_MAX_DOFS : DEFAULT_MAX_DOFS;
  *limits = (Limits){.max_dofs = o->max_dofs ? o->max_dofs : usual,
                     .max_levels = o->levels ? o->levels : MAX_ADAPTIVE_LEVELS,
                     .target = o->target,
                     .theta = o->theta > 0 ? o->theta : DEFAULT_THETA};
  return NVFEM_OK;
}

/* Returns the options for the first mesh. An `operator` gets degree 2 by default, for the reason
 * that warn_about_degree gives. The default mesh of a box is coarsened until it leaves three
 * quarters of the unknowns to the refinement. */
static nvfem_options first_options(const Study *study, const Method *method, Index max_dofs) {
  nvfem_options o = study->options;
  o.levels = 1;
  if (o.degree == 0 && study->problem->kind == NONLINEAR)
    o.degree = 2;
  if (o.n != 0 || o.mesh || study->problem->mesh)
    return o;
  const int dim = box_dimension(study->problem);
  o.n = default_n(dim);
  while (o.n > 2 &&
         4 * method_dofs_on_box(method, dim, MAX(o.degree, 1), ldexp(o.n, o.refine)) > max_dofs)
    o.n /= 2;
  return o;
}

/* Returns the number of nodes that such a space has on a mesh, up to a term that refinement does
 * not change. A simplex of k dimensions has binomial(degree - 1, k) nodes inside. The facets follow
 * from the cells, and the edges of a 3-D mesh from Euler's formula, whose constant is that term. */
static double count_nodes(const Mesh *mesh, const Space *like) {
  if (like->kind == NVFEM_DISCONTINUOUS)
    return (double)mesh->cells * like->local;
  const int degree = like->degree;
  double simplices[4] = {0}, boundary = 0, nodes = 0, inside = 1;
  for (Index c = 0; c < mesh->cells; c++)
    boundary += __builtin_popcount(mesh->boundary[c]);
  simplices[mesh->dim] = mesh->cells;
  simplices[mesh->dim - 1] = ((mesh->dim + 1.0) * mesh->cells + boundary) / 2;
  simplices[0] = mesh->vertices;
  if (mesh->dim == 3)
    simplices[1] = simplices[0] + simplices[2] - simplices[3];
  for (int k = 0; k < 4; k++) {
    nodes += inside * simplices[k];
    inside = inside * (degree - 1 - k) / (k + 1);
  }
  return nodes;
}

/* Bisects the marked cells in the empty `pool`. If that gives more than max_dofs unknowns, it takes
 * only the first of them and sets *is_full. *mesh becomes NULL if even one is too many. */
static Status bisect_within(Pool *pool, const Space *space, Marking marking, Index max_dofs,
                            Mesh **mesh, bool *is_full, Error *error) {
  const double before = count_nodes(space->mesh, space), room = max_dofs - space->dofs;
  const double margin = 0.97; /* fewer cells need more closure for each */
  while (marking.count > 0) {
    TRY(mesh_bisect(pool, space->mesh, marking.cell, marking.count, mesh, error));
    const double added = count_nodes(*mesh, space) - before;
    if (added <= room)
      return NVFEM_OK;
    pool_free(pool);
    marking.count = (Index)(margin * marking.count * room / added);
    *is_full = true;
  }
  *mesh = NULL;
  return NVFEM_OK;
}

/* Makes the next mesh in the empty `pool`, or sets *stop to the reason for having none. Parts
 * of the boundary that the mesh misses come first, since the estimate knows nothing of them. */
static Status next_mesh(Pool *pool, Result *r, const Plan *plan, const Limits *limits,
                        bool *is_full, Mesh **mesh, Stop *stop, Error *error) {
  SCOPED Pool work = {0};
  const Solution *s = &r->solution;
  Missed missed;
  TRY(find_missed(&work, &r->equation, &s->space, &missed, error));
  Marking marking = missed.cells;
  if (marking.count > 0)
    r->first_whole = r->levels;
  if (marking.count == 0 && limits->target > 0 &&
      r->level[r->levels - 1].estimate <= limits->target)
    *stop = AT_TARGET;
  else if (*is_full || s->space.dofs >= NEARLY_FULL * limits->max_dofs)
    *stop = AT_MAX_DOFS;
  else if (r->levels == limits->max_levels)
    *stop = AT_MAX_LEVELS;
  if (*stop != GOING_ON)
    return NVFEM_OK;
  if (marking.count == 0)
    TRY(mark_cells(&work, &s->space, s->u, r->norm, r->indicator, limits->theta, &marking, error));
  TRY(bisect_within(pool, &s->space, marking, limits->max_dofs, mesh, is_full, error));
  if (*mesh)
    return study_check_size(&r->equation, plan, (*mesh)->cells, error);
  *stop = marking.count == 0 ? AT_ROUNDING : AT_MAX_DOFS;
  return NVFEM_OK;
}

/* Warns if the study has ended before it got where the options asked it to go. */
static Status warn_about_stop(Result *r, const Study *study, const Limits *limits, Stop stop,
                              Error *error) {
  const nvfem_level *last = &r->level[r->levels - 1];
  char missed[80] = "";
  if (last->estimate == 0) /* nothing is left to gain */
    return NVFEM_OK;
  if (limits->target > 0)
    snprintf(missed, sizeof missed, ", above the target of %g", limits->target);
  if (stop == AT_ROUNDING)
    return warnings_add(&r->pool, &r->warnings, "stopped", r->levels - 1, error,
                        "refinement stopped at %d unknowns with an estimate of %.3g%s: most of "
                        "that is rounding, or lies in cells that are too small to bisect. Either u "
                        "is as accurate as it can be, or it is too singular for this norm%s.",
                        last->dofs, last->estimate, missed,
                        r->norm == H2 ? " (then try --norm h1)" : "");
  const bool is_asked_for = stop == AT_MAX_DOFS || study->options.levels > 0;
  if (stop == AT_TARGET || (is_asked_for && limits->target == 0))
    return NVFEM_OK;
  return warnings_add(&r->pool, &r->warnings, "stopped", r->levels - 1, error,
                      "refinement stopped at its limit of %d %s with an estimate of %.3g%s. %s.",
                      stop == AT_MAX_DOFS ? limits->max_dofs : limits->max_levels,
                      stop == AT_MAX_DOFS ? "unknowns" : "levels", last->estimate, missed,
                      stop == AT_MAX_DOFS ? "Raise --max-dofs or the degree"
                                          : "Raise --levels or --theta");
}

/* Refuses a limit that the memory cannot hold, or that the first mesh exceeds. */
static Status check_max_dofs(const Study *study, const Result *r, const Plan *plan,
                             const Mesh *mesh, Index max_dofs, Error *error) {
  SCOPED Pool work = {0};
  Lattice lattice;
  const double dofs_per_cell = method_dofs_per_cell(&plan->method, r->dim, r->degree);
  TRY(study_check_size(&r->equation, plan, study->options.max_dofs / dofs_per_cell, error));
  TRY(lattice_create(&work, mesh, r->degree, &lattice, error));
  const bool is_discontinuous = plan->method.space == NVFEM_DISCONTINUOUS;
  const double dofs = is_discontinuous ? mesh->cells * dofs_per_cell : lattice.nodes;
  if (dofs > max_dofs)
    return BAD_INPUT(
        "the first mesh has %.0f unknowns, more than the limit of %d: raise --max-dofs, "
        "or start from a coarser mesh",
        dofs, max_dofs);
  return NVFEM_OK;
}

/* Whether a solve has failed because of rounding. On cells as tiny as bisection makes them at a
 * kink, the second derivatives are mostly noise, and Newton's method can cycle between two contact
 * sets. */
static bool fails_by_rounding(Status status, Result *r, const Mesh *mesh) {
  const double tiny = 1e-9;
  if (status != NVFEM_FAILED || r->levels == 0 || !is_obstacle_problem(&r->equation))
    return false;
  const Box bounds = mesh_bounds(mesh);
  for (Index c = 0; c < mesh->cells; c++)
    if (mesh_diameter(mesh, c, WHOLE_CELL) < tiny * box_diagonal(&bounds))
      return true;
  return false;
}

/* Adds to the message of a failed solve how far the study had got. */
static Status explain_failure(Status status, const Result *r, Error *error) {
  if (status != NVFEM_FAILED || r->levels == 0)
    return status;
  return FAILED("%s\n  The last mesh that was solved is number %d, so --levels %d stops there.%s",
                error->message, r->levels, r->levels,
                r->norm == H2 && r->equation.kind != LINEAR ? " If u is not in H2, try --norm h1."
                                                            : "");
}

Status adapt_fill(const Study *study, Result *r, Error *error) {
  Limits limits;
  Plan plan;
  Mesh *mesh = NULL;
  Pool *matrices, *level[2]; /* A level needs only the one before, so two pools take turns. */
  double start = omp_get_wtime();
  TRY(choose_limits(&study->options, &limits, error));
  TRY(method_choose(&study->options, &plan.method, error));
  const nvfem_options first = first_options(study, &plan.method, limits.max_dofs);
  TRY(study_begin(study, &first, r, &plan, &mesh, error));
  TRY(check_max_dofs(study, r, &plan, mesh, limits.max_dofs, error));
  TRY(warn_about_degree(r, mesh, error));
  TRY(warn_about_stretching(r, mesh, error));
  TRY(pool_nest(&r->pool, &matrices, error));
  TRY(pool_nest(&r->pool, &level[0], error));
  TRY(pool_nest(&r->pool, &level[1], error));
  Stop stop = GOING_ON;
  bool is_full = false;
  for (int k = 0; stop == GOING_ON; k++) {
    Pool *own = level[k % 2], *other = level[1 - k % 2];
    const Solution before = r->solution;
    pool_free(matrices);
    const Status status = solve_on_mesh(own, matrices, mesh, &r->equation, &plan,
                                        k > 0 ? &before : NULL, &r->solution, error);
    if (fails_by_rounding(status, r, mesh)) {
      r->solution = before;
      r->solution.matrices = (HessianMatrices){0};
      stop = AT_ROUNDING;
      break;
    }
    TRY(explain_failure(status, r, error));
    pool_free(other);
    TRY(level_record(own, study, &plan, NULL, start, r, error));
    TRY(warn_about_accuracy(r, &plan, error));
    level_announce(study, r);
    start = omp_get_wtime();
    TRY(next_mesh(other, r, &plan, &limits, &is_full, &mesh, &stop, error));
  }
  TRY(warn_about_problem(r, &plan, error));
  TRY(warn_about_stop(r, study, &limits, stop, error));
  return warn_about_stall(r, error);
}

Study study_uniform_counterpart(const Study *adaptive, const Result *r) {
  const double growth = (double)r->level[r->levels - 1].cells / r->level[0].cells;
  nvfem_options o = adaptive->options;
  o.degree = r->degree;
  o.n = r->level[0].n >> o.refine;
  o.levels = 1 + (int)lround(log2(growth) / r->dim);
  o.norm = NORM_NAME[r->norm];
  o.max_dofs = 0;
  o.target = o.theta = 0;
  return (Study){.problem = adaptive->problem, .options = o};
}
