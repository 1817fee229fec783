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
  const Status status = study_run(pool, p, &options, (StopRule){0}, (Listener){0}, result, error);
  nvfem_problem_destroy(p);
  return status;
}
