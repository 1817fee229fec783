/* A study, for other programs. */
#pragma once

#include "study/study.h"

/* These write the convergence table, and the finest solution with its Hessian and its error. The
 * caller checks the stream for errors. */
Status result_print_csv(const Result *result, FILE *stream, Error *error);
Status result_print_vtu(const Result *result, FILE *stream, Error *error);

/* Writes the meshes and matrices to DIRECTORY/level0, level1, ..., as docs/compare.md describes. It
 * solves nothing, and replaces no file of a level until all of that level are complete.
 * *result, which `pool` owns, gets the warnings about the problem and its mesh. */
Status matrices_export(Pool *pool, const Problem *problem, const nvfem_options *options,
                       const char *directory, Result **result, Error *error);
