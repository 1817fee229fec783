/* The tables of a comparison. */
#include "compare/compare.h"

#include "base/text.h"
#include "compare/gate.h"
#include "compare/series_size.h"
#include "compare/slope.h"
#include <math.h>
#include <string.h>

/* Appends to a note, with a semicolon between. */
#define NOTE(note, format, ...)                                                                    \
  error_set(note, "%s%s" format, (note)->message, *(note)->message ? "; " : "", __VA_ARGS__)

double entry_order(const Entry *e, int norm, Error *note) {
  const Series *s = &e->series;
  const double expected = e->problem->rate[norm][s->degree];
  Curve curve;
  Error why;
  if (!s->column[norm].heading)
    return NAN;
  if (curve_of(s, norm, expected - RATE_TOLERANCE, 2, &curve, &why)) {
    NOTE(note, "%s: %s", NORM_NAME[norm], why.message);
    return NAN;
  }
  const double slope = s->adaptive ? curve_slope(&curve, curve_fitted_levels(&curve, s->dim, 2))
                                   : curve_order(&curve, curve.count - 2, curve.count - 1);
  if (s->degree && series_shows(s, norm) && series_is_rated(s, norm) &&
      slope < expected - RATE_TOLERANCE)
    NOTE(note, "%s EOC below %.3g", NORM_NAME[norm], expected);
  if (curve.finer)
    NOTE(note, "%s EOC from before rounding level", NORM_NAME[norm]);
  return fabs(slope) < 0.005 ? 0 : slope; /* This keeps -0.00 out of the table. */
}

/* A table leaves the cell of a NaN empty, but refuses an infinity. */
static double finite_or_nan(double value) {
  return isfinite(value) ? value : NAN;
}

static double degree_or_nan(int degree) {
  return degree ? (double)degree : NAN;
}

Status comparison_table(Pool *pool, const Comparison *c, Table *table, Error *error) {
  const Sample none = sample_empty();
  TRY(table_create(pool,
                   "problem,method,degree,dofs,l2_error,l2_eoc,h1_error,h1_eoc,h2_error,h2_eoc,"
                   "seconds,seconds_to_target,cordes,note,warnings",
                   table, error));
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    const Series *s = &e->series;
    const Sample *last = s->count ? &s->sample[s->count - 1] : &none;
    Error note = {0};
    double rate[NORMS];
    char *codes;
    TRY(warnings_codes(pool, &e->warnings, NVFEM_EVERY_LEVEL, &codes, error));
    if (s->adaptive)
      NOTE(&note, "%s", "adaptive");
    if (e->status)
      NOTE(&note, "%s: %.*s", e->status == NVFEM_NOT_APPLICABLE ? "not applicable" : "failed",
           (int)strcspn(e->why, "\n"), e->why);
    if (e->problem->exact == ABSENT && s->count && !e->outside && !s->adaptive)
      NOTE(&note, "%s", "errors are changes between levels");
    for (int norm = 0; norm < NORMS; norm++) {
      if (s->column[norm].is_estimate)
        NOTE(&note, "the %s error is an estimate", NORM_NAME[norm]);
      rate[norm] = entry_order(e, norm, &note);
    }
    TRY(table_add(
        table, error, "%s,%s,%.0f,%.0f,%.3e,%.2f,%.3e,%.2f,%.3e,%.2f,%.4f,%.4f,%.3f,%s,%s",
        s->problem, s->method, degree_or_nan(s->degree), last->mesh[COLUMN_DOFS],
        finite_or_nan(last->error[L2]), rate[L2], finite_or_nan(last->error[H1]), rate[H1],
        finite_or_nan(last->error[H2]), rate[H2], last->seconds,
        series_time_to(s, (int)c->norm, c->target).seconds, e->cordes, note.message, codes));
  }
  return NVFEM_OK;
}

/* Whether an outside series has the name of one of ours, as the CSV of an earlier run has. */
static bool has_namesake(const Comparison *c, const Entry *e) {
  for (const Entry *ours = c->entry; e->outside && ours < e; ours++)
    if (!ours->outside && ours->problem == e->problem && ours->series.degree == e->series.degree &&
        text_alike(ours->series.method, e->series.method))
      return true;
  return false;
}

Status comparison_levels(Pool *pool, const Comparison *c, Table *table, Error *error) {
  TRY(table_create(
      pool,
      "problem,method,dim,degree,dofs,h,l2_error,h1_error,h2_error,seconds,cells,warnings,"
      "estimate_norm,refinement",
      table, error));
  for (const Entry *e = c->entry; e < c->entry + c->count; e++)
    for (int k = 0; k < e->series.count; k++) {
      const Series *s = &e->series;
      const Sample *at = &s->sample[k];
      char *codes, *method;
      TRY(pool_print(pool, &method, error, "%s%s", s->method,
                     has_namesake(c, e) ? " (outside)" : ""));
      TRY(warnings_codes(pool, &e->warnings, k, &codes, error));
      TRY(table_add(table, error, "%s,%s,%d,%.0f,%.0f,%.6e,%.6e,%.6e,%.6e,%.6f,%.0f,%s,%s,%s",
                    s->problem, method, s->dim, degree_or_nan(s->degree), at->mesh[COLUMN_DOFS],
                    series_h(s, k), finite_or_nan(at->error[L2]), finite_or_nan(at->error[H1]),
                    finite_or_nan(at->error[H2]), at->seconds, at->mesh[COLUMN_CELLS], codes,
                    s->estimate_norm == NO_NORM ? "" : NORM_NAME[s->estimate_norm],
                    s->adaptive ? "adaptive" : "uniform"));
    }
  return NVFEM_OK;
}

/* Says why methods did not apply, and gives each reason once. */
static void print_reasons(FILE *out, const Comparison *c) {
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    const Entry *first = c->entry;
    while (strcmp(first->why, e->why) != 0)
      first++;
    if (e->status == NVFEM_NOT_APPLICABLE && first == e)
      fprintf(out, "not applicable: %s\n", e->why);
  }
}

static const char *const HEADING[] = {"problem", "method",    "P",      "dofs",     "L2 error",
                                      "EOC",     "H1 error",  "EOC",    "H2 error", "EOC",
                                      "seconds", "to target", "Cordes", "note"};
enum { DEGREE_COLUMN = 2, H2_COLUMN = 8, H2_EOC_COLUMN, NOTE_COLUMN = COUNT(HEADING) - 1 };

/* The text of a cell for people, or "". P1 does not converge in H2, so its error there is left out.
 */
static const char *shown(const char *const *cell, int column) {
  const bool is_h2 = column == H2_COLUMN || column == H2_EOC_COLUMN;
  return is_h2 && strcmp(cell[DEGREE_COLUMN], "1") == 0 ? "" : cell[column];
}

/* The width of a column, or 0 if no printed row has anything in it. */
static int width_of(const Comparison *c, const Table *t, int column) {
  int width = 0;
  for (Index row = 0; row < t->rows; row++)
    if (c->entry[row].status != NVFEM_NOT_APPLICABLE)
      width = MAX(width, (int)strlen(shown(t->cell[row], column)));
  return width > 0 ? MAX(width, (int)strlen(HEADING[column])) : 0;
}

/* The names stand to the left, the numbers to the right, and the note runs on. */
static void print_row(FILE *out, const char *const *cell, const int *width) {
  for (int k = 0; k < NOTE_COLUMN; k++) {
    const char *text = *shown(cell, k) ? shown(cell, k) : "-";
    if (width[k] > 0)
      fprintf(out, "%s%*s", k ? "  " : "", k < DEGREE_COLUMN ? -width[k] : width[k], text);
  }
  if (width[NOTE_COLUMN] > 0 && *cell[NOTE_COLUMN])
    fprintf(out, "  %s", cell[NOTE_COLUMN]);
  fputc('\n', out);
}

void comparison_print(FILE *out, const Comparison *c, const Table *t) {
  int width[COUNT(HEADING)];
  for (int k = 0; k < COUNT(HEADING); k++)
    width[k] = width_of(c, t, k);
  print_row(out, HEADING, width);
  for (Index row = 0; row < t->rows; row++)
    if (c->entry[row].status != NVFEM_NOT_APPLICABLE)
      print_row(out, t->cell[row], width);
  fprintf(out, "\nto target: the seconds to an %s error of %g\n", NORM_NAME[c->norm], c->target);
  print_reasons(out, c);
}
