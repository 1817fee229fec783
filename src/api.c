/* Every function of nvfem.h. These check their arguments, and leave the work to the engine. */
#define nvfem_solve inline_solve /* the names are needed for the symbols of the older programs */
#define nvfem_adapt inline_adapt
#include "nvfem.h"
#undef nvfem_solve
#undef nvfem_adapt

#include "fem/sample.h"
#include "study/export.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>

_Static_assert(NVFEM_MAX_CELL_NODES == (int)MAX_LOCAL, "nvfem.h gives the most nodes of a cell");

/* The library is not told the size of an error, and an integrand steps through an array of jets. */
_Static_assert(sizeof(nvfem_error) == 2048 && sizeof(nvfem_jet) == 13 * sizeof(double),
               "a struct that can never grow has changed");

/* The sizes of the structs in the last release whose programs did not state them. */
#define SIZE_THROUGH(type, field) (offsetof(type, field) + sizeof(((type *)NULL)->field))
enum {
  OLDEST_OPTIONS = SIZE_THROUGH(nvfem_options, theta),
  OLDEST_FORM = SIZE_THROUGH(nvfem_form, boundary_load),
  OLDEST_LEVEL = SIZE_THROUGH(nvfem_level, f_shift)
};

const char *nvfem_version(void) {
  return NVFEM_VERSION;
}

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

/* Does the work of nvfem_problem_open for the entry point `function`. */
static Status open_problem(const char *function, const char *name, const char *text,
                           const char *const *settings, int count, Problem **problem,
                           nvfem_error *error) {
  if (problem)
    *problem = NULL;
  if (!name || !problem)
    return refuse_null(function, error);
  count = MAX(count, 0);
  for (int k = 0; k < count; k++)
    if (!settings || !settings[k])
      return refuse_null(function, error);
  Error own = {0};
  if (!text)
    return hand_over(problem_load(name, settings, count, problem, &own), &own, error);
  const Bytes bytes = {.name = name, .data = text, .size = strlen(text)};
  return hand_over(problem_parse(bytes, settings, count, problem, &own), &own, error);
}

nvfem_status nvfem_problem_load(const char *name, nvfem_problem **problem, nvfem_error *error) {
  return open_problem(__func__, name, NULL, NULL, 0, problem, error);
}

nvfem_status nvfem_problem_parse(const char *name, const char *text, nvfem_problem **problem,
                                 nvfem_error *error) {
  /* Here a NULL text is refused, as a NULL name is. */
  return open_problem(__func__, text ? name : NULL, text, NULL, 0, problem, error);
}

nvfem_status nvfem_problem_open(const char *name, const char *text, const char *const *settings,
                                int count, nvfem_problem **problem, nvfem_error *error) {
  return open_problem(__func__, name, text, settings, count, problem, error);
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

/* Refuses the size that a struct has in the calling program, unless some release up to this one may
 * have had it. */
static Status check_size(const char *name, size_t size, size_t oldest, size_t ours, Error *error) {
  if (size > ours)
    return BAD_INPUT("the program's %s is that of a later nvfem than this library, " NVFEM_VERSION,
                     name);
  return size < oldest ? BAD_INPUT("%zu bytes are too few for an %s", size, name) : NVFEM_OK;
}

/* Runs a study with the caller's options. The fields that the caller does not know stay 0. */
static Status run_study(Study study, const nvfem_options *options, size_t options_size,
                        size_t form_size, size_t level_size, Result **result, Error *error) {
  nvfem_form form = {0};
  TRY(check_size("nvfem_options", options_size, OLDEST_OPTIONS, sizeof study.options, error));
  TRY(check_size("nvfem_form", form_size, OLDEST_FORM, sizeof form, error));
  TRY(check_size("nvfem_level", level_size, OLDEST_LEVEL, sizeof(nvfem_level), error));
  if (options)
    memcpy(&study.options, options, options_size);
  if (study.options.form)
    study.options.form = memcpy(&form, study.options.form, form_size);
  return new_result(&study, result, error);
}

nvfem_status nvfem_study(const nvfem_problem *problem, bool adaptive, const nvfem_options *options,
                         size_t options_size, size_t form_size, size_t level_size,
                         nvfem_result **result, nvfem_error *error) {
  if (result)
    *result = NULL;
  if (!problem || !result)
    return refuse_null(adaptive ? "nvfem_adapt" : "nvfem_solve", error);
  const Study study = {.problem = problem, .adaptive = adaptive};
  Error own = {0};
  return hand_over(run_study(study, options, options_size, form_size, level_size, result, &own),
                   &own, error);
}

/* Programs that were compiled before there was nvfem_study call these two symbols. */
nvfem_status nvfem_solve(const nvfem_problem *problem, const nvfem_options *options,
                         nvfem_result **result, nvfem_error *error) {
  return nvfem_study(problem, false, options, OLDEST_OPTIONS, OLDEST_FORM, OLDEST_LEVEL, result,
                     error);
}

nvfem_status nvfem_adapt(const nvfem_problem *problem, const nvfem_options *options,
                         nvfem_result **result, nvfem_error *error) {
  return nvfem_study(problem, true, options, OLDEST_OPTIONS, OLDEST_FORM, OLDEST_LEVEL, result,
                     error);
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

int nvfem_result_arrays(const nvfem_result *result, double *values, double *x, nvfem_index *nodes,
                        double *estimates) {
  if (!result)
    return 0;
  const Space *space = &result->solution.space;
  for (Index node = 0; (values || x) && node < space->dofs; node++) {
    const double value = nvfem_result_value(result, node, x ? x + 3 * (size_t)node : NULL);
    if (values)
      values[node] = value;
  }
  if (nodes)
    memcpy(nodes, space->lattice.cell, (size_t)(space->mesh->cells * space->local) * sizeof *nodes);
  for (Index cell = 0; estimates && cell < space->mesh->cells; cell++)
    estimates[cell] = nvfem_result_estimate(result, cell);
  return space->dim;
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
