/* The fully nonlinear equations of the catalogue, by Newton's method. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const char *const plane[] = {"monge-ampere", "gauss-curvature", "pucci", "bellman"};
  for (int k = 0; k < COUNT(plane); k++)
    for (int p = 1; p <= 2; p++)
      TRY(converge(e, (Run){plane[k], .last_n = k ? 64 : 256, .options = {p, .n = 8}}, error));
  for (int p = 1; p <= 2; p++)
    TRY(converge(e, (Run){"monge-ampere-3d", .last_n = 16 / p, .options = {p, .n = 4 / p}}, error));
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("nonlinear", experiment, argc, argv);
}
