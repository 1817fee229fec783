/* Formulas of a symmetric matrix A, which is given by its entries a in the order of PAIR. */
#pragma once

#include "formula/graph.h"

/* The share of the product of its diagonal by which a minor may be off through rounding. */
static const double MINOR_SLACK = 1e-14;

Formula trace_of(Graph *g, const Formula *a, int dim);

/* v . A v, where v has the variables from `first` on. */
Formula quadratic_form(Graph *g, const Formula *a, int dim, int first);

/* The determinant, less `slack` times the product of the diagonal. */
Formula determinant_of(Graph *g, const Formula *a, int dim, double slack);

/* The least principal minor of A / trace A, each less `slack` times the product of its diagonal. It
 * is positive where A is definite, and otherwise 0 where A is semidefinite. */
Formula definiteness_of(Graph *g, const Formula *a, int dim, double slack);

/* (trace A)^2 / |A|^2 - (dim - 1), where the quotient counts as 0 if A has no trace. */
Formula cordes_of(Graph *g, const Formula *a, int dim);

/* |gamma|, where gamma = trace A / |A|^2 makes gamma A the multiple of A that is nearest to the
 * identity. It is 0 where A vanishes. For a semidefinite A it is at least 1 / |A|, and it is kept
 * so for any other. */
Formula gamma_of(Graph *g, const Formula *a, int dim);
