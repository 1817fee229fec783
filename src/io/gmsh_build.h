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
} Listing;

/* Builds the mesh in `pool`, and reorders the listing as it does so. */
Status gmsh_build(Pool *pool, Listing *listing, Mesh *mesh, Error *error);
