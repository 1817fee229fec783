/* Every function of nvfem.h. These check their arguments, and leave the work to the engine. */
#include "nvfem.h"

#include "fem/sample.h"
#include "study/export.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(NVFEM_MAX_CELL_NODES == (int)MAX_LOCAL, "nvfem.h gives the most nodes of a cell");

/* Callers allocate these structs, so a program built for one size must not meet a library with
 * another. Raise SOVERSION in src/install.mk when one of them grows. */
_Static_assert(sizeof(void *) != 8 || (sizeof(nvfem_options) == 144 && sizeof(nvfem_form) == 64 &&
                                       sizeof(nvfem_error) == 2048),
               "the size of a public struct has changed");

/* Gives the message of a failure to the caller, if that wants it, and returns the status. */
static Status hand_over(Status status, const Error *error, nvfem_error *callers) {
  if (status != NVFEM_OK && callers)
    memcpy(callers->message, error->message, strlen(error->message) + 1);
  return status;
}

/* Refuses a call of `function` with a NULL among its arguments. */
static Status refuse_null(const char *function, nvfem_error *callers) {
  Error own, *error = &own;
  return hand_over(BAD_INPUT("%s: an argument is NULL", function), error, callers);
}

nvfem_status nvfem_problem_load(const char *name, nvfem_problem **problem, nvfem_error *error) {
  if (problem)
    *problem = NULL;
  if (!name || !problem)
    return refuse_null(__func__, error);
  Error own = {0};
  return hand_over(problem_load(name, NULL, 0, problem, &own), &own, error);
}

nvfem_status nvfem_problem_parse(const char *name, const char *text, nvfem_problem **problem,
                                 nvfem_error *error) {
  if (problem)
    *problem = NULL;
  if (!name || !text || !problem)
    return refuse_null(__func__, error);
  const Bytes bytes = {.name = name, .data = text, .size = strlen(text)};
  Error own = {0};
  return hand_over(problem_parse(bytes, NULL, 0, problem, &own), &own, error);
}

nvfem_status nvfem_problem_set(nvfem_problem *problem, const char *setting, nvfem_error *error) {
  if (!problem || !setting)
    return refuse_null(__func__, error);
  Error own = {0};
  return hand_over(problem_set(problem, setting, &own), &own, error);
}

void nvfem_problem_destroy(nvfem_problem *problem) {
  problem_destroy(problem);
}

/* Sets *result to a new result of the study, unless that fails. */
static Status new_result(const Study *study, Result **result, Error *error) {
  Result *made = calloc(1, sizeof *made);
  if (!made)
    return OUT_OF_MEMORY("cannot allocate the result");
  const Status status = study_fill(study, made, error);
  if (status == NVFEM_OK)
    *result = made;
  else
    nvfem_result_destroy(made);
  return status;
}

/* Runs a study, whose options are yet to be set, for the entry point `function`. */
static Status run_study(const char *function, Study study, const nvfem_options *options,
                        Result **result, nvfem_error *error) {
  if (result)
    *result = NULL;
  if (!study.problem || !result)
    return refuse_null(function, error);
  if (options)
    study.options = *options;
  Error own = {0};
  return hand_over(new_result(&study, result, &own), &own, error);
}

nvfem_status nvfem_solve(const nvfem_problem *problem, const nvfem_options *options,
                         nvfem_result **result, nvfem_error *error) {
  return run_study(__func__, (Study){.problem = problem}, options, result, error);
}

nvfem_status nvfem_adapt(const nvfem_problem *problem, const nvfem_options *options,
                         nvfem_result **result, nvfem_error *error) {
  const Study study = {.problem = problem, .adaptive = true};
  return run_study(__func__, study, options, result, error);
}

const nvfem_level *nvfem_result_level(const nvfem_result *result, int level) {
  if (!result || level < 0 || level >= result->levels)
    return NULL;
  return &result->level[level];
}

double nvfem_result_value(const nvfem_result *result, nvfem_index node, double x[3]) {
  const bool exists = result && node >= 0 && node < result->solution.space.dofs;
  if (x)
    x[0] = x[1] = x[2] = exists ? 0 : NAN;
  if (!exists)
    return NAN;
  const Space *space = &result->solution.space;
  if (x)
    memcpy(x, space->lattice.x + node * space->dim, (size_t)space->dim * sizeof *x);
  return result->solution.u[node];
}

int nvfem_result_cell(const nvfem_result *result, nvfem_index cell,
                      nvfem_index nodes[NVFEM_MAX_CELL_NODES]) {
  if (!result || !nodes || cell < 0 || cell >= result->solution.space.mesh->cells)
    return 0;
  const Space *space = &result->solution.space;
  memcpy(nodes, space->lattice.cell + cell * space->local, (size_t)space->local * sizeof *nodes);
  return space->local;
}

double nvfem_result_estimate(const nvfem_result *result, nvfem_index cell) {
  if (!result || !result->indicator || cell < 0 || cell >= result->solution.space.mesh->cells)
    return NAN;
  return result->indicator[cell];
}

double nvfem_result_probe(const nvfem_result *result, const double *x) {
  if (!result || !x)
    return NAN;
  return sample_point(&result->solution.space, result->solution.u, x);
}

const nvfem_warning *nvfem_result_warning(const nvfem_result *result, int index) {
  if (!result || index < 0 || index >= result->warnings.count)
    return NULL;
  return &result->warnings.item[index];
}

/* Writes a result to `path` through a temporary file, in the format of `print`. */
static Status write_result(const Result *result, const char *path,
                           Status print(const Result *, FILE *, Error *), Error *error) {
  SCOPED Pool work = {0};
  Output *output;
  TRY(output_open(&work, path, &output, error));
  TRY(print(result, output->stream, error));
  return output_commit(output, error);
}

nvfem_status nvfem_result_write_csv(const nvfem_result *result, const char *path,
                                    nvfem_error *error) {
  if (!result || !path)
    return refuse_null(__func__, error);
  Error own = {0};
  return hand_over(write_result(result, path, result_print_csv, &own), &own, error);
}

nvfem_status nvfem_result_write_vtu(const nvfem_result *result, const char *path,
                                    nvfem_error *error) {
  if (!result || !path)
    return refuse_null(__func__, error);
  Error own = {0};
  return hand_over(write_result(result, path, result_print_vtu, &own), &own, error);
}

void nvfem_result_destroy(nvfem_result *result) {
  if (result)
    pool_free(&result->pool);
  free(result);
}
