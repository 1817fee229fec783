/* What group(NAME) in a problem file means on a mesh. */
#pragma once

#include "base/groups.h"
#include "problem/problem.h"

/* Where a formula is evaluated. Inside, a name must be that of a group of cells. On the boundary it
 * is that of a group of facets or, if there is none, of cells, or else of points. But a group(NAME)
 * that is used inside keeps that meaning, so that a11 is the same in A and in beta. */
typedef enum { IN_CELLS, ON_BOUNDARY } Site;

/* The physical groups that a problem's names may refer to. */
typedef struct {
  const Problem *problem;
  const Groups *groups; /* NULL for a box */
  int dim;
} GroupScope;

/* Replaces each group(NAME) in *f, a formula of g or ABSENT, by a test of the label of the cell or
 * facet. The message for an unknown name lists the groups that there are. */
Status group_names_bind(const GroupScope *scope, Site site, Graph *g, Formula *f, Error *error);

/* Whether a name that only the keys of the boundary use stands for this group. */
bool group_name_means(const GroupScope *scope, const GroupName *name, const Group *group);

/* Marks the groups of points and facets that g names as held; `groups` are those of the scope. It
 * refuses a name that a key of the boundary uses and that would select nothing there. */
Status group_names_hold(const GroupScope *scope, Groups *groups, Error *error);
