#include "compare/compare.h"

#include <math.h>

/* Completes the last sample of an adaptive series. With no exact solution, the estimate stands for
 * the error. */
static void keep_adaptive_level(const Result *r, const nvfem_level *l, Series *s) {
  Sample *at = &s->sample[s->count - 1];
  s->estimate_norm = (int)r->norm;
  if (!r->estimated)
    return;
  at->error[r->norm] = l->estimate;
  s->column[r->norm] =
      (ErrorColumn){.heading = "estimate", .norm = (int)r->norm, .is_estimate = true};
}

/* Appends a level to the series of `entry`. As a listener it also gets the levels of a study that
 * fails later. */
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
  if (r->adaptive)
    keep_adaptive_level(r, l, &e->series);
  e->series.dim = r->dim;
  e->cordes = l->cordes;
}

Status comparison_include(Comparison *c, const Problem *problem, Series s, Error *error) {
  s.problem = problem->name;
  if (!s.dim)
    s.dim = box_dimension(problem);
  TRY(GROW(c->pool, c->entry, c->count));
  c->entry[c->count++] =
      (Entry){.series = s, .problem = problem, .outside = s.count > 0, .cordes = NAN, .why = ""};
  return NVFEM_OK;
}

/* The unknowns after which a series is refined no further. They are fewer where each costs more. */
static Index enough_dofs(const Problem *problem) {
  enum { LINEAR_ON_A_RECTANGLE = 30000, USUAL = 10000, WITH_CONTROLS = 3000 };
  if (problem->nonlinear != ABSENT && problem->graph.node[problem->nonlinear].search_depth > 0)
    return WITH_CONTROLS;
  if (problem->kind == LINEAR && !problem->degenerate && !problem->mesh &&
      box_dimension(problem) == 2)
    return LINEAR_ON_A_RECTANGLE;
  return USUAL;
}

/* Fills in the meshes that the options leave open. On a box, each degree up to 3 starts with half
 * the n of the one before, so that all start with about the same number of unknowns. If the options
 * say nothing about the meshes, every method and degree also ends at about the same number. */
static void choose_meshes(Study *study) {
  const Problem *problem = study->problem;
  nvfem_options *o = &study->options;
  const bool is_open = !o->n && !o->mesh && !o->refine && !o->levels;
  const bool on_box = !o->mesh && !problem->mesh;
  const int dim = box_dimension(problem), halvings = MIN(o->degree - 1, 2);
  if (on_box && !o->n)
    o->n = default_n(dim) >> halvings;
  if (o->levels || study->adaptive)
    return;
  o->levels = on_box && dim < 3 ? 5 : 4;
  if (!is_open)
    return;
  study->enough_dofs = enough_dofs(problem);
  if (!on_box && o->degree == 1)
    o->levels++; /* P1 then has the unknowns of P2. */
}

/* One timing of a short solve is mostly noise. So the coarse levels of a study are solved again,
 * each until it has had MOST_RUNS runs or they add up to ENOUGH_SECONDS, and the least time counts.
 * One pause of the machine can take that long, so a level below LONGEST_PAUSE has at least two. */
static Status repeat_short_solves(Study study, Series *s, Error *error) {
  enum { MOST_RUNS = 7 };
  static const double ENOUGH_SECONDS = 0.03, LONGEST_PAUSE = 0.15;
  study.listener = (Listener){0};
  study.options.verbose = NULL;
  study.options.h2_error = false;
  for (int runs = 1; runs < MOST_RUNS; runs++) {
    SCOPED Pool work = {0};
    Result *again;
    /* The first level also sets up the equation, so it may be slower than the next. */
    int levels = s->count;
    const double longest = runs == 1 ? LONGEST_PAUSE : ENOUGH_SECONDS / runs;
    while (levels > 0 && s->sample[levels - 1].seconds >= longest)
      levels--;
    if (levels == 0)
      break;
    study.options.levels = levels;
    TRY(study_run(&work, &study, &again, error));
    for (int k = 0; k < MIN(levels, again->levels); k++)
      s->sample[k].seconds = fmin(s->sample[k].seconds, again->level[k].seconds);
  }
  return NVFEM_OK;
}

Status comparison_solve(Comparison *c, const Problem *problem, nvfem_options o, Error *error) {
  SCOPED Pool work = {0};
  const bool adaptive = o.max_dofs > 0;
  Series s = {.method = o.method,
              .degree = o.degree,
              .size = adaptive ? COLUMN_DOFS : COLUMN_CELLS,
              .adaptive = adaptive,
              .estimate_norm = NO_NORM};
  TRY(NEW(c->pool, s.sample, adaptive ? MAX_ADAPTIVE_LEVELS : MAX_STUDY_LEVELS));
  TRY(comparison_include(c, problem, s, error));
  Entry *e = &c->entry[c->count - 1];
  Result *result = NULL;
  char *why;
  o.h2_error = true;
  Study study = {.problem = problem,
                 .options = o,
                 .adaptive = adaptive,
                 .listener = {.on_level = keep_level, .context = e}};
  choose_meshes(&study);
  e->status = study_run(&work, &study, &result, error);
  TRY(pool_print(c->pool, &why, error, "%s", e->status ? error->message : ""));
  e->why = why;
  if (result)
    TRY(warnings_copy(c->pool, &result->warnings, &e->warnings, error));
  pool_free(&work);
  TRY(repeat_short_solves(study, &e->series, error));
  /* An adaptive mesh takes all the levels before it, so their time counts too. */
  for (int k = 1; adaptive && k < e->series.count; k++)
    s.sample[k].seconds += s.sample[k - 1].seconds;
  return NVFEM_OK;
}

Comparison comparison_part(const Comparison *c, int first) {
  Comparison part = *c;
  part.entry += first;
  part.count = 0;
  while (first + part.count < c->count && part.entry[part.count].problem == part.entry->problem)
    part.count++;
  return part;
}
