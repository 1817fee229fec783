/* Parts of the boundary that a mesh misses. Each facet has the condition of its centre, so a part
 * that is narrower than a facet may have none. */
#pragma once

#include "problem/equation.h"
#include "study/mark.h"

typedef struct {
  Marking cells;   /* those with a facet on which a part is missed */
  bool is_natural; /* the kind of the first such part, and a point of it */
  double x[3];
} Missed;

/* Finds the facets with a point whose stated condition neither they have, nor any that they touch.
 * It tries the points of sweep_boundary. */
Status find_missed(Pool *pool, Equation *equation, const Space *space, Missed *missed,
                   Error *error);
