/* nvfem check. */
#include "cli/commands.h"

#include "base/text.h"
#include "compare/gate.h"
#include <string.h>

/* Reads a value of --rate, such as "2" or "h1=1". With no error named, rate->column is "". */
static Status read_rate(Pool *pool, const char *text, Rate *rate, Error *error) {
  const char *equals = strrchr(text, '=');
  char *column;
  TRY(pool_print(pool, &column, error, "%.*s", equals ? (int)(equals - text) : 0, text));
  rate->column = column;
  if (!text_number(equals ? equals + 1 : text, &rate->value))
    return BAD_INPUT("--rate takes a number, or an error and a number as in h1=1; not '%s'", text);
  return NVFEM_OK;
}

/* Turns the options into the gate that the results must pass. */
static Status make_gate(Pool *pool, const Arguments *a, Gate *gate, Error *error) {
  Problem *problem = NULL;
  Rate *rate;
  if (a->options.degree > MAX_RATED_DEGREE || a->dim > 3)
    return BAD_INPUT("the degree may be at most %d, and the dimension 3", MAX_RATED_DEGREE);
  if (a->setting.count && !a->problem)
    return BAD_INPUT("--set needs --problem");
  if (a->problem)
    TRY(open_problem(pool, a, a->problem, NULL, &problem, error));
  TRY(NEW(pool, rate, a->rate.count));
  for (int k = 0; k < a->rate.count; k++)
    TRY(read_rate(pool, a->rate.item[k], &rate[k], error));
  *gate = (Gate){.problem = problem,
                 .rate = rate,
                 .rates = a->rate.count,
                 .degree = a->options.degree,
                 .dim = a->dim,
                 .tolerance = a->tolerance < 0 ? RATE_TOLERANCE : a->tolerance};
  return NVFEM_OK;
}

static void print_verdicts(FILE *out, const Verdicts *all) {
  for (int k = 0; k < all->notes; k++)
    fprintf(out, "note  %s\n", all->note[k]);
  for (int k = 0; k < all->count; k++) {
    const Verdict *verdict = &all->item[k];
    fprintf(out, "%s  %s: %s\n", verdict->passed ? "pass" : "FAIL", verdict->name, verdict->text);
  }
}

Status command_check(Pool *pool, const Arguments *a, Error *error) {
  const char *path = a->operand.item[0];
  Gate gate;
  SeriesList list = {0};
  Verdicts all;
  TRY(make_gate(pool, a, &gate, error));
  TRY(protect_input(a, path, error));
  TRY(check_outputs(a, error));
  TRY(series_read(pool, path, a->columns, &list, error));
  TRY(gate_judge(pool, &gate, &list, path, &all, error));
  print_verdicts(screen(a), &all);
  TRY(stream_check(stdout, "standard output", error));
  if (a->file[JUNIT])
    TRY(verdicts_write(&all, path, a->file[JUNIT], error));
  if (all.failed > 0)
    return FAILED("%s: %d of %d checks failed", path, all.failed, all.count);
  return NVFEM_OK;
}
