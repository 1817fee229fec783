/* usage: check [DIRECTORY [REFERENCE]]. Runs REFERENCE/checks.csv on the results in DIRECTORY, and
 * gives each claim of REFERENCE/claims.csv its verdict, on the screen and in verdicts.csv. */
#include "common/experiment.h"
#include "common/reference.h"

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

static Status read_reference(Pool *pool, const char *folder, const char *name, Table *table,
                             Error *error) {
  char *path;
  TRY(pool_print(pool, &path, error, "%s/%s.csv", folder, name));
  return table_read(pool, path, table, error);
}

static Status check_claims(const Experiment *e, const char *reference, Error *error) {
  Table claims, checks, verdicts;
  int ran = 0, failed = 0;
  TRY(read_reference(e->pool, reference, "claims", &claims, error));
  TRY(read_reference(e->pool, reference, "checks", &checks, error));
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
  TRY(directory_create(e->directory, error));
  TRY(save(e, &verdicts, "verdicts", error));
  return failed ? FAILED("the results do not agree with %s/", reference) : NVFEM_OK;
}

int main(int argc, char **argv) {
  if (argc > 3 || (argc > 1 && argv[1][0] == '-')) {
    fputs("usage: check [DIRECTORY [REFERENCE]]\nThe defaults are results and reference.\n",
          stderr);
    return 2;
  }
  SCOPED Pool pool = {0};
  Error error;
  const Experiment results = {.pool = &pool, .directory = argc > 1 ? argv[1] : "results"};
  const Status status = check_claims(&results, argc > 2 ? argv[2] : "reference", &error);
  if (status)
    fprintf(stderr, "check: %s\n", error.message);
  return exit_status(status);
}
