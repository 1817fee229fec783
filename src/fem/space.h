/* The continuous Lagrange space V of a mesh. */
#pragma once

#include "linalg/multigrid.h"
#include "mesh/lattice.h"

enum { BLOCK_CELLS = 1024, COLOURS = 64 };

typedef struct {
  const Mesh *mesh;
  int dim, degree, local; /* local: nodes in a cell */
  Index dofs;
  Lattice lattice;
  bool *fixed;    /* dofs: on the boundary */
  Sparse pattern; /* dofs x dofs: the nodes that share a cell */
  /* Row c lists the blocks of BLOCK_CELLS cells that have colour c. Blocks of one colour share no
   * node, so threads add to them at once; the last colour takes the rest and runs serially. */
  Sparse colours;
} Space;

Status space_create(Pool *pool, const Mesh *mesh, int degree, Space *space, Error *error);

/* Couples the nodes of each cell and, given the mesh's `neighbours`, those of adjacent cells. */
Status space_pattern(Pool *pool, const Space *space, const Sparse *neighbours, Sparse *pattern,
                     Error *error);

/* From degree p to P1 and then down the meshes, on the interior nodes. */
Status space_hierarchy(Pool *pool, const Space *space, Hierarchy *hierarchy, Error *error);

/* The same `width` interleaved functions on the refined mesh, in a space of the same degree. */
void space_prolong(const Space *coarse, const double *u, int width, const Space *fine, double *v);
