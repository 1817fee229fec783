/* From the options of a study to its plan and its first mesh. */
#include "study/study.h"

#include "base/memory.h"
#include "base/text.h"
#include "io/gmsh.h"
#include "study/warnings.h"
#include <limits.h>
#include <math.h>

static Status in_range(const char *what, int value, int low, int high, Error *error) {
  if (value < low || value > high)
    return BAD_INPUT("%s must be from %d to %d, not %d", what, low, high, value);
  return NVFEM_OK;
}

static Status choose_method(const nvfem_options *o, Method *method, Error *error) {
  const nvfem_form *form = o->form;
  if (!form) {
    const Method *found;
    TRY(method_find(o->method ? o->method : "nvfem", &found, error));
    *method = *found;
    return NVFEM_OK;
  }
  if (o->method || !form->name || !form->cell || !form->load)
    return BAD_INPUT("a form needs `name`, `cell` and `load`, and excludes the option `method`");
  *method = (Method){form->name, assemble_form, .form = form};
  return NVFEM_OK;
}

static Status make_plan(const Problem *problem, const nvfem_options *o, Plan *plan, Error *error) {
  static const char *const solvers[SOLVERS] = {"multigrid", "lu", "block-gmres"};
  static const char *const iterations[] = {"fixed-point", "newton"};
  int solver = SOLVER_MULTIGRID, newton = problem->kind == NONLINEAR;
  plan->degree = o->degree ? o->degree : 1;
  TRY(in_range("the degree", plan->degree, 1, MAX_DEGREE, error));
  plan->quadrature = o->quadrature ? o->quadrature : 2 * plan->degree + 2;
  TRY(in_range("the quadrature degree", plan->quadrature, 2 * plan->degree, MAX_QUADRATURE, error));
  TRY(in_range("n", o->n ? o->n : 1, 1, INDEX_MAX, error));
  TRY(in_range("the number of refinements", o->refine, 0, MAX_STUDY_LEVELS, error));
  TRY(in_range("the number of levels", o->levels ? o->levels : 1, 1, MAX_STUDY_LEVELS, error));
  TRY(in_range("the limit on the steps", o->max_steps ? o->max_steps : 1, 1, INT_MAX, error));
  if (!(o->rtol >= 0 && o->rtol < 1))
    return BAD_INPUT("rtol must be above 0 and below 1, not %g", o->rtol);
  plan->rtol = o->rtol;
  plan->max_steps = o->max_steps;
  plan->trace = (Trace){.write = o->verbose, .context = o->verbose_context};
  TRY(choose_method(o, &plan->method, error));
  if (o->solver)
    TRY(text_choose("solver", o->solver, solvers, SOLVERS, &solver, error));
  if (o->iteration)
    TRY(text_choose("iteration", o->iteration, iterations, COUNT(iterations), &newton, error));
  if (problem->kind == NONLINEAR && !newton)
    return NOT_APPLICABLE("%s: an `operator` has no fixed point form; use newton", problem->file);
  plan->solver = (Solver)solver;
  plan->newton = newton && problem->kind != LINEAR;
  return NVFEM_OK;
}

/* Refuses a finest mesh of this many cells before anything is allocated for it. */
static Status check_size(const Equation *e, int degree, double cells, Error *error) {
  /* Matrix entries for each cell of a large box, by dimension and degree. */
  static const double ENTRIES[3][MAX_DEGREE] = {
      {3, 8, 15, 24}, {3.5, 23, 76.5, 188}, {2.5, 38.4, 218, 796}};
  const int dim = e->dim;
  const double dofs = cells * pow(degree, dim) / tgamma(dim + 1);
  const double entries = cells * ENTRIES[dim - 1][degree - 1];
  char what[80];
  snprintf(what, sizeof what, "a problem of %.3g unknowns", dofs);
  if (fmax(entries, fmax(4 * cells, 2 * MAX_PAIRS * dofs)) > 0.9 * INDEX_MAX)
    return BAD_INPUT("%s is too large for 32-bit indices", what);
  int matrices = 3; /* M, P and the coarse levels; then each C_k, and each B_k that varies */
  for (int k = 0; k < pair_count(dim); k++)
    matrices +=
        e->kind != LINEAR ? 2 : (e->frozen.a[k] != ZERO) + !!graph_uses(&e->graph, e->frozen.a[k]);
  return memory_check((4 + 8 * matrices) * entries + 250 * dofs + 40 * cells, what, error);
}

static Status first_mesh(const Problem *problem, const nvfem_options *o, Result *r, Mesh **mesh,
                         Error *error) {
  const char *path = o->mesh ? o->mesh : problem->mesh;
  if (path && o->n)
    return BAD_INPUT("n is for a box, but the domain is the mesh %s: refine it instead", path);
  if (path)
    TRY(gmsh_read(&r->pool, path, mesh, &r->notice, error));
  r->dim = path ? (*mesh)->dim : problem->dim ? problem->dim : 2;
  TRY(equation_create(&r->pool, problem, r->dim, &r->equation, error));
  const Index n = o->n ? o->n : r->dim == 3 ? 4 : 16;
  const double cells = path ? (*mesh)->cells : pow(n, r->dim) * tgamma(r->dim + 1);
  const int refinements = o->refine + MAX(o->levels, 1) - 1;
  TRY(check_size(&r->equation, r->degree, ldexp(cells, r->dim * refinements), error));
  if (path)
    TRY(warn_about_mesh(r, *mesh, path, error));
  else
    TRY(mesh_box(&r->pool, r->dim, problem->box, n, mesh, error));
  for (int k = 0; k < o->refine; k++)
    TRY(mesh_refine(&r->pool, *mesh, mesh, error));
  return NVFEM_OK;
}

Status study_prepare(const Problem *problem, const nvfem_options *o, Result *r, Plan *plan,
                     Mesh **mesh, Error *error) {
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
  return first_mesh(problem, o, r, mesh, error);
}
