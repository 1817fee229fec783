/* Conforming simplex meshes in 1 to 3 dimensions. */
#pragma once

#include "linalg/sparse.h"

typedef struct Mesh {
  int dim;
  Index vertices, cells;
  double *x;         /* vertices x dim */
  Index *cell;       /* cells x (dim + 1): vertices, in either orientation */
  uint8_t *boundary; /* cells: bit k is set if the facet opposite vertex k is on the boundary */
  Index n;           /* cells along a side of a box, else 0 */
  /* The mesh that this one refines, or NULL. Cell c lies in its cell c / 2^dim. */
  const struct Mesh *coarse;
  Index *parents; /* vertices x 2: each vertex is the midpoint of these two of `coarse` */
} Mesh;

typedef struct {
  double low[3], high[3];
} Box;

/* n^dim cubes, each cut into the dim! simplices round its main diagonal. For even n it is built by
 * refinement, so that it has a hierarchy. */
Status mesh_box(Pool *pool, int dim, Box box, Index n, Mesh **mesh, Error *error);

/* Cuts each cell into 2^dim. The result refers to `coarse`. */
Status mesh_refine(Pool *pool, const Mesh *coarse, Mesh **mesh, Error *error);

/* Vertex k of child b of a cell is the midpoint of the cell's vertices ends[k][0] <= ends[k][1]. */
void mesh_child(int dim, int b, int ends[4][2]);

static inline const double *mesh_corner(const Mesh *mesh, Index cell, int k) {
  return mesh->x + mesh->cell[cell * (mesh->dim + 1) + k] * mesh->dim;
}

typedef struct {
  double gradient[4][3]; /* of each barycentric coordinate */
  double det;            /* of the map from the reference cell; its sign is the orientation */
} Frame;

Frame mesh_frame(const Mesh *mesh, Index cell);

/* The diameter of a cell without its vertex `skipped`, or of all of it if that is -1. */
double mesh_diameter(const Mesh *mesh, Index cell, int skipped);

/* The largest cell diameter. */
double mesh_size(const Mesh *mesh);

/* Row c lists the cell across each facet of cell c, or c itself on the boundary, and then c. */
Status mesh_neighbours(Pool *pool, const Mesh *mesh, Sparse *neighbours, Error *error);
