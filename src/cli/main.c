/* The nvfem command. */
#include "cli/outputs.h"
#include "cli/report.h"

static Status list(Error *error) {
  static const char *const KIND[] = {"linear", "quasilinear", "nonlinear"};
  for (const CatalogueEntry *entry = CATALOGUE; entry->name; entry++) {
    Problem *p;
    TRY(nvfem_problem_parse(entry->name, entry->text, &p, error));
    printf("%-18s %s\n%18s %d-D, %s. %s\n", entry->name, p->title, "", p->dim ? p->dim : 2,
           KIND[p->kind], p->source);
    nvfem_problem_destroy(p);
  }
  return NVFEM_OK;
}

static Status study(Pool *pool, const Arguments *a, Error *error) {
  Problem *problem;
  Result *result;
  TRY(problem_open(pool, a->problem, a->setting, a->settings, &problem, error));
  if (a->options.hessian_error && problem->exact == ABSENT)
    return BAD_INPUT("%s: --hessian-error needs the key 'exact'", problem->file);
  TRY(outputs_check(a, problem, error));
  TRY(study_run(pool, problem, &a->options, (StopRule){0},
                (Listener){report_level, outputs_piped(a) ? stderr : stdout}, &result, error));
  if (a->action == CONVERGE && result->estimated)
    fprintf(stderr,
            "nvfem: no exact solution, so the rates are estimated from the change between "
            "successive levels%s\n",
            result->levels < 3 ? ", which takes --levels 3 or more" : "");
  TRY(stream_check(stdout, "standard output", error));
  return outputs_write(a, result, error);
}

static Status run(int argc, char **argv, Error *error) {
  SCOPED Pool pool = {0};
  Arguments arguments;
  TRY(arguments_parse(&pool, argc, argv, &arguments, error));
  if (arguments.action == HELP)
    arguments_help();
  else if (arguments.action == VERSION)
    puts("nvfem " NVFEM_VERSION);
  else
    TRY(arguments.action == LIST ? list(error) : study(&pool, &arguments, error));
  return stream_check(stdout, "standard output", error);
}

int main(int argc, char **argv) {
  Error error;
  const Status status = run(argc, argv, &error);
  if (status)
    fprintf(stderr, "nvfem: %s\n", error.message);
  return exit_status(status);
}
