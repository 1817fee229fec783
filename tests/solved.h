/* One call from a problem to its solution, for the tests of the methods. */
#pragma once

#include "harness.h"
#include "study/study.h"
#include <string.h>

/* `problem` is a catalogue name, a path or, if it has an equals sign, the text of a file. */
static inline Status studied(Pool *pool, const char *problem, Study study, Result **result,
                             Error *error) {
  Problem *p;
  TRY(strchr(problem, '=') ? nvfem_problem_parse("test", problem, &p, PUBLIC_ERROR)
                           : nvfem_problem_load(problem, &p, PUBLIC_ERROR));
  study.problem = p;
  const Status status = study_run(pool, &study, result, error);
  nvfem_problem_destroy(p);
  return status;
}

/* The same, for a uniform study with these options. */
static inline Status solved(Pool *pool, const char *problem, nvfem_options options, Result **result,
                            Error *error) {
  return studied(pool, problem, (Study){.options = options}, result, error);
}

/* The same, for an adaptive study. */
static inline Status adapted(Pool *pool, const char *problem, nvfem_options options,
                             Result **result, Error *error) {
  return studied(pool, problem, (Study){.options = options, .adaptive = true}, result, error);
}

/* The message of the last warning with this code, or NULL. */
static inline const char *warning_of(const Result *result, const char *code) {
  const char *message = NULL;
  for (int k = 0; nvfem_result_warning(result, k); k++)
    if (strcmp(nvfem_result_warning(result, k)->code, code) == 0)
      message = nvfem_result_warning(result, k)->message;
  return message;
}
