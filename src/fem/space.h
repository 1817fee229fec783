/* The Lagrange spaces of a mesh. The standard one, V, is continuous and has its Dirichlet nodes
 * fixed. */
#pragma once

#include "linalg/prolongation.h"
#include "mesh/cell_map.h"

enum { BLOCK_CELLS = 1024, COLOURS = 64 };

typedef struct Space {
  const Mesh *mesh;
  int dim, degree, local; /* local: nodes in a cell */
  Index dofs;
  Lagrange basis;
  Lattice lattice; /* the nodes of curved cells are in their curved places */
  /* cells: the boundary facets that have a natural condition, as bits like those of Mesh.boundary.
   * The others are the Dirichlet facets. It is NULL if the problem states no such condition. */
  const uint8_t *natural;
  bool is_all_natural; /* no node is fixed */
  bool *fixed;         /* dofs: on a Dirichlet facet, or a held point */
  Sparse pattern;      /* dofs x dofs: the nodes that share a cell */
  /* Row c lists the blocks of BLOCK_CELLS cells that have colour c. Blocks of one colour share no
   * node, so threads add to them at once; the last colour takes the rest and runs serially. */
  Sparse colours;
  nvfem_space kind;
  /* For the other kinds: the standard space, and its node in the place of each of these dofs. */
  const struct Space *standard;
  Index *standard_node;
} Space;

/* Builds the standard space of a degree from 1 to MAX_DEGREE. It refers to the mesh, which must
 * outlive it. */
Status space_create(Pool *pool, const Mesh *mesh, int degree, Space *space, Error *error);

/* Turns the standard space into one of another kind. */
Status space_change_kind(Pool *pool, nvfem_space kind, Space *space, Error *error);

/* Returns the standard space with the mesh and the degree of any space. */
static inline const Space *standard_space(const Space *space) {
  return space->standard ? space->standard : space;
}

/* Makes these boundary facets natural, and frees those of their nodes that no other facet fixes. */
void space_set_natural(Space *space, const uint8_t *natural);

/* Returns the Dirichlet facets of a cell, with bit k for the one opposite vertex k. */
static inline unsigned space_dirichlet_facets(const Space *space, Index cell) {
  const unsigned natural = space->natural ? space->natural[cell] : 0;
  return space->mesh->boundary[cell] & ~natural;
}

/* Returns the label of the physical point at a node, if g holds there, and otherwise 0. */
Index space_point_label(const Space *space, Index node);

/* Builds the pattern that couples the nodes of each cell. Unless `neighbours` is NULL, it comes
 * from mesh_neighbours, and the nodes of adjacent cells are coupled too. */
Status space_pattern(Pool *pool, const Space *space, const Sparse *neighbours, Sparse *pattern,
                     Error *error);

/* Lists the levels for multigrid. They are this space, then the continuous one if it is
 * discontinuous, then P1 on the same mesh if the degree is higher, and then P1 on each coarser
 * mesh. Only free nodes take part. */
Status space_hierarchy(Pool *pool, const Space *space, Hierarchy *hierarchy, Error *error);

/* Takes `width` interleaved functions u of the space `from`, and sets v to their interpolants in
 * the space `to`. That has any degree, and either the same mesh or its refinement. */
void space_interpolate(const Space *from, const double *u, int width, const Space *to, double *v);

/* Does the work of space_interpolate where `to` is on the mesh that mesh_bisect has made from that
 * of `from`. The two must have one degree. */
void space_interpolate_bisected(const Space *from, const double *u, int width, const Space *to,
                                double *v);
