#include "study/study.h"

#include "study/level.h"
#include "study/warnings.h"
#include <omp.h>
#include <string.h>

/* A mesh of at most this many cells may be too coarse to have a solution. */
enum { COARSE_CELLS = 1000 };

/* Whether the study goes on after a solve on its mesh number k has ended with `status`. It does if
 * that and all the meshes before have failed, are coarse, and are followed by a finer one. */
static bool may_skip(Status status, const Study *study, const Result *r, int k, const Mesh *mesh) {
  return status == NVFEM_FAILED && r->levels == 0 && k + 1 < level_count(&study->options) &&
         (k == 0 || mesh_total_cells(mesh) <= COARSE_CELLS);
}

/* Warns of the meshes that were skipped, with the first line of the failure on the last of them. */
static Status warn_of_skipped(Result *r, int meshes, const Error *failure, Error *error) {
  return warnings_add(
      &r->pool, &r->warnings, "skipped", NVFEM_EVERY_LEVEL, error,
      "the table starts with mesh %d, of %d unknowns, since the solve failed on %s: "
      "%.*s. Start from a finer mesh.",
      meshes + 1, r->level[0].dofs, meshes == 1 ? "the first" : "those before",
      (int)strcspn(failure->message, "\n"), failure->message);
}

/* Solves on each uniform refinement in turn. */
static Status uniform_fill(const Study *study, Result *r, Error *error) {
  const nvfem_options *o = &study->options;
  if (o->max_dofs != 0 || o->target != 0 || o->theta != 0)
    return BAD_INPUT("max_dofs, target and theta are for nvfem_adapt");
  Plan plan;
  Pool *latest; /* what only the latest level needs: its matrices and its indicators */
  TRY(pool_nest(&r->pool, &latest, error));
  Mesh *mesh = NULL;
  Error failure;
  double start = omp_get_wtime();
  TRY(study_begin(study, o, r, &plan, &mesh, error));
  for (int k = 0; k < level_count(o); k++) {
    const Solution before = r->solution;
    const Solution *coarse = r->levels > 0 ? &before : NULL;
    pool_free(latest);
    if (k > 0)
      TRY(study_refine(study->distributor, r, &mesh, error));
    const Status status =
        solve_on_mesh(&r->pool, latest, mesh, &r->equation, &plan, coarse, &r->solution, error);
    if (may_skip(status, study, r, k, mesh)) {
      failure = *error;
      start = omp_get_wtime();
      continue;
    }
    TRY(status);
    TRY(level_record(latest, study, &plan, coarse, start, r, error));
    if (r->levels == 1 && k > 0)
      TRY(warn_of_skipped(r, k, &failure, error));
    TRY(warn_about_problem(r, &plan, error));
    TRY(warn_about_accuracy(r, &plan, error));
    level_announce(study, r);
    if (study->enough_dofs > 0 && r->levels >= 3 &&
        r->level[r->levels - 1].dofs > study->enough_dofs)
      break;
    start = omp_get_wtime();
  }
  return warn_about_stall(r, error);
}

Status study_fill(const Study *study, Result *r, Error *error) {
  return study->adaptive ? adapt_fill(study, r, error) : uniform_fill(study, r, error);
}

static void free_result(void *result) {
  pool_free(&((Result *)result)->pool);
}

Status result_create(Pool *pool, Result **result, Error *error) {
  TRY(NEW(pool, *result, 1));
  return pool_defer(pool, free_result, *result, error);
}

Status study_run(Pool *pool, const Study *study, Result **result, Error *error) {
  TRY(result_create(pool, result, error));
  return study_fill(study, *result, error);
}
