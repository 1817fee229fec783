/* Tests 1 and 2 with P3 and P4. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const char *const problems[] = {"test1", "test2"};
  for (int k = 0; k < COUNT(problems); k++)
    for (int p = 3; p <= 4; p++)
      TRY(converge(e, (Run){problems[k], .last_n = 64, .options = {p, .n = 8}}, error));
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("degrees", experiment, argc, argv);
}
