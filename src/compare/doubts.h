/* Signs in a series that a degree or a dimension which had to be assumed is the wrong one. */
#pragma once

#include "compare/series.h"

/* Whether a series that is taken to have degree 1 may well have this higher one. */
bool may_have_degree(const Series *series, const Problem *problem, int degree);

/* Whether a series that is measured by a count may well be in this dimension. */
bool may_have_dim(const Series *series, int dim);
