/* Consistent against lumped mass, with P1. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const char *const problems[] = {"test1", "test2", "test3"};
  for (int k = 0; k < COUNT(problems); k++) {
    Run run = {.problem = problems[k], .last_n = 128, .options = {.n = 16}};
    TRY(converge(e, run, error));
    run.options.method = "nvfem-lumped";
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("lumping", experiment, argc, argv);
}
