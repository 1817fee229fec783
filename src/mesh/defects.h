/* Finds where a mesh has boundary that its author did not mean. */
#pragma once

#include "mesh/mesh.h"

/* From the least to the most harmful. */
typedef enum {
  NO_DEFECT,
  PARTS_TOUCH,  /* cells meet along a facet, but do not share its vertices */
  HANGING_NODE, /* cells share a vertex and meet along a facet, but their facets differ */
  PARTS_OVERLAP
} DefectKind;

typedef struct {
  DefectKind kind; /* the worst that the mesh has */
  double x[3];     /* a place that has it */
  Index cells;     /* the number of cells that another cell's boundary facet touches or crosses */
} Defect;

/* In a sound mesh, a point within a boundary facet lies in no cell but the facet's own. This tests
 * a few points of each such facet, in a time that is nearly linear in the number of cells. */
Status mesh_find_defect(const Mesh *mesh, Defect *defect, Error *error);
