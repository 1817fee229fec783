/* The method in one and in three dimensions. */
#include "common/experiment.h"

static Status experiment(Experiment *e, Error *error) {
  for (int p = 1; p <= 3; p++)
    TRY(converge(e, (Run){"line", .last_n = 64, .options = {p, .n = 16}}, error));
  TRY(converge(e, (Run){"cube", .last_n = 32, .options = {.degree = 1, .n = 4}}, error));
  return converge(e, (Run){"cube", .last_n = 32, .options = {.degree = 2, .n = 4}}, error);
}

int main(int argc, char **argv) {
  return experiment_main("dimensions", experiment, argc, argv);
}
