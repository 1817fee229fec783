/* nvfem compare. */
#include "cli/commands.h"

#include "base/text.h"
#include "cli/plot/gnuplot.h"
#include "cli/plot/plot.h"
#include "compare/series_notes.h"
#include <string.h>
#include <strings.h>

enum { MAX_PROBLEMS = 40 }; /* more would not fit in one picture */

static const double DEFAULT_TARGET = 1e-3;

typedef struct {
  int problems, methods, degrees;
  Problem *problem[MAX_PROBLEMS];
  const char *method[METHOD_COUNT];
  int degree[MAX_DEGREE];
  SeriesList outside;
} Request;

static Status choose_methods(const Arguments *a, Request *r, Error *error) {
  unsigned methods = a->method.count ? 0 : ~0U, degrees = 0;
  for (int k = 0; k < a->method.count; k++) {
    const Method *method;
    TRY(method_find(a->method.item[k], &method, error));
    methods |= 1U << (method - METHODS);
  }
  for (int k = 0, degree; k < a->degree.count; k++) {
    TRY(whole_number("--degree", a->degree.item[k], 1, &degree, error));
    if (degree > MAX_DEGREE)
      return BAD_INPUT("the degree must be from 1 to %d, not %d", MAX_DEGREE, degree);
    degrees |= 1U << degree;
  }
  for (int k = 0; k < METHOD_COUNT; k++)
    if (methods >> k & 1)
      r->method[r->methods++] = METHODS[k].name;
  for (int degree = 1; degree <= MAX_DEGREE; degree++)
    if (degrees ? degrees >> degree & 1 : degree <= 2)
      r->degree[r->degrees++] = degree;
  return NVFEM_OK;
}

static bool has_problem(const Request *r, const char *name) {
  for (int k = 0; k < r->problems; k++)
    if (strcasecmp(r->problem[k]->name, name) == 0)
      return true;
  return false;
}

static Status add_problem(Pool *pool, const Arguments *a, const char *name, Request *r,
                          Error *error) {
  Problem *problem;
  TRY(open_problem(pool, a, name, &problem, error));
  if (has_problem(r, problem->name))
    return BAD_INPUT("%s: two of the problems have the name '%s'", name, problem->name);
  if (r->problems == MAX_PROBLEMS)
    return BAD_INPUT("more than the limit of %d problems", MAX_PROBLEMS);
  r->problem[r->problems++] = problem;
  return NVFEM_OK;
}

/* Reads a file of outside results. If it has no column `problem`, the command line must name
 * exactly one. If the command line names none, those that the file names are compared. */
static Status add_outside(Pool *pool, const Arguments *a, const char *path, Request *r,
                          Error *error) {
  const int first = r->outside.count;
  int used = 0;
  TRY(files_spare(a, path, error));
  TRY(series_read(pool, path, a->columns, &r->outside, error));
  for (Series *s = r->outside.item + first; s < r->outside.item + r->outside.count; s++) {
    if (!*s->problem && a->operand.count != 1)
      return BAD_INPUT("%s: it has no column 'problem', so name the one problem that it is for",
                       path);
    s->problem = *s->problem ? s->problem : r->problem[0]->name;
    if (!a->operand.count && !has_problem(r, s->problem) && catalogue_find(s->problem))
      TRY(add_problem(pool, a, s->problem, r, error));
    if (!s->column[L2].heading && !s->column[H1].heading && !s->column[H2].heading)
      return BAD_INPUT("%s:%d: there is no L2, H1 or H2 error", path, s->sample->line);
    if (!s->degree)
      s->degree = r->degrees == 1 ? r->degree[0] : s->title_degree;
    used += has_problem(r, s->problem);
  }
  const int count = r->outside.count - first;
  if (!used)
    return BAD_INPUT("%s: it is for '%.60s', which is not among the problems to compare", path,
                     r->outside.item[first].problem);
  if (used < count)
    fprintf(stderr, "nvfem: %s: %d of its series are for other problems\n", path, count - used);
  return NVFEM_OK;
}

static Status read_request(Pool *pool, const Arguments *a, Request *r, Error *error) {
  TRY(choose_methods(a, r, error));
  for (int k = 0; k < a->operand.count; k++)
    TRY(add_problem(pool, a, a->operand.item[k], r, error));
  for (int k = 0; k < a->with.count; k++)
    TRY(add_outside(pool, a, a->with.item[k], r, error));
  if (a->operand.count || a->with.count)
    return NVFEM_OK;
  for (const CatalogueEntry *e = CATALOGUE; e->name; e++)
    TRY(add_problem(pool, a, e->name, r, error));
  return NVFEM_OK;
}

/* Says which columns an outside series was taken from, unless *said is the same already. */
static Status tell_reading(Pool *pool, const Series *s, const char **said, Error *error) {
  bool used[MAX_ERRORS] = {false};
  char *taken, *left;
  for (int norm = 0; norm < NORMS; norm++)
    used[norm] = s->column[norm].heading != NULL;
  TRY(series_note_taken(pool, s, used, &taken, error));
  TRY(series_note_left(pool, s, used, &left, error));
  if (strcmp(taken, *said) != 0)
    fprintf(stderr, "nvfem: %s: %s%s%s\n", s->method, taken, *left ? "; also there: " : "", left);
  *said = taken;
  return NVFEM_OK;
}

static Status run(const Arguments *a, const Request *r, const Problem *problem, Comparison *c,
                  Error *error) {
  nvfem_options options = a->options;
  fprintf(stderr, "nvfem: %s\n", problem->name);
  for (int k = 0; k < r->degrees * r->methods; k++) {
    options.degree = r->degree[k / r->methods];
    options.method = r->method[k % r->methods];
    TRY(comparison_solve(c, problem, options, error));
  }
  const char *said = "";
  for (int k = 0; k < r->outside.count; k++) {
    if (strcasecmp(r->outside.item[k].problem, problem->name) != 0)
      continue;
    TRY(comparison_include(c, problem, r->outside.item[k], error));
    TRY(tell_reading(c->pool, &c->entry[c->count - 1].series, &said, error));
  }
  return NVFEM_OK;
}

/* A method that fails is reported in the table. The command fails only if no method solved any
 * problem. */
static Status any_solved(const Comparison *c, Error *error) {
  Status status = NVFEM_NOT_APPLICABLE;
  for (int k = 0; k < c->count; k++) {
    const Entry *e = &c->entry[k];
    if (e->series.count && !e->outside)
      return NVFEM_OK;
    if (e->status && status == NVFEM_NOT_APPLICABLE) {
      status = e->status;
      error_set(error, "%s", e->why);
    }
  }
  return status;
}

static Status begin_in(Outputs *outputs, const Arguments *a, const char *name, const char *ending,
                       FILE **stream, Error *error) {
  char *path;
  TRY(pool_print(outputs->pool, &path, error, "%s/%s%s", a->out, name, ending));
  for (int k = 0; k < a->with.count; k++)
    TRY(file_spare(path, a->with.item[k], error));
  return outputs_open(outputs, path, stream, error);
}

/* Finds, before any work, what would stop the folder being written. */
static Status check_folder(const Arguments *a, Error *error) {
  SCOPED Pool trial = {0};
  FILE *stream;
  TRY(gnuplot_check(".png", error));
  TRY(directory_create(a->out, error));
  TRY(begin_in(&(Outputs){.pool = &trial}, a, "table", ".csv", &stream, error));
  return begin_in(&(Outputs){.pool = &trial}, a, "levels", ".csv", &stream, error);
}

static Status write_folder(Outputs *outputs, const Arguments *a, const Comparison *c,
                           const Table *table, Error *error) {
  Table levels;
  FILE *stream;
  TRY(begin_in(outputs, a, "table", ".csv", &stream, error));
  table_print(table, stream);
  TRY(begin_in(outputs, a, "table", ".txt", &stream, error));
  comparison_print(stream, c, table);
  TRY(comparison_levels(outputs->pool, c, &levels, error));
  TRY(begin_in(outputs, a, "levels", ".csv", &stream, error));
  table_print(&levels, stream);
  for (int first = 0; first < c->count;) {
    const Comparison part = comparison_part(c, first);
    TRY(begin_in(outputs, a, part.entry->problem->name, ".png", &stream, error));
    TRY(plot_comparison(&part, ".png", stream, error));
    first += part.count;
  }
  return NVFEM_OK;
}

/* Prints the warnings of each study after its name, and returns how many there were. */
static int print_all_warnings(const Comparison *c) {
  int count = 0;
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    char study[200];
    snprintf(study, sizeof study, "%.100s, %.60s, P%d: ", e->series.problem, e->series.method,
             e->series.degree);
    print_warnings(study, &e->warnings);
    count += e->warnings.count;
  }
  return count;
}

Status command_compare(Pool *pool, const Arguments *a, Error *error) {
  Request request = {0};
  int norm = L2;
  if (a->norm)
    TRY(text_choose("norm", a->norm, NORM_NAME, NORMS, &norm, error));
  TRY(read_request(pool, a, &request, error));
  TRY(a->out ? check_folder(a, error) : NVFEM_OK);
  TRY(files_check(a, error));
  Comparison c = {
      .pool = pool, .norm = (Norm)norm, .target = a->target < 0 ? DEFAULT_TARGET : a->target};
  for (int k = 0; k < request.problems; k++)
    TRY(run(a, &request, request.problem[k], &c, error));
  TRY(any_solved(&c, error));
  Table table;
  Outputs outputs = {.pool = pool};
  FILE *stream;
  TRY(comparison_table(pool, &c, &table, error));
  comparison_print(screen(a), &c, &table);
  fflush(screen(a));
  const int warnings = print_all_warnings(&c);
  if (a->out)
    TRY(write_folder(&outputs, a, &c, &table, error));
  if (a->file[PLOT]) {
    TRY(outputs_open(&outputs, a->file[PLOT], &stream, error));
    TRY(plot_comparison(&c, a->file[PLOT], stream, error));
  }
  if (a->file[CSV]) {
    TRY(outputs_open(&outputs, a->file[CSV], &stream, error));
    table_print(&table, stream);
  }
  TRY(outputs_commit(&outputs, error));
  return strict_verdict(a, warnings, error);
}
