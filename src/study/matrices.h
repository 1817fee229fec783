/* The meshes and matrices of a study, for a method in another language. */
#pragma once

#include "study/study.h"

/* Writes DIRECTORY/level0, level1, ..., as docs/compare.md describes. It solves nothing, and
 * replaces no file of a level until all of that level are complete. */
Status matrices_export(const Problem *problem, const nvfem_options *options, const char *directory,
                       Error *error);
