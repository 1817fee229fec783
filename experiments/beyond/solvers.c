/* GMRES steps on Test 1: the paper's solver against the default. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const char *const solvers[] = {"block-gmres", "multigrid"};
  for (int k = 0; k < COUNT(solvers); k++) {
    const Run run = {.problem = "test1",
                     .label = solvers[k],
                     .last_n = 32,
                     .options = {.n = 4, .solver = solvers[k]}};
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("solvers", experiment, argc, argv);
}
