/* Tests 1 and 2 with P3 and P4. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const char *const problems[] = {"test1", "test2"};
  for (int k = 0; k < COUNT(problems); k++)
    for (int degree = 3; degree <= 4; degree++) {
      const Run run = {.problem = problems[k], .last_n = 64, .options = {.degree = degree, .n = 8}};
      TRY(converge(e, run, error));
    }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("degrees", experiment, argc, argv);
}
