/* Test 4 with P2, iterated to convergence and stopped by the paper's rule. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  Run run = {.problem = "test4", .label = "1e-9", .last_n = 64, .options = {.degree = 2, .n = 16}};
  TRY(converge(e, run, error));
  run.label = "h^2";
  run.stop = STOP_AT_H_SQUARED;
  return converge(e, run, error);
}

int main(int argc, char **argv) {
  return experiment_main("stopping", experiment, argc, argv);
}
