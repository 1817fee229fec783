/* The diffusion n . A n across the boundary, which weighs a natural condition.
 *
 * Where it vanishes like a power of the distance below 1, the condition is needed, but is weak: it
 * has little hold on the mesh. Where it vanishes faster, the condition is void: a solution with a
 * bounded gradient obeys the equation itself there, and nothing more can be asked of it. That fixes
 * u, unless the drift points outwards or all terms of the equation vanish. In those cases a
 * condition is needed, and it is lost. */
#pragma once

#include "problem/equation.h"

/* Returns the limit of n . A n from inside or, where the condition is weak, its value in the cell.
 */
Formula natural_weight(Equation *equation, const Linear *linear);

/* These return conditions on a point of the boundary. */
Formula natural_is_weak(Equation *equation);
Formula natural_is_void(Equation *equation);
Formula natural_is_lost(Equation *equation);
