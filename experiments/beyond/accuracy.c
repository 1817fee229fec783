/* The default solver against a direct one, with and without a large constant in the solution. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const Run ways[] = {
      {.label = "direct", .setting = "exact=exp(x)*cos(y)", .options = {.solver = "lu"}},
      {.label = "default", .setting = "exact=exp(x)*cos(y)"},
      {.label = "offset", .setting = "exact=300 + exp(x)*cos(y)"}};
  static const int finest_n[MAX_DEGREE] = {128, 64, 32, 16};
  for (int degree = 1; degree <= MAX_DEGREE; degree++)
    for (int k = 0; k < COUNT(ways); k++) {
      Run run = ways[k];
      run.problem = "test1";
      run.last_n = finest_n[degree - 1];
      run.options.degree = degree;
      run.options.n = run.last_n / 4;
      TRY(converge(e, run, error));
    }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("accuracy", experiment, argc, argv);
}
