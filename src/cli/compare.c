/* nvfem compare. */
#include "cli/commands.h"

#include "base/text.h"
#include "cli/compare_request.h"
#include "cli/plot/gnuplot.h"
#include "cli/plot/plot.h"
#include "compare/series_notes.h"
#include "compare/summary.h"
#include <string.h>

static const double DEFAULT_TARGET = 1e-3;

/* Tells the user which columns an outside series was taken from. *said is the note of the series
 * before, which is not repeated. */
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

/* Returns the options of the adaptive study that goes with a uniform one. */
static nvfem_options adaptive_options(const Arguments *a, nvfem_options uniform, Norm norm) {
  nvfem_options options = uniform;
  options.max_dofs = a->options.max_dofs;
  options.levels = 0;
  options.norm = norm == H1 ? NORM_NAME[H1] : NULL;
  return options;
}

/* Adds to the comparison a study of one problem for each degree and method, and then the outside
 * results for that problem. */
static Status compare_on_problem(const Arguments *a, const Request *r, const Problem *problem,
                                 Comparison *c, Error *error) {
  nvfem_options options = a->options;
  options.norm = NULL; /* here it is that of the target, and asks for no estimate */
  options.max_dofs = 0;
  fprintf(stderr, "nvfem: %s\n", problem->name);
  for (int d = 0; d < r->degrees; d++)
    for (int m = 0; m < r->methods; m++) {
      options.degree = r->degree[d];
      options.method = r->method[m];
      TRY(comparison_solve(c, problem, options, error));
      if (a->options.max_dofs)
        TRY(comparison_solve(c, problem, adaptive_options(a, options, c->norm), error));
    }
  const char *said = "";
  for (int k = 0; k < r->outside.count; k++) {
    if (!text_alike(r->outside.item[k].problem, problem->name))
      continue;
    TRY(comparison_include(c, problem, r->outside.item[k], error));
    TRY(tell_reading(c->pool, &c->entry[c->count - 1].series, &said, error));
  }
  return NVFEM_OK;
}

/* A method that fails is reported in the table. The command fails only if no method solved any
 * problem. */
static Status check_any_solved(const Comparison *c, Error *error) {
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

/* Opens a file in the folder of --out, unless it would overwrite outside results. */
static Status open_in_folder(Outputs *outputs, const Arguments *a, const char *name,
                             const char *ending, FILE **stream, Error *error) {
  char *path;
  TRY(pool_print(outputs->pool, &path, error, "%s/%s%s", a->out, name, ending));
  for (int k = 0; k < a->with.count; k++)
    TRY(check_distinct(path, a->with.item[k], error));
  return outputs_open(outputs, path, stream, error);
}

/* Finds, before any work, what would stop the folder being written. */
static Status check_folder(const Arguments *a, Error *error) {
  static const char *const NAME[] = {"table.csv", "table.txt", "levels.csv", "summary.md",
                                     "summary.tex"};
  SCOPED Pool trial = {0};
  FILE *stream;
  TRY(gnuplot_check(".png", error));
  TRY(directory_create(a->out, error));
  for (int k = 0; k < COUNT(NAME); k++)
    TRY(open_in_folder(&(Outputs){.pool = &trial}, a, NAME[k], "", &stream, error));
  return NVFEM_OK;
}

static Status write_folder(Outputs *outputs, const Arguments *a, const Comparison *c,
                           const Table *table, Error *error) {
  Table levels;
  Summary summary;
  FILE *stream;
  TRY(open_in_folder(outputs, a, "table", ".csv", &stream, error));
  table_print(table, stream);
  TRY(open_in_folder(outputs, a, "table", ".txt", &stream, error));
  comparison_print(stream, c, table);
  TRY(comparison_levels(outputs->pool, c, &levels, error));
  TRY(open_in_folder(outputs, a, "levels", ".csv", &stream, error));
  table_print(&levels, stream);
  TRY(summary_create(outputs->pool, c, &summary, error));
  TRY(open_in_folder(outputs, a, "summary", ".md", &stream, error));
  summary_print_markdown(stream, &summary);
  TRY(open_in_folder(outputs, a, "summary", ".tex", &stream, error));
  summary_print_latex(stream, &summary);
  int first = 0;
  while (first < c->count) {
    const Comparison part = comparison_part(c, first);
    TRY(open_in_folder(outputs, a, part.entry->problem->name, ".png", &stream, error));
    TRY(plot_comparison(&part, ".png", stream, error));
    first += part.count;
  }
  return NVFEM_OK;
}

/* Writes the files that were asked for. None is replaced until all are complete. */
static Status write_files(Pool *pool, const Arguments *a, const Comparison *c, const Table *table,
                          Error *error) {
  Outputs outputs = {.pool = pool};
  FILE *stream;
  if (a->out)
    TRY(write_folder(&outputs, a, c, table, error));
  if (a->file[PLOT]) {
    TRY(outputs_open(&outputs, a->file[PLOT], &stream, error));
    TRY(plot_comparison(c, a->file[PLOT], stream, error));
  }
  if (a->file[CSV]) {
    TRY(outputs_open(&outputs, a->file[CSV], &stream, error));
    table_print(table, stream);
  }
  return outputs_commit(&outputs, error);
}

/* Prints the warnings of each study after its name, and returns how many there were. */
static int print_all_warnings(const Comparison *c) {
  int count = 0;
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    char study[200];
    snprintf(study, sizeof study, "%.100s, %.60s, P%d%s: ", e->series.problem, e->series.method,
             e->series.degree, e->series.adaptive ? ", adaptive" : "");
    print_warnings(study, &e->warnings);
    count += e->warnings.count;
  }
  return count;
}

Status command_compare(Pool *pool, const Arguments *a, Error *error) {
  Request request;
  int norm = L2;
  if (a->options.norm)
    TRY(text_choose("norm", a->options.norm, NORM_NAME, NORMS, &norm, error));
  TRY(request_read(pool, a, &request, error));
  if (a->out)
    TRY(check_folder(a, error));
  TRY(check_outputs(a, error));
  Comparison c = {.pool = pool,
                  .norm = (Norm)norm,
                  .target = a->target < 0 ? DEFAULT_TARGET : a->target,
                  .target_is_stated = a->target >= 0};
  for (int k = 0; k < request.problems; k++)
    TRY(compare_on_problem(a, &request, request.problem[k], &c, error));
  TRY(check_any_solved(&c, error));
  Table table;
  TRY(comparison_table(pool, &c, &table, error));
  comparison_print(screen(a), &c, &table);
  fflush(screen(a));
  const int warnings = print_all_warnings(&c);
  TRY(write_files(pool, a, &c, &table, error));
  return strict_verdict(a, warnings, error);
}
