/* Test 4 with the right sign, the printed one, and the printed one with the right equation's f. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const char *const problems[] = {"test4", "test4-plus", "test4-mismatch"};
  for (int k = 0; k < COUNT(problems); k++) {
    const Run run = {.problem = problems[k], .last_n = 64, .options = {.n = 16}};
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("sign", experiment, argc, argv);
}
