/* nvfem check. */
#include "cli/commands.h"

#include "base/text.h"
#include "compare/gate.h"
#include <string.h>

static Status read_rate(Pool *pool, const char *text, Rate *rate, Error *error) {
  const char *equals = strrchr(text, '=');
  char *column;
  TRY(pool_print(pool, &column, error, "%.*s", equals ? (int)(equals - text) : 0, text));
  rate->column = column;
  if (!text_number(equals ? equals + 1 : text, &rate->value))
    return BAD_INPUT("--rate takes a number, or an error and a number as in h1=1; not '%s'", text);
  return NVFEM_OK;
}

Status command_check(Pool *pool, const Arguments *a, Error *error) {
  const char *path = a->operand.item[0];
  Problem *problem = NULL;
  Rate *rate;
  if (a->options.degree > MAX_RATED_DEGREE || a->dim > 3)
    return BAD_INPUT("the degree may be at most %d, and the dimension 3", MAX_RATED_DEGREE);
  if (a->setting.count && !a->problem)
    return BAD_INPUT("--set needs --problem");
  if (a->problem)
    TRY(open_problem(pool, a, a->problem, &problem, error));
  TRY(NEW(pool, rate, a->rate.count));
  for (int k = 0; k < a->rate.count; k++)
    TRY(read_rate(pool, a->rate.item[k], &rate[k], error));
  TRY(files_spare(a, path, error));
  TRY(files_check(a, error));
  const Gate gate = {.problem = problem,
                     .rate = rate,
                     .rates = a->rate.count,
                     .degree = a->options.degree,
                     .dim = a->dim,
                     .tolerance = a->tolerance < 0 ? RATE_TOLERANCE : a->tolerance};
  SeriesList list = {0};
  Verdicts all;
  TRY(series_read(pool, path, a->columns, &list, error));
  TRY(gate_judge(pool, &gate, &list, path, &all, error));
  for (int k = 0; k < all.notes; k++)
    fprintf(screen(a), "note  %s\n", all.note[k]);
  for (const Verdict *v = all.item; v < all.item + all.count; v++)
    fprintf(screen(a), "%s  %s: %s\n", v->passed ? "pass" : "FAIL", v->name, v->text);
  TRY(stream_check(stdout, "standard output", error));
  if (a->file[JUNIT])
    TRY(verdicts_write(&all, path, a->file[JUNIT], error));
  return all.failed ? FAILED("%s: %d of %d checks failed", path, all.failed, all.count) : NVFEM_OK;
}
