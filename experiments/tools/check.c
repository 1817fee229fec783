/* usage: check [DIRECTORY [REFERENCE]]. Runs REFERENCE/checks.csv on the results in DIRECTORY, and
 * gives each claim of REFERENCE/claims.csv its verdict, on the screen and in verdicts.csv. */
#include "common/experiment.h"
#include "common/reference.h"

#include <string.h>

/* What the checks of one claim have shown. */
typedef struct {
  int ran, failed;
  char *ours; /* the values that the checks with a label saw */
} Evidence;

/* Appends "label 1.99" or "label 1.99 to 2.01" to *text. */
static Status append_values(Pool *pool, char **text, const char *label, const Outcome *o,
                            Error *error) {
  const char *separator = **text ? "; " : "";
  TRY(pool_print(pool, text, error, "%s%s%s %.4g", *text, separator, label, o->least));
  if (o->most != o->least)
    TRY(pool_print(pool, text, error, "%s to %.4g", *text, o->most));
  return NVFEM_OK;
}

/* Runs the checks of the claim `id`, and prints those that fail. */
static Status run_checks(const Experiment *e, const Table *checks, const char *id,
                         Evidence *evidence, Error *error) {
  *evidence = (Evidence){.ours = ""};
  for (Index k = 0; k < checks->rows; k++) {
    const char *claim, *label;
    TRY(table_text(checks, k, "claim", &claim, error));
    TRY(table_text(checks, k, "label", &label, error));
    if (strcmp(claim, id) != 0)
      continue;
    const Outcome outcome = check_run(checks, k, e->directory);
    evidence->ran++;
    if (!outcome.passed) {
      evidence->failed++;
      printf("FAILED %s: %s\n", id, outcome.why.message);
    } else if (*label) {
      TRY(append_values(e->pool, &evidence->ours, label, &outcome, error));
    }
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
    Evidence evidence;
    TRY(table_text(&claims, k, "id", &id, error));
    TRY(table_text(&claims, k, "claim", &claim, error));
    TRY(table_text(&claims, k, "printed", &printed, error));
    TRY(table_text(&claims, k, "verdict", &verdict, error));
    TRY(run_checks(e, &checks, id, &evidence, error));
    if (evidence.ran == 0)
      return BAD_INPUT("%s:%d: no check supports this claim", claims.name, claims.line[k]);
    ran += evidence.ran;
    failed += evidence.failed;
    if (evidence.failed > 0)
      verdict = "FAILED";
    printf("%-25s %-42s %s\n", verdict, claim, evidence.ours);
    if (*printed) /* A claim that the paper does not print is from our own studies. */
      TRY(table_add(&verdicts, error, "%s,%s,%s,%s", claim, printed, evidence.ours, verdict));
  }
  if (ran != checks.rows)
    return BAD_INPUT("%s: a check names no claim", checks.name);
  printf("checks: %d passed, %d failed\n", ran - failed, failed);
  TRY(directory_create(e->directory, error));
  TRY(save_table(e, &verdicts, "verdicts", error));
  if (failed > 0)
    return FAILED("the results do not agree with %s/", reference);
  return NVFEM_OK;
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
