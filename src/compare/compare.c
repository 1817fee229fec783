#include "compare/compare.h"

#include "compare/gate.h"
#include <math.h>
#include <string.h>

static void keep_level(const Result *r, const nvfem_level *l, void *entry) {
  Entry *e = entry;
  const double error[NORMS] = {l->l2_error, l->h1_error, l->h2_error};
  Sample *at = &e->series.sample[e->series.count++];
  *at = (Sample){.h = l->h, .dofs = l->dofs, .seconds = l->seconds};
  for (int k = 0; k < NORMS; k++) {
    at->error[k] = error[k] < 0 ? NAN : error[k];
    e->series.column[k] = error[k] < 0 ? NULL : NORM_NAME[k];
  }
  e->series.dim = r->dim;
  e->cordes = l->cordes;
}

Status comparison_include(Comparison *c, const Problem *problem, Series s, Error *error) {
  s.problem = problem->name;
  s.dim = s.dim ? s.dim : problem->dim ? problem->dim : 2;
  GROW(c->pool, c->entry, c->count);
  c->entry[c->count++] = (Entry){s, problem, s.count > 0, NAN, NVFEM_OK, ""};
  return NVFEM_OK;
}

Status comparison_solve(Comparison *c, const Problem *problem, nvfem_options o, Error *error) {
  SCOPED Pool work = {0};
  Series s = {.method = o.method, .degree = o.degree};
  NEW(c->pool, s.sample, MAX_STUDY_LEVELS);
  TRY(comparison_include(c, problem, s, error));
  const bool on_box = !o.mesh && !problem->mesh, solid = problem->dim == 3;
  if (on_box && !o.n)
    o.n = (solid ? 4 : 16) >> MIN(o.degree - 1, 2);
  if (!o.levels)
    o.levels = on_box && !solid ? 5 : 4;
  o.h2_error = true;
  Entry *e = &c->entry[c->count - 1];
  Result *result;
  char *why;
  e->status =
      study_run(&work, problem, &o, (StopRule){0}, (Listener){keep_level, e}, &result, error);
  TRY(pool_print(c->pool, &why, error, "%s", e->status ? error->message : ""));
  e->why = why;
  return NVFEM_OK;
}

Comparison comparison_part(const Comparison *c, int first) {
  Comparison part = {c->pool, c->norm, c->target, 0, c->entry + first};
  while (first + part.count < c->count && part.entry[part.count].problem == part.entry->problem)
    part.count++;
  return part;
}

/* Appends to a note, with a semicolon between. */
#define NOTE(note, format, ...)                                                                    \
  error_set(note, "%s%s" format, (note)->message, *(note)->message ? "; " : "", __VA_ARGS__)

/* The EOC of the last refinement. The note says where there is none, or a low one. */
static double rate_of(const Entry *e, int norm, Error *note) {
  const Series *s = &e->series;
  double slope;
  int dropped;
  Error why;
  if (!s->column[norm])
    return NAN;
  if (series_slope(s, norm, 2, &slope, &dropped, &why)) {
    NOTE(note, "%s: %s", NORM_NAME[norm], why.message);
    return NAN;
  }
  const double expected = e->problem->rate[norm][s->degree];
  if (s->degree && slope < expected - RATE_TOLERANCE)
    NOTE(note, "%s EOC below %.3g", NORM_NAME[norm], expected);
  if (dropped)
    NOTE(note, "%s EOC from before rounding level", NORM_NAME[norm]);
  return fabs(slope) < 0.005 ? 0 : slope; /* not -0.00 */
}

static double or_nothing(double value) {
  return isfinite(value) ? value : NAN;
}

static double given(int degree) {
  return degree ? (double)degree : NAN;
}

Status comparison_table(Pool *pool, const Comparison *c, Table *table, Error *error) {
  static const Sample none = {NAN, NAN, NAN, {NAN, NAN, NAN}, 0};
  TRY(table_create(pool,
                   "problem,method,degree,dofs,l2_error,l2_eoc,h1_error,h1_eoc,h2_error,h2_eoc,"
                   "seconds,seconds_to_target,cordes,note",
                   table, error));
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    const Series *s = &e->series;
    const Sample *last = s->count ? &s->sample[s->count - 1] : &none;
    Error note = {""};
    double rate[NORMS];
    if (e->status)
      NOTE(&note, "%s: %.*s", e->status == NVFEM_NOT_APPLICABLE ? "not applicable" : "failed",
           (int)strcspn(e->why, "\n"), e->why);
    if (e->problem->exact == ABSENT && s->count && !e->outside)
      NOTE(&note, "%s", "errors are changes between levels");
    for (int norm = 0; norm < NORMS; norm++)
      rate[norm] = rate_of(e, norm, &note);
    TRY(table_add(table, error, "%s,%s,%.0f,%.0f,%.3e,%.2f,%.3e,%.2f,%.3e,%.2f,%.4f,%.4f,%.3f,%s",
                  s->problem, s->method, given(s->degree), last->dofs, or_nothing(last->error[L2]),
                  rate[L2], or_nothing(last->error[H1]), rate[H1], or_nothing(last->error[H2]),
                  rate[H2], last->seconds, series_time_to(s, (int)c->norm, c->target), e->cordes,
                  note.message));
  }
  return NVFEM_OK;
}

Status comparison_levels(Pool *pool, const Comparison *c, Table *table, Error *error) {
  TRY(table_create(pool, "problem,method,dim,degree,dofs,h,l2_error,h1_error,h2_error,seconds",
                   table, error));
  for (const Entry *e = c->entry; e < c->entry + c->count; e++)
    for (int k = 0; k < e->series.count; k++) {
      const Series *s = &e->series;
      const Sample *at = &s->sample[k];
      TRY(table_add(table, error, "%s,%s,%d,%.0f,%.0f,%.6e,%.6e,%.6e,%.6e,%.6f", s->problem,
                    s->method, s->dim, given(s->degree), at->dofs, at->h, or_nothing(at->error[L2]),
                    or_nothing(at->error[H1]), or_nothing(at->error[H2]), at->seconds));
    }
  return NVFEM_OK;
}
