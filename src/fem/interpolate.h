/* Formulas at the nodes of a space. */
#pragma once

#include "fem/sweep.h"

/* Sets values[i] to the field's first output at node i. It does so at all nodes if `only` is NULL,
 * and otherwise where only[i] is true. A node that lies in several groups takes the labels of one
 * of its cells and, if it is fixed, of one of its Dirichlet facets: the one with the highest.
 * A field that uses the normal gets a direction that points away from one of the node's cells. */
Status interpolate_field(const Space *space, const Field *field, const bool *only, double *values,
                         Error *error);
