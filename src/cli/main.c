/* The nvfem command. */
#include "cli/commands.h"

#include "base/process.h"

static Status list(Pool *pool, const Arguments *a, Error *error) {
  static const char *const KIND[] = {"linear", "quasilinear", "nonlinear"};
  for (const CatalogueEntry *entry = CATALOGUE; entry->name; entry++) {
    Problem *p;
    TRY(open_problem(pool, a, entry->name, &p, error));
    printf("%-18s %s\n%18s %d-D, %s. %s\n%18s Rates in L2, H1 and H2:", entry->name, p->title, "",
           p->dim ? p->dim : 2, KIND[p->kind], p->source, "");
    for (int degree = 1; degree <= 3; degree++)
      printf(" P%d %.3g, %.3g, %.3g%s", degree, p->rate[L2][degree], p->rate[H1][degree],
             p->rate[H2][degree], degree < 3 ? ";" : "\n");
  }
  return NVFEM_OK;
}

static Status run(int argc, char **argv, Error *error) {
  static Command *const COMMAND[] = {
      [SOLVE] = command_study, [CONVERGE] = command_study, [COMPARE] = command_compare,
      [CHECK] = command_check, [EXPORT] = command_export,  [LIST] = list};
  SCOPED Pool pool = {0};
  Arguments arguments;
  TRY(arguments_parse(&pool, argc, argv, &arguments, error));
  if (arguments.action == HELP)
    arguments_help();
  else if (arguments.action == VERSION)
    puts("nvfem " NVFEM_VERSION);
  else
    TRY(COMMAND[arguments.action](&pool, &arguments, error));
  return stream_check(stdout, "standard output", error);
}

int main(int argc, char **argv) {
  Error error;
  process_tune(argv);
  const Status status = run(argc, argv, &error);
  if (status)
    fprintf(stderr, "nvfem: %s\n", error.message);
  return exit_status(status);
}
