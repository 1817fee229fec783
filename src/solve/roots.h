/* Whether a root of a fully nonlinear equation is the one on its elliptic branch. */
#pragma once

#include "solve/linear.h"

/* Fails unless the task's solution, a root of the equation as stated, is on the elliptic branch. A
 * right solution of low degree has some points at which it is not elliptic, mostly at the boundary.
 * They are accepted if the error that they cause is of the size of the discretisation error. */
Status check_branch(const Task *task, Error *error);

/* Fails if the task's solution is farther from `guide`, which is on the elliptic branch, than its
 * discretisation error explains. */
Status check_near(const Task *task, const Solution *guide, Error *error);
