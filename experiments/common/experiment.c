#include "common/experiment.h"

#include "base/process.h"

static Status perform(const char *name, Status (*body)(Experiment *, Error *),
                      const char *directory, Error *error) {
  SCOPED Pool pool = {0};
  Experiment experiment = {.pool = &pool, .directory = directory};
  TRY(directory_create(directory, error));
  TRY(convergence_table(&pool, 0, &experiment.table, error));
  TRY(body(&experiment, error));
  return experiment.table.rows ? save(&experiment, &experiment.table, name, error) : NVFEM_OK;
}

int experiment_main(const char *name, Status (*body)(Experiment *, Error *), int argc,
                    char **argv) {
  if (argc > 2 || (argc == 2 && argv[1][0] == '-')) {
    fprintf(stderr, "usage: %s [DIRECTORY]\nWrites %s.csv there (default: results).\n", name, name);
    return 2;
  }
  Error error;
  process_tune(argv);
  const Status status = perform(name, body, argc == 2 ? argv[1] : "results", &error);
  if (status)
    fprintf(stderr, "%s: %s\n", name, error.message);
  return exit_status(status);
}

static void show_progress(const Result *r, const nvfem_level *level, void *context) {
  (void)context;
  if (level->seconds > 0.2)
    fprintf(stderr, "  %s, %s, P%d, n = %d: %.1f s\n", r->problem, r->method, r->degree, level->n,
            level->seconds);
}

Status run_study(Pool *pool, Run run, Result **result, Error *error) {
  Problem *problem;
  TRY(problem_open(pool, run.problem, &run.setting, run.setting != NULL, &problem, error));
  while (run.options.n << run.options.levels <= run.last_n)
    run.options.levels++;
  const Study study = {.problem = problem,
                       .options = run.options,
                       .stop = run.stop,
                       .listener = {.hear = show_progress}};
  TRY(study_run(pool, &study, result, error));
  if (run.label)
    (*result)->problem = run.label;
  return NVFEM_OK;
}

Status converge(Experiment *experiment, Run run, Error *error) {
  SCOPED Pool work = {0};
  Result *result;
  TRY(run_study(&work, run, &result, error));
  return convergence_add(&experiment->table, result, error);
}

Status converge_as_published(Experiment *e, const char *problem, int first_n, Error *error) {
  TRY(converge(e, (Run){problem, .last_n = 256, .options = {.degree = 1, .n = first_n}}, error));
  return converge(e, (Run){problem, .last_n = 128, .options = {.degree = 2, .n = first_n}}, error);
}

Status save(const Experiment *experiment, const Table *table, const char *name, Error *error) {
  char *path;
  TRY(pool_print(experiment->pool, &path, error, "%s/%s.csv", experiment->directory, name));
  return table_write(table, path, error);
}
