/* The last step of every assembly: scaling the rows, and imposing the boundary values. */
#pragma once

#include "linalg/system.h"

/* Multiplies each free row i of the system by weight[i], or by 1 if `weight` is NULL. Each fixed
 * row becomes a row of the identity, with f = 0. */
void system_weigh(const System *system, const double *weight);

/* Does the same with one weight for all rows, the reciprocal of the mean of |P_ii|. That takes out
 * the scale of the equation and keeps any symmetry. */
Status system_normalise(const System *system, Error *error);
