/* Problems with no Dirichlet part. Without a zeroth-order term such a problem floats: any constant
 * may be added to u, and there is a solution only if the data are compatible. So the system S u = f
 * gains an unknown and an equation:
 *
 *   S u + shift m = f,   the mean of u is given,   where m_i = (1, phi_i).
 *
 * That is the problem with f - shift in the place of f, and the shift measures how far the data
 * are from compatible. Where the equation has been rewritten, its `per_shift` takes the place of
 * the 1 in m. The mean is that of `exact`, or else 0. */
#pragma once

#include "solve/linear.h"

/* Whether the equation floats on this space. */
bool is_floating(const Equation *equation, const Space *space);

/* Sets d->volume and d->mean, for a space that has no fixed node. */
Status floating_prepare(Pool *pool, Equation *equation, Discretisation *d, Error *error);

/* Sets *level to the constant from which to start on such a space. That is the mean if the problem
 * floats, and 0 if it is linear. Otherwise it is at least 1 in size, since at 0 a term such as u^3
 * has no slope to fix the level of u, and near the constant at which the data balance. */
Status floating_start(const Task *task, double *level, Error *error);

/* Does the work of system_solve on such a space, and records the shift in the task's solution. It
 * changes the system. If the problem does not float but this linear step does, the step keeps the
 * mean of the iterate. */
Status floating_solve(const Task *task, const Linear *linear, const System *system,
                      const Goal *goal, double *u, Progress *progress, Error *error);
