/* The method in one and in three dimensions. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  for (int degree = 1; degree <= 3; degree++) {
    const Run run = {.problem = "line", .last_n = 64, .options = {.degree = degree, .n = 16}};
    TRY(converge(e, run, error));
  }
  for (int degree = 1; degree <= 2; degree++) {
    const Run run = {.problem = "cube", .last_n = 32, .options = {.degree = degree, .n = 4}};
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("dimensions", experiment, argc, argv);
}
