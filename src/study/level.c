#include "study/level.h"

#include "base/text.h"
#include "fem/nodal.h"
#include "fem/norms.h"
#include "fem/sample.h"
#include "linalg/vector.h"
#include "study/estimate.h"
#include <omp.h>

/* Refuses a probe that has the wrong number of coordinates or lies outside the mesh. */
static Status check_probes(const Study *study, const Mesh *mesh, Error *error) {
  if (study->probes > MAX_PROBES)
    return BAD_INPUT("more than the limit of %d probes", MAX_PROBES);
  for (int k = 0; k < study->probes; k++) {
    const Probe *probe = &study->probe[k];
    double barycentric[4];
    if (probe->dim != mesh->dim)
      return BAD_INPUT("the probe '%s' has %d coordinate%s, but the problem is in %d-D",
                       probe->text, probe->dim, probe->dim == 1 ? "" : "s", mesh->dim);
    if (!team_any(mesh_team(mesh), mesh_locate(mesh, probe->x, barycentric) >= 0))
      return BAD_INPUT("the probe '%s' is outside the mesh", probe->text);
  }
  return NVFEM_OK;
}

/* Decides whether the error is estimated, and in which norm. */
static Status choose_estimate(const Study *study, Result *r, Error *error) {
  const nvfem_options *o = &study->options;
  int choice = r->degree == 1 ? 0 : 1; /* counted from H1 */
  if (o->norm)
    TRY(text_choose("norm of the estimate", o->norm, NORM_NAME + H1, NORMS - H1, &choice, error));
  r->has_estimate = study->adaptive || o->estimate || o->norm;
  r->norm = (Norm)(H1 + choice);
  if (r->norm == H2 && r->degree == 1)
    return NOT_APPLICABLE("P1 does not converge in the H2 norm: estimate its error in h1, or use "
                          "degree 2");
  return NVFEM_OK;
}

Status study_begin(const Study *study, const nvfem_options *options, Result *r, Plan *plan,
                   Mesh **mesh, Error *error) {
  *plan = (Plan){.stop = study->stop};
  TRY(study_prepare(study->problem, options, study->distributor, r, plan, mesh, error));
  TRY(choose_estimate(study, r, error));
  TRY(check_probes(study, *mesh, error));
  r->probes = study->probes;
  r->adaptive = study->adaptive;
  /* The estimate for P1 needs H[U] too. */
  plan->wants_hessian =
      options->hessian_error || study->wants_vtu || (r->has_estimate && r->degree == 1);
  return NVFEM_OK;
}

/* Measures the solution's errors against the exact solution. */
static Status measure_errors(Result *r, const nvfem_options *o, nvfem_level *level,
                             ErrorNorms *errors, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = &r->equation;
  const Space *space = &r->solution.space;
  double *u = r->solution.u, *hessian = NULL;
  if (o->hessian_error)
    TRY(solution_hessian(&work, &r->solution, &hessian, error));
  TRY(errors_measure(space, (State){.u = u, .hessian = hessian}, &e->graph, e->exact, e->file,
                     errors, error));
  if (o->h2_error || (r->has_estimate && r->norm == H2))
    TRY(error_broken_h2(space, u, &e->graph, e->exact, e->file, &level->h2_error, error));
  return NVFEM_OK;
}

/* Measures a solution that has no exact one. Its errors are the norms of its change from `coarse`,
 * and are left as they are if that is NULL. errors->size is set in either case. */
static Status measure_change(Result *r, const Solution *coarse, ErrorNorms *errors, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = &r->equation;
  const Space *space = &r->solution.space;
  ErrorNorms whole;
  TRY(errors_measure(space, (State){.u = r->solution.u}, &e->graph, ZERO, e->file, &whole, error));
  if (coarse) {
    double *change;
    TRY(NEW(&work, change, space->dofs));
    space_interpolate(&coarse->space, coarse->u, 1, space, change);
    vector_update(space->dofs, -1, r->solution.u, 1, change);
    TRY(errors_measure(space, (State){.u = change}, &e->graph, ZERO, e->file, errors, error));
  }
  errors->size = whole.size;
  return NVFEM_OK;
}

Status level_record(Pool *pool, const Study *study, const Plan *plan, const Solution *coarse,
                    double start, Result *r, Error *error) {
  const Solution *s = &r->solution;
  double estimate = -1;
  if (s->space.mesh->curves) /* its boundary moves from level to level */
    TRY(check_probes(study, s->space.mesh, error));
  if (r->has_estimate) {
    TRY(NEW(pool, r->indicator, s->space.mesh->cells));
    TRY(estimate_cells(&r->equation, plan, s, r->norm, r->indicator, error));
    estimate = team_norm(mesh_team(s->space.mesh), vector_norm(s->space.mesh->cells, r->indicator));
  }
  const Interval range = nodal_range(&s->space, s->u);
  nvfem_level *level = &r->level[r->levels];
  *level = (nvfem_level){.n = s->space.mesh->n,
                         .cells = mesh_total_cells(s->space.mesh),
                         .dofs = nodal_count(&s->space),
                         .h = s->h,
                         .iterations = s->iterations,
                         .steps = s->steps,
                         .seconds = omp_get_wtime() - start,
                         .h2_error = -1,
                         .cordes = s->ellipticity.cordes,
                         .u_min = range.low,
                         .u_max = range.high,
                         .estimate = estimate,
                         .f_shift = s->shift};
  /* An error that is not measured stays negative. */
  ErrorNorms errors = {.l2 = -1, .h1 = -1, .max = -1, .hessian = -1};
  if (r->estimated)
    TRY(measure_change(r, coarse, &errors, error));
  else
    TRY(measure_errors(r, &study->options, level, &errors, error));
  level->l2_error = errors.l2;
  level->h1_error = errors.h1;
  level->max_error = errors.max;
  level->hessian_error = errors.hessian;
  level->u_norm = errors.size;
  TRY(NEW(&r->pool, r->probed[r->levels], study->probes));
  for (int k = 0; k < study->probes; k++)
    r->probed[r->levels][k] = sample_point(&s->space, s->u, study->probe[k].x);
  r->levels++;
  return NVFEM_OK;
}

void level_announce(const Study *study, const Result *r) {
  if (study->listener.on_level)
    study->listener.on_level(r, &r->level[r->levels - 1], study->listener.context);
}
