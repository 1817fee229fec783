/* The coefficient a22 of Tests 1 and 2 on a grid, for their surface plots. */
#include "common/experiment.h"

/* Adds a row for each point of a uniform grid on [-1, 1]^2, with the a22 of a problem there. */
static Status sample(Pool *pool, const char *name, Table *table, Error *error) {
  enum { STEPS = 100 };
  Problem *problem;
  TRY(problem_open(pool, name, NULL, 0, &problem, error));
  for (int i = 0; i <= STEPS; i++)
    for (int j = 0; j <= STEPS; j++) {
      const double at[VARIABLES] = {2.0 * i / STEPS - 1, 2.0 * j / STEPS - 1};
      double a22;
      TRY(formula_evaluate(&problem->graph, problem->a[pair_of(1, 1)], at, &a22, error));
      TRY(table_add(table, error, "%s,%.2f,%.2f,%.5f", name, at[0], at[1], a22));
    }
  return NVFEM_OK;
}

static Status experiment(Experiment *e, Error *error) {
  Table table;
  TRY(table_create(e->pool, "problem,x,y,a22", &table, error));
  TRY(sample(e->pool, "test1", &table, error));
  TRY(sample(e->pool, "test2", &table, error));
  return save_table(e, &table, "coefficients", error);
}

int main(int argc, char **argv) {
  return experiment_main("coefficients", experiment, argc, argv);
}
