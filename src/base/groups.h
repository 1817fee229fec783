/* The physical groups of a mesh: named sets of its cells, its facets or its vertices. */
#pragma once

#include "base/error.h"

typedef struct {
  int dim;          /* of its elements */
  int number;       /* groups of different dimensions may have the same one */
  const char *name; /* "" if it has none */
  /* Its elements in the file. Of those, the loose ones are no part of any cell, and those inside
   * touch the boundary with no facet. */
  Index elements, loose, inside;
  bool is_held; /* g names it, and so holds on it even inside the domain */
} Group;

/* A cell, a facet or a vertex may be in several groups, so it carries a label that stands for a set
 * of them. Label 0 is the empty set. Any other is the set of an earlier label with one more group.
 */
typedef struct {
  Index earlier;
  Index group;   /* its place in Groups.group */
  bool is_inner; /* it is that of a facet between two cells */
} Label;

typedef struct {
  Index groups, labels;
  Group *group; /* groups, by dimension and then by number; then those with no elements */
  Label *label; /* labels */
} Groups;
