/* Times one solve, from meshing to the error norms, and prints one CSV row:
 *   dofs,l2_error,iterations,seconds,mesh,space,assembly,solver,errors,bytes_per_dof
 * usage: measure PROBLEM DEGREE N|MESH */
#include "study/study.h"

#include "base/process.h"
#include <omp.h>
#include <stdlib.h>
#include <sys/resource.h>

static Status measure(char **argv, Error *error) {
  nvfem_options options = {.degree = (int)strtol(argv[2], NULL, 10)};
  if (has_extension(argv[3], ".msh"))
    options.mesh = argv[3];
  else
    options.n = (int)strtol(argv[3], NULL, 10);
  const double start = omp_get_wtime();
  Problem *problem;
  Result *r;
  TRY(nvfem_problem_load(argv[1], &problem, error));
  const Status status = nvfem_solve(problem, &options, &r, error);
  nvfem_problem_destroy(problem);
  TRY(status);
  const double total = omp_get_wtime() - start;
  const nvfem_level *level = &r->level[0];
  const Solution *s = &r->solution;
  struct rusage usage;
  getrusage(RUSAGE_SELF, &usage);
  printf("%d,%.5e,%d,%.3f,%.3f,%.3f,%.3f,%.3f,%.3f,%.0f\n", level->dofs, level->l2_error,
         level->iterations, total,
         level->seconds - s->space_seconds - s->assembly_seconds - s->solver_seconds,
         s->space_seconds, s->assembly_seconds, s->solver_seconds, total - level->seconds,
         1024.0 * (double)usage.ru_maxrss / level->dofs);
  nvfem_result_destroy(r);
  return NVFEM_OK;
}

int main(int argc, char **argv) {
  Error error = {"usage: measure PROBLEM DEGREE N|MESH"};
  process_tune(argv);
  const Status status = argc == 4 ? measure(argv, &error) : NVFEM_BAD_INPUT;
  if (status)
    fprintf(stderr, "%s\n", error.message);
  return exit_status(status);
}
