/* The checks of a study, which add to result->warnings. docs/warnings.md describes each code.
 * Unless they say otherwise, they judge the level that was solved and measured last. */
#pragma once

#include "study/study.h"

/* The degree of the quadrature rule with which the checks sample formulas. */
enum { SURVEY_QUADRATURE = 4 };

/* "mesh": parts of the mesh from the file `path` touch or overlap, or it has hanging nodes. */
Status warn_about_mesh(Result *result, const Mesh *mesh, const char *path, Error *error);

/* "exact-f": `exact` does not satisfy the equation with the stated f. */
Status warn_about_f(Result *result, Error *error);

/* "exact-g": `exact` differs from the stated g at the boundary nodes. */
Status warn_about_g(Result *result, Error *error);

/* "obstacle": g violates an obstacle, so u does not attain it. */
Status warn_about_obstacle(Result *result, Error *error);

/* "natural": no facet has the natural condition, or the facets miss a part of the boundary.
 * "degenerate": the diffusion vanishes where a condition is needed. "exact-flux": `exact` does not
 * satisfy it with the stated flux. "incompatible": the problem floats, and its data allow no
 * solution. */
Status warn_about_natural(Result *result, Error *error);

/* "drift": the first-order term dominates on the cells. Otherwise "singular": the operator has an
 * eigenvalue near zero. */
Status warn_about_operator(Result *result, const Plan *plan, Error *error);

/* "corner": the method is of order 4, and the domain has a corner or an edge that is re-entrant, or
 * nearly so. */
Status warn_about_corner(Result *result, const Plan *plan, Error *error);

/* "kink": the method is a form of order 4 that takes g through `boundary_load`, and g has a kink
 * within a side of the domain. */
Status warn_about_kink(Result *result, const Plan *plan, Error *error);

/* Runs those of the checks above that judge a level. */
static inline Status warn_about_problem(Result *result, const Plan *plan, Error *error) {
  TRY(warn_about_f(result, error));
  TRY(warn_about_g(result, error));
  TRY(warn_about_obstacle(result, error));
  TRY(warn_about_natural(result, error));
  TRY(warn_about_corner(result, plan, error));
  TRY(warn_about_kink(result, plan, error));
  return warn_about_operator(result, plan, error);
}

/* "rounding" and "iteration": the error from that source may change a measured error by more than
 * 0.1 %. */
Status warn_about_accuracy(Result *result, const Plan *plan, Error *error);

/* "degree": P1 does not converge for this operator on bisected meshes. It is called before the
 * first solve on `mesh`. */
Status warn_about_degree(Result *result, const Mesh *mesh, Error *error);

/* "stretched": the first mesh of an adaptive study has cells that are too thin to bisect. */
Status warn_about_stretching(Result *result, const Mesh *mesh, Error *error);

/* "stalled": the estimate of an adaptive study has grown, or hardly fallen over its last levels. Or
 * the L2 error does not fall, and the last level has no other warning. It is called last. */
Status warn_about_stall(Result *result, Error *error);
