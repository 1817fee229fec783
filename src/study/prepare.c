/* From the options of a study to its plan and its first mesh. */
#include "study/study.h"

#include "base/memory.h"
#include "base/text.h"
#include "study/first_mesh.h"
#include <limits.h>
#include <math.h>

/* Returns an option, or `fallback` if it is 0 and so was not given. */
static int given_or(int option, int fallback) {
  return option != 0 ? option : fallback;
}

static Status in_range(const char *what, int value, int low, int high, Error *error) {
  if (value < low || value > high)
    return BAD_INPUT("%s must be from %d to %d, not %d", what, low, high, value);
  return NVFEM_OK;
}

/* Checks the numbers among the options, and copies those that the solves need into the plan. */
static Status choose_numbers(const nvfem_options *o, Plan *plan, Error *error) {
  plan->degree = given_or(o->degree, 1);
  TRY(in_range("the degree", plan->degree, 1, MAX_DEGREE, error));
  plan->quadrature = given_or(o->quadrature, 2 * plan->degree + 2);
  TRY(in_range("the quadrature degree", plan->quadrature, 2 * plan->degree, MAX_QUADRATURE, error));
  TRY(in_range("n", given_or(o->n, 1), 1, INDEX_MAX, error));
  TRY(in_range("the number of refinements", o->refine, 0, MAX_STUDY_LEVELS, error));
  TRY(in_range("the number of levels", given_or(o->levels, 1), 1, MAX_STUDY_LEVELS, error));
  TRY(in_range("the limit on the steps", given_or(o->max_steps, 1), 1, INT_MAX, error));
  if (!(o->rtol >= 0 && o->rtol < 1))
    return BAD_INPUT("rtol must be above 0 and below 1, not %g", o->rtol);
  plan->rtol = o->rtol;
  plan->max_steps = o->max_steps;
  return NVFEM_OK;
}

static Status choose_solver(const nvfem_options *o, Solver *solver, Error *error) {
  static const char *const NAME[SOLVERS] = {
      [SOLVER_MULTIGRID] = "multigrid", [SOLVER_LU] = "lu", [SOLVER_BLOCK_GMRES] = "block-gmres"};
  int choice = SOLVER_MULTIGRID;
  if (o->solver)
    TRY(text_choose("solver", o->solver, NAME, SOLVERS, &choice, error));
  *solver = (Solver)choice;
  return NVFEM_OK;
}

/* Decides whether to use Newton's method. Only a quasilinear problem leaves a choice. */
static Status choose_iteration(const Problem *problem, const nvfem_options *o, bool *newton,
                               Error *error) {
  enum { FIXED_POINT, NEWTON, ITERATIONS };
  static const char *const NAME[ITERATIONS] = {[FIXED_POINT] = "fixed-point", [NEWTON] = "newton"};
  int choice = problem->kind == NONLINEAR ? NEWTON : FIXED_POINT;
  if (o->iteration)
    TRY(text_choose("iteration", o->iteration, NAME, ITERATIONS, &choice, error));
  if (problem->kind == NONLINEAR && choice == FIXED_POINT)
    return NOT_APPLICABLE("%s: an `operator` has no fixed point form; use newton", problem->file);
  *newton = choice == NEWTON && problem->kind != LINEAR;
  return NVFEM_OK;
}

static Status make_plan(const Problem *problem, const nvfem_options *o, Plan *plan, Error *error) {
  plan->trace = (Trace){.write = o->verbose, .context = o->verbose_context};
  TRY(choose_numbers(o, plan, error));
  TRY(method_choose(o, &plan->method, error));
  TRY(choose_solver(o, &plan->solver, error));
  if (plan->degree < plan->method.min_degree)
    return NOT_APPLICABLE("%s needs degree %d or more", plan->method.name, plan->method.min_degree);
  return choose_iteration(problem, o, &plan->newton, error);
}

/* Returns dim!, the number of simplices into which each cube of a box is cut. */
static double cells_per_cube(int dim) {
  return tgamma(dim + 1);
}

/* Returns the number of matrices that a solve holds at once. */
static int count_matrices(const Equation *e) {
  int matrices = 3; /* M, P, and the coarse levels of multigrid together */
  for (int k = 0; k < pair_count(e->dim); k++) {
    if (e->kind != LINEAR || graph_uses(&e->graph, e->frozen.a[k]))
      matrices += 2;
  }
  return matrices;
}

Footprint study_footprint(const Equation *e, const Plan *plan, double cells) {
  /* Matrix entries for each cell of a large box, by dimension and degree. */
  static const double ENTRIES[3][MAX_DEGREE] = {
      {3, 8, 15, 24}, {3.5, 23, 76.5, 188}, {2.5, 38.4, 218, 796}};
  /* Estimates of the memory that the vectors and the meshes take. */
  enum { BYTES_PER_DOF = 250, BYTES_PER_CELL = 40 };
  const Method *method = &plan->method;
  const int dim = e->dim;
  const double dofs_per_cell = method_dofs_per_cell(method, dim, plan->degree);
  const double dofs = cells * dofs_per_cell;
  double entries = cells * ENTRIES[dim - 1][plan->degree - 1];
  if (method->space == NVFEM_DISCONTINUOUS)
    entries = dofs * dofs_per_cell * (dim + 2); /* a cell has dim + 1 neighbours */
  else if (method->couples_neighbours)
    entries *= 2;
  /* The longest array is a matrix, the vertices of the cells, or a pair of nodal Hessians. */
  const double longest = fmax(entries, fmax(4 * cells, 2 * MAX_PAIRS * dofs));
  /* The matrices share one array of columns, and each has its own values. */
  const int matrices = method->couples_neighbours ? 4 : count_matrices(e);
  const double entry_bytes = sizeof(Index) + (double)sizeof(double) * matrices;
  const double bytes = entry_bytes * entries + BYTES_PER_DOF * dofs + BYTES_PER_CELL * cells;
  return (Footprint){.dofs = dofs, .entries = entries, .longest = longest, .bytes = bytes};
}

Status study_check_size(const Equation *e, const Plan *plan, double cells, Error *error) {
  const Footprint need = study_footprint(e, plan, cells);
  char what[80];
  snprintf(what, sizeof what, "a problem of %.3g unknowns", need.dofs);
  if (need.longest > 0.9 * INDEX_MAX)
    return TOO_LARGE("%s is too large for 32-bit indices", what);
  return memory_check(need.bytes, what, error);
}

/* Makes the equation in the dimension `dim`, and refuses the study if its mesh of `cells` cells is
 * too large after all refinements. */
static Status prepare_equation(const Problem *problem, const nvfem_options *o, const Plan *plan,
                               const Distributor *distributor, int dim, const Groups *groups,
                               double cells, Result *r, Error *error) {
  const int refinements = o->refine + level_count(o) - 1;
  const double finest_cells = ldexp(cells, dim * refinements); /* Each makes 2^dim of a cell. */
  r->dim = dim;
  TRY(equation_create(&r->pool, problem, dim, groups, &r->equation, error));
  if (distributor)
    return distributor->check_size(&r->equation, plan, finest_cells, error);
  return study_check_size(&r->equation, plan, finest_cells, error);
}

/* The leader alone loads the mesh, and keeps only its own part. */
static Status load_in_parts(const Distributor *distributor, const Problem *problem,
                            const char *path, Result *r, Mesh **mesh, Error *error) {
  SCOPED Pool work = {0};
  Mesh *whole = NULL;
  Status status = NVFEM_OK;
  if (team_rank(distributor->team) == 0)
    status = first_mesh_load(&work, problem, path, r, &whole, error);
  TRY(team_agree(distributor->team, status, error));
  return distributor->spread(&r->pool, problem, whole, mesh, error);
}

/* Only the methods that leave the nodes of a natural condition free can fix a single one. */
static Status check_points(const Problem *problem, const Plan *plan, const Mesh *mesh,
                           Error *error) {
  for (Index k = 0; mesh->groups && k < mesh->groups->groups; k++) {
    const Group *group = &mesh->groups->group[k];
    if (group->is_held && group->dim < mesh->dim - 1 && !plan->method.has_natural)
      return NOT_APPLICABLE("%s: %s cannot hold g at a point; nvfem and fem can", problem->file,
                            plan->method.name);
  }
  return NVFEM_OK;
}

/* Makes the equation and the unrefined mesh for a domain that is the Gmsh file `path`. */
static Status start_from_file(const Problem *problem, const nvfem_options *o, const Plan *plan,
                              const Distributor *distributor, const char *path, Result *r,
                              Mesh **mesh, Error *error) {
  if (o->n || o->n_yz[0] || o->n_yz[1])
    return BAD_INPUT("n is for a box, but the domain is the mesh %s: refine it instead", path);
  TRY(distributor ? load_in_parts(distributor, problem, path, r, mesh, error)
                  : first_mesh_load(&r->pool, problem, path, r, mesh, error));
  TRY(check_points(problem, plan, *mesh, error));
  return prepare_equation(problem, o, plan, distributor, (*mesh)->dim, (*mesh)->groups,
                          mesh_total_cells(*mesh), r, error);
}

/* Sets n[a] to the number of cubes along axis a of the box, and to 1 past the dimension. */
static Status count_cubes(const nvfem_options *o, int dim, Index n[3], Error *error) {
  int given = 1;
  for (int a = 1; a < 3; a++)
    if (o->n_yz[a - 1] != 0)
      given = a + 1;
  if (given != 1 && given != dim)
    return BAD_INPUT("n has %d numbers, but the box is in %d-D: give one, or one for each axis",
                     given, dim);
  n[0] = given_or(o->n, default_n(dim));
  n[1] = n[2] = 1;
  for (int a = 1; a < MIN(dim, 3); a++) {
    n[a] = given == 1 ? n[0] : o->n_yz[a - 1];
    TRY(in_range("n", n[a], 1, INDEX_MAX, error));
  }
  return NVFEM_OK;
}

/* Makes the equation and the unrefined mesh for the problem's box. */
static Status start_from_box(const Problem *problem, const nvfem_options *o, const Plan *plan,
                             const Distributor *distributor, Result *r, Mesh **mesh, Error *error) {
  const int dim = box_dimension(problem);
  Index n[3];
  if (problem->curved)
    return BAD_INPUT(
        "%s: `curved = yes` needs a mesh with high-order nodes, but the domain is a box",
        problem->file);
  TRY(count_cubes(o, dim, n, error));
  TRY(prepare_equation(problem, o, plan, distributor, dim, NULL,
                       cells_per_cube(dim) * n[0] * n[1] * n[2], r, error));
  if (distributor)
    return distributor->grid(&r->pool, dim, problem->box, n, mesh, error);
  TRY(mesh_grid(&r->pool, dim, problem->box, n, mesh, error));
  return first_mesh_curve(&r->pool, problem, r, *mesh, error);
}

Status study_refine(const Distributor *distributor, Result *r, Mesh **mesh, Error *error) {
  if (distributor)
    return distributor->refine(&r->pool, *mesh, mesh, error);
  return mesh_refine(&r->pool, *mesh, mesh, error);
}

Status study_prepare(const Problem *problem, const nvfem_options *o, const Distributor *distributor,
                     Result *r, Plan *plan, Mesh **mesh, Error *error) {
  char *name, *method;
  TRY(make_plan(problem, o, plan, error));
  TRY(pool_print(&r->pool, &name, error, "%s", problem->name));
  TRY(pool_print(&r->pool, &method, error, "%s", plan->method.name));
  r->problem = name;
  r->method = method;
  r->degree = plan->degree;
  r->quadrature = plan->quadrature;
  r->estimated = problem->exact == ABSENT;
  TRY(warnings_copy(&r->pool, &problem->warnings, &r->warnings, error));
  const char *path = o->mesh ? o->mesh : problem->mesh;
  if (path)
    TRY(start_from_file(problem, o, plan, distributor, path, r, mesh, error));
  else
    TRY(start_from_box(problem, o, plan, distributor, r, mesh, error));
  for (int k = 0; k < o->refine; k++)
    TRY(study_refine(distributor, r, mesh, error));
  return NVFEM_OK;
}
