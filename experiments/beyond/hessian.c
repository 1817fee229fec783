/* The error of the finite element Hessian on Test 1. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  for (int p = 1; p <= 3; p++) {
    const Run run = {"test1", .last_n = 64, .options = {p, .n = 8, .hessian_error = true}};
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("hessian", experiment, argc, argv);
}
