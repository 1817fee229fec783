/* The fully nonlinear equations of the catalogue, by Newton's method. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  static const struct {
    const char *problem;
    int degree, first_n, last_n;
  } studies[] = {{"monge-ampere", 1, 8, 256},   {"monge-ampere", 2, 8, 256},
                 {"gauss-curvature", 1, 8, 64}, {"gauss-curvature", 2, 8, 64},
                 {"pucci", 1, 8, 64},           {"pucci", 2, 8, 64},
                 {"bellman", 1, 8, 64},         {"bellman", 2, 8, 64},
                 {"monge-ampere-3d", 1, 4, 16}, {"monge-ampere-3d", 2, 2, 8}};
  for (int k = 0; k < COUNT(studies); k++) {
    const Run run = {.problem = studies[k].problem,
                     .last_n = studies[k].last_n,
                     .options = {.degree = studies[k].degree, .n = studies[k].first_n}};
    TRY(converge(e, run, error));
  }
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  return experiment_main("nonlinear", experiment, argc, argv);
}
