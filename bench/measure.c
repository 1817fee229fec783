/* Times one solve, from meshing to the error norms, and prints one CSV row:
 *   dofs,l2_error,iterations,seconds,mesh,space,assembly,solver,errors,bytes_per_dof
 * The phases are those of the last level. */
#include "study/study.h"

#include "base/process.h"
#include <omp.h>
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>

static const char USAGE[] =
    "usage: measure PROBLEM DEGREE DOMAIN [METHOD]\n"
    "DOMAIN is the n of the problem's box, a Gmsh file, refine=R for the problem's own mesh,\n"
    "or adapt=N for adaptive refinement up to N unknowns.\n";

static void print_row(const Result *r, double total) {
  const nvfem_level *level = &r->level[r->levels - 1];
  const Solution *s = &r->solution;
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  const double peak_bytes = 1024.0 * (double)usage.ru_maxrss; /* Linux gives it in KiB. */
  const double mesh_seconds =
      level->seconds - s->space_seconds - s->assembly_seconds - s->solver_seconds;
  const double error_seconds = total - level->seconds;
  printf("%d,%.5e,%d,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,%.0f\n", level->dofs, level->l2_error,
         level->iterations, total, mesh_seconds, s->space_seconds, s->assembly_seconds,
         s->solver_seconds, error_seconds, peak_bytes / level->dofs);
}

/* Returns the number that follows `prefix` in the text, or 0 if the text does not start so. */
static int number_after(const char *prefix, const char *text) {
  const size_t length = strlen(prefix);
  return strncmp(text, prefix, length) == 0 ? (int)strtol(text + length, NULL, 10) : 0;
}

static Status measure(const char *name, const char *degree, const char *domain, const char *method,
                      nvfem_error *error) {
  nvfem_options options = {.degree = number_after("", degree),
                           .method = method,
                           .refine = number_after("refine=", domain),
                           .max_dofs = number_after("adapt=", domain)};
  if (has_extension(domain, ".msh"))
    options.mesh = domain;
  else
    options.n = number_after("", domain);
  const double start = omp_get_wtime();
  Problem *problem;
  Result *r;
  TRY(nvfem_problem_load(name, &problem, error));
  const Status status = options.max_dofs ? nvfem_adapt(problem, &options, &r, error)
                                         : nvfem_solve(problem, &options, &r, error);
  nvfem_problem_destroy(problem);
  TRY(status);
  print_row(r, omp_get_wtime() - start);
  nvfem_result_destroy(r);
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  if (argc != 4 && argc != 5) {
    fputs(USAGE, stderr);
    return 2;
  }
  nvfem_error error;
  process_tune(argv);
  const Status status = measure(argv[1], argv[2], argv[3], argv[4], &error);
  if (status)
    fprintf(stderr, "%s\n", error.message);
  return exit_status(status);
}
