#include "compare/gate.h"

#include "base/text.h"
#include "compare/doubts.h"
#include "compare/judge.h"
#include "compare/series_notes.h"
#include "compare/series_size.h"
#include "problem/lookup.h"
#include <math.h>
#include <string.h>

/* A rate that names no error is for the one column that is most surely an error. */
static int standing(const ErrorColumn *column) {
  if (column->is_estimate)
    return 0;
  return column->is_vague && column->norm == NO_NORM ? 1 : 2;
}

static bool rate_applies(const Rate *rate, const Series *s, const ErrorColumn *column) {
  if (!column->heading)
    return false;
  if (*rate->column) {
    const int norm = norm_named(rate->column);
    return heading_equal(rate->column, column->heading) ||
           (norm != NO_NORM && norm == column->norm);
  }
  int rivals = 0;
  for (const ErrorColumn *other = s->column; other < s->column + MAX_ERRORS; other++)
    if (other->heading && other != column && standing(other) >= standing(column))
      rivals++;
  return rivals == 0 || column->norm == L2;
}

/* Ends a refusal with the errors that the series does have. */
static Status list_errors(const Series *s, Error *error) {
  const char *joint = "; the errors are";
  for (int k = 0; k < MAX_ERRORS; k++)
    if (s->column[k].heading) {
      error_set(error, "%s%s '%.60s'", error->message, joint, s->column[k].heading);
      joint = ",";
    }
  return NVFEM_BAD_INPUT;
}

static Status apply_rate(const Rate *rate, const Series *s, double *expected, Error *error) {
  bool applied = false;
  for (int k = 0; k < MAX_ERRORS; k++)
    if (rate_applies(rate, s, &s->column[k])) {
      expected[k] = rate->value;
      applied = true;
    }
  if (applied)
    return NVFEM_OK;
  if (*rate->column)
    error_set(error, "there is no error '%.40s' with a value", rate->column);
  else
    error_set(error, "say which error the rate is for, as in --rate h1=1 or --rate HEADING=1");
  return list_errors(s, error);
}

static int degree_of(const Series *s, int which) {
  return s->column[which].degree ? s->column[which].degree : s->degree;
}

/* Sets expected[k] for each error to check, and leaves NaN for the others. A rate for a heading
 * overrides one for its norm, which overrides the problem's. */
static Status expect(const Gate *g, const Problem *problem, const Series *s, double *expected,
                     Error *error) {
  bool any = g->rates > 0;
  for (int k = 0; k < MAX_ERRORS; k++) {
    const bool rated = problem && s->column[k].heading && series_is_rated(s, s->column[k].norm);
    expected[k] = rated ? problem->rate[s->column[k].norm][degree_of(s, k)] : NAN;
    any |= rated;
  }
  for (const Rate *r = g->rate; r < g->rate + g->rates; r++)
    if (!*r->column || norm_named(r->column) != NO_NORM)
      TRY(apply_rate(r, s, expected, error));
  for (const Rate *r = g->rate; r < g->rate + g->rates; r++)
    if (*r->column && norm_named(r->column) == NO_NORM)
      TRY(apply_rate(r, s, expected, error));
  if (any)
    return NVFEM_OK;
  error_set(error, "there is no L2, H1 or H2 error; for another, use --rate HEADING=R");
  return list_errors(s, error);
}

/* Gives the series a degree if the rates need one. Returns what the verdict must say of it. */
static const char *settle_degree(const Gate *g, bool needed, Series *s) {
  if (!s->degree)
    s->degree = g->degree;
  for (int k = 0; g->degree && k < MAX_ERRORS; k++)
    s->column[k].degree = 0;
  if (s->degree || !needed)
    return "";
  s->degree = s->title_degree ? s->title_degree : 1;
  return s->title_degree ? "; the degree is from the title" : "; degree 1 is assumed";
}

/* Whether the unknowns go 9, 17, 33 or 7, 15, 31, as the nodes of a line do. */
static bool counts_nodes_of_line(const Series *s) {
  for (int k = 1; k < s->count; k++)
    if (fabs(s->sample[k].mesh[COLUMN_DOFS] - 2 * s->sample[k - 1].mesh[COLUMN_DOFS]) != 1)
      return false;
  return s->count > 1;
}

/* Gives the series a dimension if its sizes need one, and sets *remark to what the verdict must say
 * of it. Too high a dimension would raise every slope, so none is assumed where the cells grow as
 * they do along one side. */
static Status settle_dim(const Gate *g, const Problem *problem, Series *s, const char **remark,
                         Error *error) {
  *remark = "";
  if (!s->dim)
    s->dim = g->dim;
  if (s->dim)
    return NVFEM_OK;
  s->dim = problem ? problem->dim : 0;
  if (!series_needs_dim(s))
    return NVFEM_OK;
  const bool doubtful = !s->dim || (s->dim > 1 && s->size == COLUMN_CELLS);
  const bool is_local = s->adaptive && s->size == COLUMN_DOFS;
  if (doubtful && !is_local && series_grows_by(s, COLUMN_CELLS, 1, 2.5))
    return BAD_INPUT("'%.40s' grows slowly, so it may count the cells along a side or in the whole "
                     "domain; choose with --dim 1, or with --dim 2 or 3",
                     s->reading->heading[COLUMN_CELLS]);
  if (s->dim)
    return NVFEM_OK;
  if (counts_nodes_of_line(s))
    return BAD_INPUT("'%.40s' grows as in one dimension; choose with --dim 1, or with --dim 2 or 3",
                     s->reading->heading[COLUMN_DOFS]);
  s->dim = series_grows_by(s, COLUMN_CELLS, 8, 8) ? 3 : 2;
  *remark = s->dim == 3 ? "; 3 dimensions are assumed" : "; 2 dimensions are assumed";
  return NVFEM_OK;
}

static bool passes(const Gate *g, const Problem *rated, const Series *s) {
  double expected[MAX_ERRORS];
  bool all = expect(g, rated, s, expected, &(Error){0}) == NVFEM_OK;
  for (int k = 0; all && k < MAX_ERRORS; k++)
    all = isnan(expected[k]) || judge_error(s, k, expected[k] - g->tolerance).passed;
  return all;
}

/* Refuses a series whose verdict would be different with another degree or dimension that it may
 * well have. */
static Status check_assumptions(const Gate *g, const Problem *rated, const Series *s,
                                bool of_degree, bool of_dim, Error *error) {
  const bool passed = passes(g, rated, s);
  const char *verdict = passed ? "pass" : "fail", *opposite = passed ? "fail" : "pass";
  Series other = *s;
  for (other.degree = 2; of_degree && other.degree <= MAX_RATED_DEGREE; other.degree++)
    if (may_have_degree(s, rated, other.degree) && passes(g, rated, &other) != passed)
      return BAD_INPUT("these rows give no degree. They %s as P1, but look as if they may be P%d, "
                       "and then they %s; choose with --degree 1 or --degree %d, or add a column "
                       "degree",
                       verdict, other.degree, opposite, other.degree);
  other = *s;
  for (other.dim = 1; of_dim && other.dim <= 3; other.dim++)
    if (may_have_dim(s, other.dim) && passes(g, rated, &other) != passed)
      return BAD_INPUT("these rows give no dimension. They %s in %d-D, but '%.40s' may count in "
                       "%d-D, and then they %s; choose with --dim %d or --dim %d",
                       verdict, s->dim, s->reading->heading[s->size], other.dim, opposite, s->dim,
                       other.dim);
  return NVFEM_OK;
}

/* Adds the note "LEAD TEXT", unless it has no text or is there already. */
static Status add_note(Pool *pool, Verdicts *all, const char *lead, const char *text,
                       Error *error) {
  char *note;
  if (!text || !*text)
    return NVFEM_OK;
  TRY(pool_print(pool, &note, error, "%s%s", lead, text));
  for (int k = 0; k < all->notes; k++)
    if (strcmp(all->note[k], note) == 0)
      return NVFEM_OK;
  TRY(GROW(pool, all->note, all->notes));
  all->note[all->notes++] = note;
  return NVFEM_OK;
}

static Status add_notes(Pool *pool, const Series *s, const double *expected, Verdicts *all,
                        Error *error) {
  SCOPED Pool work = {0};
  bool used[MAX_ERRORS];
  char *taken, *left;
  for (int k = 0; k < MAX_ERRORS; k++)
    used[k] = !isnan(expected[k]);
  TRY(series_note_taken(&work, s, used, &taken, error));
  TRY(series_note_left(&work, s, used, &left, error));
  TRY(add_note(pool, all, "", taken, error));
  TRY(add_note(pool, all, "not checked: ", left, error));
  return add_note(pool, all, "lines that are not taken for meshes: ", s->reading->skipped, error);
}

static Status add_verdict(Pool *pool, const Series *s, int which, double needed,
                          const char *assumed, Verdicts *all, Error *error) {
  char *name, *text, degree[16] = "", dim[16] = "";
  const Finding finding = judge_error(s, which, needed);
  if (degree_of(s, which))
    snprintf(degree, sizeof degree, ", P%d", degree_of(s, which));
  if (!*s->problem && s->reading->heading[COLUMN_DIM])
    snprintf(dim, sizeof dim, ", %d-D", s->dim);
  TRY(pool_print(pool, &name, error, "%s%s%s%s%s%s, %s", s->problem, *s->problem ? ", " : "",
                 s->method, dim, degree,
                 s->adaptive && s->reading->heading[COLUMN_REFINEMENT] ? ", adaptive" : "",
                 s->column[which].heading));
  TRY(pool_print(pool, &text, error, "%s%s", finding.text.message, assumed));
  TRY(GROW(pool, all->item, all->count));
  all->item[all->count++] = (Verdict){.name = name, .text = text, .passed = finding.passed};
  if (!finding.passed)
    all->failed++;
  return NVFEM_OK;
}

static Status judge_series(Pool *pool, const Gate *g, Series s, const char *file, Verdicts *all,
                           Error *error) {
  SCOPED Pool work = {0};
  Problem *own = NULL;
  const bool needs_problem = !g->rates || (series_needs_dim(&s) && !s.dim && !g->dim);
  if (!g->problem && needs_problem && catalogue_find(s.problem)) {
    Lookup found;
    TRY(problem_look_up(&work, s.problem, file, &found, error));
    TRY(add_note(pool, all, "", found.clash, error));
    TRY(problem_open(&work, found.name, NULL, 0, &own, error));
  }
  const Problem *known = g->problem ? g->problem : own;
  const Problem *rated = g->rates ? g->problem : known;
  if (!rated && !g->rates)
    return BAD_INPUT("state the rates with --rate, or a problem that has them with --problem");
  if (g->problem && catalogue_find(s.problem) && !text_alike(s.problem, g->problem->name))
    TRY(add_note(pool, all, "--problem takes the place of the built-in problem ", s.problem,
                 error));
  if (g->problem)
    s.problem = g->problem->name;

  const bool lacks_degree = rated && !s.degree && !g->degree && !s.title_degree;
  const char *of_degree = settle_degree(g, rated != NULL, &s), *of_dim;
  char *assumed;
  double expected[MAX_ERRORS];
  TRY(settle_dim(g, known, &s, &of_dim, error));
  TRY(pool_print(&work, &assumed, error, "%s%s", of_degree, of_dim));
  TRY(expect(g, rated, &s, expected, error));
  TRY(check_assumptions(g, rated, &s, lacks_degree, *of_dim != '\0', error));
  for (int k = 0; k < MAX_ERRORS; k++)
    if (!isnan(expected[k]))
      TRY(add_verdict(pool, &s, k, expected[k] - g->tolerance,
                      s.column[k].degree ? of_dim : assumed, all, error));
  return add_notes(pool, &s, expected, all, error);
}

/* Whether --problem and --degree pick this series. If the file has one problem alone, that is
 * taken for --problem, unless its name can only be that of another built-in one. */
static bool is_picked(const Gate *g, const SeriesList *list, const Series *s) {
  if (g->degree && s->degree && s->degree != g->degree)
    return false;
  if (!g->problem || text_alike(s->problem, g->problem->name))
    return true;
  for (int k = 0; k < list->count; k++)
    if (strcmp(list->item[k].problem, s->problem) != 0)
      return false;
  return !catalogue_reserves(s->problem);
}

Status gate_judge(Pool *pool, const Gate *g, const SeriesList *list, const char *file,
                  Verdicts *verdicts, Error *error) {
  int others = 0;
  *verdicts = (Verdicts){0};
  for (const Series *s = list->item; s < list->item + list->count; s++) {
    if (!is_picked(g, list, s))
      others++;
    else if (judge_series(pool, g, *s, file, verdicts, error))
      return BAD_INPUT("%s:%d: %s", file, s->sample->line, error->message);
  }
  if (verdicts->count == 0)
    return BAD_INPUT("%s: no rows have that problem and degree", file);
  if (others == 0)
    return NVFEM_OK;
  char *text;
  TRY(pool_print(pool, &text, error, "%d series of another problem or degree", others));
  return add_note(pool, verdicts, "not checked: ", text, error);
}
