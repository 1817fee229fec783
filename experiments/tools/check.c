/* Runs reference/checks.csv on the results, and gives each claim of reference/claims.csv its
 * verdict, on the screen and in verdicts.csv. */
#include "common/experiment.h"
#include "compare/reference.h"

#include <string.h>

/* Runs the checks of one claim. *ours gets the values seen by those that have a label. */
static Status judge(const Experiment *e, const Table *checks, const char *id, char **ours, int *ran,
                    int *failed, Error *error) {
  TRY(pool_print(e->pool, ours, error, "%s", ""));
  for (Index k = 0; k < checks->rows; k++) {
    const char *claim, *label;
    TRY(table_text(checks, k, "claim", &claim, error));
    TRY(table_text(checks, k, "label", &label, error));
    if (strcmp(claim, id) != 0)
      continue;
    const Outcome o = check_run(checks, k, e->directory);
    ++*ran;
    *failed += !o.passed;
    if (!o.passed)
      printf("FAILED %s: %s\n", id, o.why.message);
    if (!o.passed || !*label)
      continue;
    TRY(pool_print(e->pool, ours, error, "%s%s%s %.4g", *ours, **ours ? "; " : "", label, o.least));
    if (o.most != o.least)
      TRY(pool_print(e->pool, ours, error, "%s to %.4g", *ours, o.most));
  }
  return NVFEM_OK;
}

static Status experiment(Experiment *e, Error *error) {
  Table claims, checks, verdicts;
  int ran = 0, failed = 0;
  TRY(table_read(e->pool, "reference/claims.csv", &claims, error));
  TRY(table_read(e->pool, "reference/checks.csv", &checks, error));
  TRY(table_create(e->pool, "claim,printed,ours,verdict", &verdicts, error));
  for (Index k = 0; k < claims.rows; k++) {
    const char *id, *claim, *printed, *verdict;
    const int ran_before = ran, failed_before = failed;
    char *ours;
    TRY(table_text(&claims, k, "id", &id, error));
    TRY(table_text(&claims, k, "claim", &claim, error));
    TRY(table_text(&claims, k, "printed", &printed, error));
    TRY(table_text(&claims, k, "verdict", &verdict, error));
    TRY(judge(e, &checks, id, &ours, &ran, &failed, error));
    if (ran == ran_before)
      return BAD_INPUT("%s:%d: no check supports this claim", claims.name, claims.line[k]);
    verdict = failed > failed_before ? "FAILED" : verdict;
    printf("%-25s %-42s %s\n", verdict, claim, ours);
    if (*printed) /* the others are our own studies */
      TRY(table_add(&verdicts, error, "%s,%s,%s,%s", claim, printed, ours, verdict));
  }
  if (ran != checks.rows)
    return BAD_INPUT("%s: a check names no claim", checks.name);
  printf("checks: %d passed, %d failed\n", ran - failed, failed);
  TRY(save(e, &verdicts, "verdicts", error));
  return failed ? FAILED("the results do not agree with reference/") : NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("check", experiment, argc, argv);
}
