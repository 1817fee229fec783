/* The cells and the captions of a summary. */
#include "compare/summary.h"

#include "base/text.h"
#include <math.h>
#include <omp.h>
#include <string.h>

const char *const PRINTED_NORM[NORMS] = {"L²", "H¹", "H²"};

static const SummaryCell MISSING = {.text = "–"};

/* Writes a count with commas between groups of three digits. */
static SummaryCell count_cell(double count) {
  SummaryCell cell = {0};
  char digits[16];
  if (!(count >= 1 && count < 1e15))
    return MISSING;
  const int length = snprintf(digits, sizeof digits, "%.0f", count);
  char *out = cell.text;
  for (int k = 0; digits[k]; k++) {
    if (k > 0 && (length - k) % 3 == 0)
      *out++ = ',';
    *out++ = digits[k];
  }
  return cell;
}

static SummaryCell order_cell(double order) {
  SummaryCell cell = {0};
  if (!isfinite(order))
    return MISSING;
  snprintf(cell.text, sizeof cell.text, "%.2f", order);
  return cell;
}

/* Writes a number with this many decimals in the form 1.25e-4, whose exponent has no leading 0. */
static SummaryCell scientific_cell(double value, int decimals) {
  SummaryCell cell = {0};
  if (!isfinite(value))
    return MISSING;
  snprintf(cell.text, sizeof cell.text, "%.*e", decimals, value);
  char *exponent = strchr(cell.text, 'e') + strlen("e+");
  if (*exponent == '0')
    memmove(exponent, exponent + 1, strlen(exponent));
  return cell;
}

/* Writes a time with two significant digits, since timings are no better than that. A time of 0
 * means that the clock was too coarse, and is no value. */
static SummaryCell time_cell(TimeTo time) {
  SummaryCell cell = {0};
  const SummaryCell rounded = scientific_cell(time.seconds, 1);
  double seconds;
  if (!text_number(rounded.text, &seconds) || seconds <= 0)
    return MISSING;
  const char *bound = time.is_bound ? "≤ " : "";
  if (seconds < 1e-5 || seconds >= 1e6)
    snprintf(cell.text, sizeof cell.text, "%s%.16s", bound, rounded.text);
  else
    snprintf(cell.text, sizeof cell.text, "%s%.*f", bound, MAX(1 - (int)floor(log10(seconds)), 0),
             seconds);
  return cell;
}

static SummaryRow row_of(const Entry *e, Norm timed, Yardstick yardstick) {
  const Series *s = &e->series;
  SummaryRow row = {.method = s->method,
                    .degree = s->degree,
                    .p = count_cell(s->degree),
                    .dofs = MISSING,
                    .seconds = MISSING};
  if (s->count > 0)
    row.dofs = count_cell(s->sample[s->count - 1].mesh[COLUMN_DOFS]);
  for (int norm = 0; norm < NORMS; norm++) {
    Error unused = {0};
    const bool shown = series_shows(s, norm);
    row.order[norm] = shown ? order_cell(entry_order(e, norm, &unused)) : MISSING;
    row.error[norm] =
        shown ? scientific_cell(series_error_at(s, norm, yardstick.dofs), 2) : MISSING;
  }
  if (series_shows(s, (int)timed))
    row.seconds = time_cell(series_time_to(s, (int)timed, yardstick.error));
  return row;
}

/* Marks each error that, as printed, is the least of two or more with its degree. Without an exact
 * solution, or with an estimate in the place of an error, there is nothing to rank. */
static void mark_best(const Entry *const *entry, SummaryTable *t, int norm) {
  if (t->rows == 0 || entry[0]->problem->exact == ABSENT)
    return;
  for (int k = 0; k < t->rows; k++) {
    double own, other;
    int rivals = 0, better = 0;
    if (!text_number(t->row[k].error[norm].text, &own) || entry[k]->series.column[norm].is_estimate)
      continue;
    for (int j = 0; j < t->rows; j++) {
      if (j == k || t->row[j].degree != t->row[k].degree ||
          entry[j]->series.column[norm].is_estimate ||
          !text_number(t->row[j].error[norm].text, &other))
        continue;
      rivals++;
      if (other < own)
        better++;
    }
    t->row[k].error[norm].is_best = rivals > 0 && better == 0;
  }
}

/* Writes an error with as few digits as give its value. */
static SummaryCell target_cell(double target) {
  SummaryCell cell = {0};
  double printed = NAN;
  for (int digits = 0; digits <= 16 && printed != target; digits++) {
    cell = scientific_cell(target, digits);
    text_number(cell.text, &printed);
  }
  return cell;
}

static Status write_headings(Pool *pool, const Comparison *part, Yardstick yardstick,
                             SummaryTable *t, Error *error) {
  const Problem *problem = part->entry->problem;
  const size_t length = strlen(problem->title);
  const char *full_stop = length > 0 && !strchr(".?!", problem->title[length - 1]) ? "." : "";
  char *dofs = "equal", *target = "a target", *caption;
  if (!isnan(yardstick.dofs))
    TRY(pool_print(pool, &dofs, error, "%s", count_cell(yardstick.dofs).text));
  if (!isnan(yardstick.error))
    TRY(pool_print(pool, &target, error, "%s", target_cell(yardstick.error).text));
  TRY(pool_print(pool, &caption, error,
                 "%s%s%sOrders of convergence with degree p, errors at %s unknowns, and seconds "
                 "until the %s error is down to %s.",
                 problem->title, full_stop, length > 0 ? " " : "", dofs, PRINTED_NORM[part->norm],
                 target));
  t->problem = problem->name;
  t->caption = caption;
  t->dofs = dofs;
  t->target = target;
  return NVFEM_OK;
}

/* Lists the entries that apply, by degree. Those of an unknown degree come last. */
static int list_entries(const Comparison *part, const Entry **list) {
  int count = 0;
  for (int place = 1; place <= MAX_RATED_DEGREE + 1; place++) {
    const int degree = place <= MAX_RATED_DEGREE ? place : 0;
    for (const Entry *e = part->entry; e < part->entry + part->count; e++)
      if (e->series.degree == degree && e->status != NVFEM_NOT_APPLICABLE)
        list[count++] = e;
  }
  return count;
}

static Status make_table(Pool *pool, const Comparison *part, SummaryTable *t, Error *error) {
  const Yardstick yardstick = yardstick_choose(part);
  const Entry **entry;
  TRY(NEW(pool, entry, part->count));
  *t = (SummaryTable){.rows = list_entries(part, entry)};
  TRY(NEW(pool, t->row, t->rows));
  for (int k = 0; k < t->rows; k++)
    t->row[k] = row_of(entry[k], part->norm, yardstick);
  for (int norm = 0; norm < NORMS; norm++) {
    bool shown = norm == (int)part->norm;
    for (int k = 0; k < t->rows; k++)
      shown |= series_shows(&entry[k]->series, norm);
    if (shown)
      t->norm[t->norms++] = (Norm)norm;
    mark_best(entry, t, norm);
  }
  TRY(write_headings(pool, part, yardstick, t, error));
  return summary_add_notes(pool, part, entry, t, error);
}

Status summary_create(Pool *pool, const Comparison *c, Summary *summary, Error *error) {
  const int threads = omp_get_max_threads();
  char *legend;
  TRY(pool_print(
      pool, &legend, error,
      "The orders are those of the last refinement, which ends with the unknowns shown. Errors and "
      "times are interpolated between two meshes by a power law, and never extrapolated: a dash "
      "means that the meshes give no value, and ≤ that the coarsest one with a known error and "
      "time "
      "is already accurate enough. The least error of each degree is in bold. H² is the broken "
      "norm, in which degree 1 does not converge. A time runs from making a mesh to the solution "
      "on it, on %d thread%s; that of a short solve is the least of several runs.",
      threads, threads == 1 ? "" : "s"));
  *summary = (Summary){.legend = legend};
  int first = 0;
  while (first < c->count) {
    const Comparison part = comparison_part(c, first);
    TRY(GROW(pool, summary->table, summary->count));
    TRY(make_table(pool, &part, &summary->table[summary->count++], error));
    first += part.count;
  }
  return NVFEM_OK;
}
