#include "compare/compare.h"

#include <math.h>

static void keep_level(const Result *r, const nvfem_level *l, void *entry) {
  Entry *e = entry;
  const double error[NORMS] = {l->l2_error, l->h1_error, l->h2_error};
  Sample *at = &e->series.sample[e->series.count++];
  *at = sample_empty();
  at->mesh[COLUMN_H] = l->h;
  at->mesh[COLUMN_DOFS] = l->dofs;
  at->mesh[COLUMN_CELLS] = l->cells;
  at->seconds = l->seconds;
  for (int k = 0; k < NORMS; k++) {
    if (error[k] < 0) /* It was not measured. */
      continue;
    at->error[k] = error[k];
    e->series.column[k] = (ErrorColumn){.heading = NORM_NAME[k], .norm = k};
  }
  e->series.dim = r->dim;
  e->cordes = l->cordes;
}

Status comparison_include(Comparison *c, const Problem *problem, Series s, Error *error) {
  s.problem = problem->name;
  if (!s.dim)
    s.dim = problem->dim ? problem->dim : 2;
  TRY(GROW(c->pool, c->entry, c->count));
  c->entry[c->count++] =
      (Entry){.series = s, .problem = problem, .outside = s.count > 0, .cordes = NAN, .why = ""};
  return NVFEM_OK;
}

Status comparison_solve(Comparison *c, const Problem *problem, nvfem_options o, Error *error) {
  SCOPED Pool work = {0};
  Series s = {.method = o.method, .degree = o.degree, .size = COLUMN_CELLS};
  TRY(NEW(c->pool, s.sample, MAX_STUDY_LEVELS));
  TRY(comparison_include(c, problem, s, error));
  const bool on_box = !o.mesh && !problem->mesh, solid = problem->dim == 3;
  if (on_box && !o.n)
    o.n = (solid ? 4 : 16) >> MIN(o.degree - 1, 2);
  if (!o.levels)
    o.levels = on_box && !solid ? 5 : 4;
  o.h2_error = true;
  Entry *e = &c->entry[c->count - 1];
  Result *result = NULL;
  char *why;
  e->status =
      study_run(&work, &(Study){.problem = problem, .options = o, .listener = {keep_level, e}},
                &result, error);
  TRY(pool_print(c->pool, &why, error, "%s", e->status ? error->message : ""));
  e->why = why;
  return result ? warnings_copy(c->pool, &result->warnings, &e->warnings, error) : NVFEM_OK;
}

Comparison comparison_part(const Comparison *c, int first) {
  Comparison part = {
      .pool = c->pool, .norm = c->norm, .target = c->target, .entry = c->entry + first};
  while (first + part.count < c->count && part.entry[part.count].problem == part.entry->problem)
    part.count++;
  return part;
}
