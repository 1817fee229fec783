#include "compare/gate.h"

#include "base/text.h"
#include <math.h>
#include <string.h>
#include <strings.h>

enum { FITTED_LEVELS = 3 };

static int only_column(const Series *s) {
  int count = 0, last = -1;
  for (int k = 0; k < MAX_ERRORS; k++)
    if (s->column[k]) {
      count++;
      last = k;
    }
  return count == 1 ? last : series_column(s, NORM_NAME[L2]);
}

/* Sets expected[k] for each error to check, and leaves NaN for the others. */
static Status expect(const Gate *g, const Problem *problem, const Series *s, double *expected,
                     Error *error) {
  bool any = g->rates > 0;
  for (int k = 0; k < MAX_ERRORS; k++) {
    expected[k] = problem && k < NORMS && s->column[k] ? problem->rate[k][s->degree] : NAN;
    any |= !isnan(expected[k]);
  }
  for (const Rate *r = g->rate; r < g->rate + g->rates; r++) {
    const int k = *r->column ? series_column(s, r->column) : only_column(s);
    if (k < 0)
      return *r->column ? BAD_INPUT("there is no error '%.40s' with a value", r->column)
                        : BAD_INPUT("say which error the rate is for, as in --rate h1=1");
    expected[k] = r->value;
  }
  return any ? NVFEM_OK : BAD_INPUT("there is no L2, H1 or H2 error; for another, use --rate");
}

static Status judge_column(Pool *pool, const Gate *g, const Series *s, int k, double expected,
                           const char *assumed, Verdicts *all, Error *error) {
  char *name, *text, degree[16] = "";
  double slope;
  int dropped;
  Error why;
  if (s->degree)
    snprintf(degree, sizeof degree, ", P%d", s->degree);
  TRY(pool_print(pool, &name, error, "%s%s%s%s, %s", s->problem, *s->problem ? ", " : "", s->method,
                 degree, s->column[k]));
  const bool sloped = series_slope(s, k, FITTED_LEVELS, &slope, &dropped, &why) == NVFEM_OK;
  if (sloped)
    error_set(&why, "slope %.3f, expected %.4g - %g%s%s", slope, expected, g->tolerance, assumed,
              dropped ? "; finer levels are at rounding level" : "");
  TRY(pool_print(pool, &text, error, "%s", why.message));
  GROW(pool, all->item, all->count);
  all->item[all->count] = (Verdict){name, text, sloped && slope >= expected - g->tolerance - 1e-9};
  all->failed += !all->item[all->count++].passed;
  return NVFEM_OK;
}

static Status judge_series(Pool *pool, const Gate *g, Series s, Verdicts *all, Error *error) {
  SCOPED Pool work = {0};
  Problem *own = NULL;
  if (!g->problem && catalogue_find(s.problem))
    TRY(problem_open(&work, s.problem, NULL, 0, &own, error));
  const Problem *known = g->problem ? g->problem : own, *rated = g->rates ? g->problem : known;
  if (!rated && !g->rates)
    return BAD_INPUT("state the rates with --rate, or a problem that has them with --problem");
  s.problem = g->problem ? g->problem->name : s.problem;
  s.degree = s.degree ? s.degree : g->degree;
  s.dim = s.dim ? s.dim : g->dim ? g->dim : known ? known->dim : 0;
  char assumed[80];
  snprintf(assumed, sizeof assumed, "%s%s", rated && !s.degree ? "; degree 1 is assumed" : "",
           !s.dim && isnan(s.sample->h) ? "; 2 dimensions are assumed" : "");
  s.degree = rated && !s.degree ? 1 : s.degree;
  s.dim = s.dim ? s.dim : 2;
  double expected[MAX_ERRORS];
  TRY(expect(g, rated, &s, expected, error));
  for (int k = 0; k < MAX_ERRORS; k++)
    if (!isnan(expected[k]))
      TRY(judge_column(pool, g, &s, k, expected[k], assumed, all, error));
  return NVFEM_OK;
}

/* A file of one problem may call it anything but the name of another in the catalogue. */
static bool is_picked(const Gate *g, const SeriesList *list, const Series *s) {
  bool alone = !catalogue_find(s->problem);
  for (int k = 0; k < list->count; k++)
    alone &= strcmp(list->item[k].problem, s->problem) == 0;
  return (!g->degree || !s->degree || s->degree == g->degree) &&
         (!g->problem || alone || strcasecmp(s->problem, g->problem->name) == 0);
}

Status gate_judge(Pool *pool, const Gate *g, const SeriesList *list, const char *file,
                  Verdicts *verdicts, Error *error) {
  *verdicts = (Verdicts){0};
  for (const Series *s = list->item; s < list->item + list->count; s++)
    if (is_picked(g, list, s) && judge_series(pool, g, *s, verdicts, error))
      return BAD_INPUT("%s:%d: %s", file, s->sample->line, error->message);
  return verdicts->count ? NVFEM_OK : BAD_INPUT("%s: no rows have that problem and degree", file);
}

/* XML has no way to write a control character, or bytes that are not UTF-8. */
static Status write_attribute(FILE *out, const char *name, const char *value, Error *error) {
  SCOPED Pool work = {0};
  char *text;
  TRY(text_decode(&work, (Bytes){name, value, strlen(value)}, &text, error));
  fprintf(out, " %s=\"", name);
  for (; *text; text++)
    if (strchr("<>&\"", *text))
      fprintf(out, "&#%d;", *text);
    else
      fputc((unsigned char)*text < ' ' ? ' ' : *text, out);
  fputc('"', out);
  return NVFEM_OK;
}

Status verdicts_write(const Verdicts *all, const char *file, const char *path, Error *error) {
  SCOPED Pool work = {0};
  Output *output;
  TRY(output_open(&work, path, &output, error));
  FILE *out = output->stream;
  fprintf(out,
          "<?xml version=\"1.0\" encoding=\"UTF-8\"?>\n<testsuites>\n"
          "<testsuite name=\"nvfem check\" tests=\"%d\" failures=\"%d\" errors=\"0\">\n",
          all->count, all->failed);
  for (const Verdict *v = all->item; v < all->item + all->count; v++) {
    fputs("<testcase", out);
    TRY(write_attribute(out, "classname", file, error));
    TRY(write_attribute(out, "name", v->name, error));
    fputs(v->passed ? "/>\n" : "><failure", out);
    if (!v->passed)
      TRY(write_attribute(out, "message", v->text, error));
    fputs(v->passed ? "" : "/></testcase>\n", out);
  }
  fputs("</testsuite>\n</testsuites>\n", out);
  return output_commit(output, error);
}
