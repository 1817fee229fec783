/* One call from a problem to its solution, for the tests of the methods. */
#pragma once

#include "study/study.h"
#include <string.h>

/* `problem` is a catalogue name, a path or, if it has an equals sign, the text of a file. */
static inline Status solved(Pool *pool, const char *problem, nvfem_options options, Result **result,
                            Error *error) {
  Problem *p;
  TRY(strchr(problem, '=') ? nvfem_problem_parse("test", problem, &p, error)
                           : nvfem_problem_load(problem, &p, error));
  const Status status = study_run(pool, &(Study){.problem = p, .options = options}, result, error);
  nvfem_problem_destroy(p);
  return status;
}

/* The message of the last warning with this code, or NULL. */
static inline const char *warning_of(const Result *result, const char *code) {
  const char *message = NULL;
  for (int k = 0; nvfem_result_warning(result, k); k++)
    if (strcmp(nvfem_result_warning(result, k)->code, code) == 0)
      message = nvfem_result_warning(result, k)->message;
  return message;
}
