/* Writes a study in the formats that other programs read. */
#pragma once

#include "io/vtu.h"
#include "study/study.h"

/* Writes the convergence table as CSV. The caller checks the stream for errors. */
Status result_print_csv(const Result *result, FILE *stream, Error *error);

enum { MAX_VTU_ARRAYS = 4 };

/* Lists *count arrays, in `pool`: the finest solution, its Hessian, and its error and the estimate
 * on each cell if those are known. */
Status result_vtu_data(Pool *pool, const Result *result, VtuData data[MAX_VTU_ARRAYS], int *count,
                       Error *error);

/* Writes those as VTU. The caller checks the stream for errors. */
Status result_print_vtu(const Result *result, FILE *stream, Error *error);

/* Writes the meshes and matrices to DIRECTORY/level0, level1, ..., as docs/compare.md describes. It
 * solves nothing, and adds the files to `outputs`, which the caller commits.
 * *result, which `pool` owns, gets the warnings about the problem and its mesh. */
Status matrices_export(Pool *pool, const Problem *problem, const nvfem_options *options,
                       const char *directory, Outputs *outputs, Result **result, Error *error);
