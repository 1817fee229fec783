/* A problem in a given dimension, with all that follows from it by differentiation. */
#pragma once

#include "problem/problem.h"

/* A : D^2u + b . Du + c u = f. The coefficients may depend on an earlier iterate. */
typedef struct {
  Formula a[MAX_PAIRS], b[3], c, f;
  Formula cordes; /* (trace A)^2 / |A|^2 - (d - 1), of the problem and not of a weak form */
  bool must_be_elliptic;
} Linear;

/* What the quadrature points have shown of A. */
typedef struct {
  double cordes; /* the least value */
  bool definite; /* at all of them, with one sign */
} Ellipticity;

typedef struct {
  const char *file; /* for messages */
  int dim;
  Kind kind;
  bool degenerate;
  bool f_is_stated; /* by the file; otherwise it follows from `exact`, or is 0 */
  Graph graph;
  Formula g;
  Formula exact, initial, diffusivity; /* or ABSENT */
  Formula residual;                    /* the left-hand side minus f */
  Linear frozen;           /* the problem itself, or a step of the fixed point; not for NONLINEAR */
  Linear newton;           /* the equation of Newton's correction; not for LINEAR */
  Linear tangent;          /* the same, for the new iterate itself */
  Ellipticity ellipticity; /* of the last assembly */
} Equation;

/* Builds the equation of a problem on a mesh of this dimension, with its own copy of the formulas.
 */
Status equation_create(Pool *pool, const Problem *problem, int dim, Equation *equation,
                       Error *error);

/* The formula f, with `exact` and its derivatives in the place of u and its own. */
Formula at_exact(Graph *g, Formula f, Formula exact);

/* The trace of the symmetric matrix with the entries a. */
Formula trace_of(Graph *g, const Formula *a, int dim);
