/* Test 1 with P2, with the boundary values of its solution and with zero. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  Run run = {.problem = "test1", .label = "exact", .last_n = 256, .options = {.degree = 2, .n = 8}};
  TRY(converge(e, run, error));
  run.label = "zero";
  run.setting = "g=0";
  return converge(e, run, error);
}

int main(int argc, char **argv) {
  return experiment_main("boundary", experiment, argc, argv);
}
