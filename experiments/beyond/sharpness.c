/* FEM against NVFEM as Test 2's coefficient steepens, with two quadrature rules. */
#include "common/experiment.h"

#include <string.h>

static Status experiment(Experiment *e, Error *error) {
  static const char *const methods[] = {"fem", "nvfem"};
  static const char *const settings[] = {"K=1", "K=5", "K=50", "K=500", "K=5000", "K=50000"};
  for (int m = 0; m < COUNT(methods); m++)
    for (int quadrature = 4; quadrature <= 8; quadrature += 4)
      for (int k = 0; k < COUNT(settings); k++) {
        const char *value_of_k = settings[k] + strlen("K=");
        const Run run = {.problem = "test2",
                         .setting = settings[k],
                         .label = value_of_k,
                         .options = {.n = 127, .method = methods[m], .quadrature = quadrature}};
        TRY(converge(e, run, error));
      }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("sharpness", experiment, argc, argv);
}
