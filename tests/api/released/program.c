/* A program of the release whose header lies beside it. It calls every function of that header,
 * and prints what it gets. Its structs lie on the heap, so that AddressSanitizer sees any read past
 * them. */
#include <nvfem.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static double stiffness(const nvfem_point *at, const nvfem_jet *u, const nvfem_jet *v) {
  (void)at;
  return -u->gradient[0] * v->gradient[0] - u->gradient[1] * v->gradient[1];
}

static double load(const nvfem_point *at, const nvfem_jet *v) {
  return at->f * v->value;
}

static double penalty(const nvfem_point *at, const nvfem_jet *u, const nvfem_jet *v) {
  return -1e3 / at->h * u->value * v->value;
}

static void count_line(const char *line, void *count) {
  *(int *)count += line != NULL;
}

static nvfem_error *error;

static void must(nvfem_status status) {
  if (status != NVFEM_OK) {
    fprintf(stderr, "%s\n", error->message);
    exit(1);
  }
}

static void print_and_destroy(nvfem_result *result) {
  const nvfem_level *level;
  const nvfem_warning *warning;
  nvfem_index nodes[NVFEM_MAX_CELL_NODES];
  for (int k = 0; (level = nvfem_result_level(result, k)); k++)
    printf("%d unknowns, L2 error %g, estimate %g\n", level->dofs, level->l2_error,
           level->estimate);
  for (int k = 0; (warning = nvfem_result_warning(result, k)); k++)
    printf("warning %s on level %d\n", warning->code, warning->level);
  printf("%d %g %g %g\n", nvfem_result_cell(result, 0, nodes), nvfem_result_value(result, 5, NULL),
         nvfem_result_estimate(result, 0), nvfem_result_probe(result, (double[]){0.1, 0.2}));
  must(nvfem_result_write_csv(result, "result.csv", error));
  must(nvfem_result_write_vtu(result, "result.vtu", error));
  nvfem_result_destroy(result);
}

int main(void) {
  nvfem_options *options = malloc(sizeof *options);
  nvfem_form *form = malloc(sizeof *form);
  nvfem_problem *problem;
  nvfem_result *result;
  int lines = 0;
  error = malloc(sizeof *error);
  if (!options || !form || !error)
    abort();

  must(nvfem_problem_parse("poisson", "f = 1", &problem, error));
  must(nvfem_problem_set(problem, "g = x", error));
  *form = (nvfem_form){.name = "penalty",
                       .cell = stiffness,
                       .load = load,
                       .space = NVFEM_CONTINUOUS_WEAK,
                       .boundary = penalty,
                       .boundary_load = penalty};
  *options = (nvfem_options){.form = form, .n = 4, .n_yz = {6}, .levels = 2};
  must(nvfem_solve(problem, options, &result, error));
  print_and_destroy(result);
  must(nvfem_solve(problem, NULL, &result, error));
  print_and_destroy(result);
  nvfem_problem_destroy(problem);

  must(nvfem_problem_load("singular", &problem, error));
  *options = (nvfem_options){.degree = 2,
                             .n = 4,
                             .verbose = count_line,
                             .verbose_context = &lines,
                             .norm = "h1",
                             .max_dofs = 300,
                             .target = 1e-9,
                             .theta = 0.8};
  must(nvfem_adapt(problem, options, &result, error));
  print_and_destroy(result);
  options->theta = 2;
  const bool refuses = nvfem_adapt(problem, options, &result, error) == NVFEM_BAD_INPUT &&
                       strstr(error->message, "theta");
  nvfem_problem_destroy(problem);
  free(options);
  free(form);
  free(error);
  return refuses && lines > 0 ? 0 : 1;
}
