/* The nonlinear problems of the catalogue that are rough, anisotropic or have controls. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const struct {
    const char *problem;
    int degree, last_n;
  } studies[] = {{"monge-ampere-unit", 2, 128},
                 {"monge-ampere-blowup", 1, 128},
                 {"monge-ampere-blowup", 2, 128},
                 {"monge-ampere-c1", 1, 128},
                 {"monge-ampere-c1", 2, 128},
                 {"monge-ampere-anisotropic", 1, 128},
                 {"monge-ampere-anisotropic", 2, 128},
                 {"rotations", 1, 64},
                 {"rotations", 2, 64},
                 {"obstacle", 1, 256},
                 {"obstacle", 2, 256}};
  for (int k = 0; k < COUNT(studies); k++) {
    const Run run = {.problem = studies[k].problem,
                     .last_n = studies[k].last_n,
                     .options = {.degree = studies[k].degree, .n = 16}};
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("rough", experiment, argc, argv);
}
