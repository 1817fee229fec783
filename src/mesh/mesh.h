/* Conforming simplex meshes in 1 to 3 dimensions. */
#pragma once

#include "linalg/sparse.h"
#include <math.h>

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

static inline double length_of(const double v[3]) {
  return sqrt(v[0] * v[0] + v[1] * v[1] + v[2] * v[2]);
}

/* The least height of the cell that has this frame. */
double frame_height(const Frame *frame);

/* Sets the barycentric coordinates of the point x in a cell, and returns the least of them. That is
 * negative if the point lies outside. */
double mesh_barycentric(const Mesh *mesh, Index cell, const Frame *frame, const double *x,
                        double barycentric[4]);

/* How far outside a cell a point may be, relative to its size, for rounding to leave no gaps. */
static const double CELL_SLACK = 1e-9;

/* Returns a cell that holds the point x and sets its barycentric coordinates there, or returns -1
 * if it is outside the mesh. It searches all cells of the coarsest mesh. */
Index mesh_locate(const Mesh *mesh, const double *x, double barycentric[4]);

/* The smallest box that holds a cell, and the one that holds the mesh. */
Box mesh_cell_bounds(const Mesh *mesh, Index cell);
Box mesh_bounds(const Mesh *mesh);

/* Enlarges the box to hold the point x. */
static inline void box_include(Box *box, int dim, const double *x) {
  for (int a = 0; a < dim; a++) {
    box->low[a] = MIN(box->low[a], x[a]);
    box->high[a] = MAX(box->high[a], x[a]);
  }
}

/* The box that holds just the point x. Its bounds past the dimension are 0. */
static inline Box box_at(int dim, const double *x) {
  Box box = {{0}, {0}};
  for (int a = 0; a < dim; a++)
    box.low[a] = box.high[a] = x[a];
  return box;
}

static inline double box_diagonal(const Box *box) {
  const double *low = box->low, *high = box->high;
  return length_of((double[]){high[0] - low[0], high[1] - low[1], high[2] - low[2]});
}

/* Writes a point as "(0.5, -1)", and returns `text`. */
const char *point_text(int dim, const double *x, char text[80]);

/* The diameter of a cell without its vertex `skipped`, or of all of it if that is -1. */
double mesh_diameter(const Mesh *mesh, Index cell, int skipped);

/* The largest cell diameter. */
double mesh_size(const Mesh *mesh);

/* Row c lists the cell across each facet of cell c, or c itself on the boundary, and then c. */
Status mesh_neighbours(Pool *pool, const Mesh *mesh, Sparse *neighbours, Error *error);
