/* The error of the finite element Hessian on Test 1. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  for (int degree = 1; degree <= 3; degree++) {
    const Run run = {.problem = "test1",
                     .last_n = 64,
                     .options = {.degree = degree, .n = 8, .hessian_error = true}};
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("hessian", experiment, argc, argv);
}
