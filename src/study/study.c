#include "study/study.h"

#include "fem/norms.h"
#include "linalg/vector.h"
#include <omp.h>
#include <stdlib.h>

static Status solution_hessian(Pool *pool, const Space *space, const double *u, double **values,
                               Error *error) {
  SCOPED Pool work = {0};
  Hessian hessian = {0};
  NEW(pool, *values, space->dofs * pair_count(space->dim));
  TRY(hessian_assemble(&work, space, ALL_PAIRS, &hessian, error));
  return hessian_of(space, &hessian, u, *values, error);
}

/* With no exact solution, measures the difference from `coarse`, if there is one. */
static Status measure(Result *r, const Solution *coarse, const nvfem_options *o, nvfem_level *level,
                      Error *error) {
  SCOPED Pool work = {0};
  Equation *e = &r->equation;
  const Space *space = &r->solution.space;
  double *u = r->solution.u, *hessian = NULL;
  Errors errors = {-1, -1, -1, -1};
  if (r->estimated && coarse) {
    NEW(&work, u, space->dofs);
    space_prolong(&coarse->space, coarse->u, 1, space, u);
    vector_update(space->dofs, -1, r->solution.u, 1, u);
  }
  if (o->hessian_error && !r->estimated)
    TRY(solution_hessian(&work, space, u, &hessian, error));
  if (!r->estimated || coarse)
    TRY(errors_measure(space, (State){u, hessian}, &e->graph, r->estimated ? ZERO : e->exact,
                       e->file, &errors, NULL, error));
  level->l2_error = errors.l2;
  level->h1_error = errors.h1;
  level->max_error = errors.max;
  level->hessian_error = errors.hessian;
  if (o->h2_error && !r->estimated)
    TRY(error_broken_h2(space, u, &e->graph, e->exact, e->file, &level->h2_error, error));
  return NVFEM_OK;
}

static Status run(const Problem *problem, const nvfem_options *o, StopRule stop, Listener listener,
                  Result *r, Error *error) {
  Plan plan = {.stop = stop};
  Mesh *mesh = NULL;
  double start = omp_get_wtime();
  TRY(study_prepare(problem, o, r, &plan, &mesh, error));
  for (int k = 0; k < MAX(o->levels, 1); k++) {
    const Solution before = r->solution, *coarse = k ? &before : NULL;
    if (k)
      TRY(mesh_refine(&r->pool, mesh, &mesh, error));
    TRY(solve(&r->pool, mesh, &r->equation, &plan, coarse, &r->solution, error));
    nvfem_level *level = &r->level[r->levels++];
    *level = (nvfem_level){mesh->n,
                           mesh->cells,
                           r->solution.space.dofs,
                           r->solution.h,
                           .iterations = r->solution.iterations,
                           .steps = r->solution.steps,
                           .seconds = omp_get_wtime() - start,
                           .h2_error = -1,
                           .cordes = r->solution.ellipticity.cordes};
    TRY(measure(r, coarse, o, level, error));
    if (listener.hear)
      listener.hear(r, level, listener.context);
    start = omp_get_wtime();
  }
  return NVFEM_OK;
}

static void release(void *result) {
  pool_free(&((Result *)result)->pool);
}

Status result_create(Pool *pool, Result **result, Error *error) {
  NEW(pool, *result, 1);
  return pool_defer(pool, release, *result, error);
}

Status study_run(Pool *pool, const Problem *problem, const nvfem_options *options, StopRule stop,
                 Listener listener, Result **result, Error *error) {
  TRY(result_create(pool, result, error));
  return run(problem, options, stop, listener, *result, error);
}

Status result_nodal(Pool *pool, const Result *result, Nodal *nodal, Error *error) {
  const Space *space = &result->solution.space;
  const Equation *e = &result->equation;
  *nodal = (Nodal){.u = result->solution.u};
  TRY(solution_hessian(pool, space, nodal->u, &nodal->hessian, error));
  if (result->estimated)
    return NVFEM_OK;
  NEW(pool, nodal->error, space->dofs);
  return errors_at_nodes(space, nodal->u, &e->graph, e->exact, e->file, nodal->error, error);
}

nvfem_status nvfem_solve(const nvfem_problem *problem, const nvfem_options *options,
                         nvfem_result **result, nvfem_error *error) {
  *result = calloc(1, sizeof **result);
  if (!*result)
    return BAD_INPUT("out of memory");
  const Status status = run(problem, options ? options : &(nvfem_options){0}, (StopRule){0},
                            (Listener){0}, *result, error);
  if (status) {
    nvfem_result_destroy(*result);
    *result = NULL;
  }
  return status;
}

const nvfem_level *nvfem_result_level(const nvfem_result *result, int level) {
  return level >= 0 && level < result->levels ? &result->level[level] : NULL;
}

double nvfem_result_value(const nvfem_result *result, nvfem_index node, double x[3]) {
  const Space *space = &result->solution.space;
  for (int a = 0; a < 3; a++)
    x[a] = a < space->dim ? space->lattice.x[node * space->dim + a] : 0;
  return result->solution.u[node];
}

void nvfem_result_destroy(nvfem_result *result) {
  if (result)
    pool_free(&result->pool);
  free(result);
}
