/* Jumps of a formula of x that its form does not show, as that of x / abs(x). */
#pragma once

#include "formula/program.h"
#include "mesh/mesh.h"

/* Sets *jump to the size of a jump of f, or to 0 if none is found, and x to its place. It searches
 * the segments between the centres of neighbouring cells, so it misses a region that has none of
 * them. A steep layer counts only if it is thinner than 1e-12 times the domain. */
Status find_jump(const Mesh *mesh, Graph *graph, Formula f, double *jump, double x[3],
                 Error *error);
