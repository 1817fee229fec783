/* Turns the nodes and elements that a file lists into a checked, well-ordered mesh. */
#pragma once

#include "mesh/mesh.h"

typedef struct {
  Index vertex[4]; /* 0 where there is none */
  int64_t tag;     /* for messages */
} Simplex;

typedef struct {
  const char *file; /* for messages */
  int dim;          /* 1, 2 or 3 */
  Index nodes, elements;
  double (*x)[3];   /* nodes; some may be unused */
  Simplex *element; /* elements; some may be repeated */
  Index *vertex_of; /* nodes: gmsh_build sets it to the vertex that each has become, or to -1 */
  Sparse cells_at;  /* vertices x cells, from gmsh_index */
} Listing;

/* Builds the mesh in `pool`, and reorders the listing as it does so. */
Status gmsh_build(Pool *pool, Listing *listing, Mesh *mesh, Error *error);

/* Prepares the listing, from which the mesh was built, for gmsh_find. */
Status gmsh_index(Pool *pool, Listing *listing, const Mesh *mesh, Error *error);

/* Finds the element of dimension `dim` whose corners are these nodes of the listing. Returns the
 * first cell past `after` that has it, or -1, and sets *facet to a vertex of that cell which it
 * lacks, or to WHOLE_CELL. */
Index gmsh_find(const Listing *listing, const Mesh *mesh, int dim, const Index *node, Index after,
                int *facet);
