/* Conforming simplex meshes in 1 to 3 dimensions. */
#pragma once

#include "base/box.h"
#include "base/groups.h"
#include "linalg/sharing.h"

typedef struct Mesh {
  int dim;
  Index vertices, cells;
  double *x;         /* vertices x dim */
  Index *cell;       /* cells x (dim + 1): vertices, in either orientation */
  uint8_t *boundary; /* cells: bit k is set if the facet opposite vertex k is on the boundary */
  Index n;           /* cubes along the x axis of a box, else 0 */
  /* The cubes along each axis, if the mesh is a grid of them that is cut as in mesh_box, with its
   * vertices numbered along x first, then y, then z. Otherwise they are 0. */
  Index grid[3];

  struct Curves *curves; /* those of curves.h, or NULL if all cells are straight */

  /* These four are NULL unless the physical groups of a file were read. */
  Groups *groups;
  Index *cell_label;   /* cells */
  Index *facet_label;  /* cells x (dim + 1): of the facet opposite each vertex */
  Index *vertex_label; /* vertices; 0 in 1-D, where they are the facets */

  /* Of the vertices, if these cells are one process's part of a larger mesh; else NULL. `boundary`
   * is that of the whole. */
  const Sharing *sharing;

  struct Origin *origin; /* cells, if mesh_bisect has made this mesh; else NULL */

  /* The rest is NULL unless this mesh refines another uniformly. */
  const struct Mesh *coarse;
  Index *vertex_parents; /* vertices x 2: each vertex is the midpoint of these two of `coarse` */
  Index *parent;         /* cells: the cell of `coarse` that holds each, in ascending order */
  uint8_t *child;        /* cells: which child of its parent each is, as mesh_child numbers them */
} Mesh;

/* Returns the processes that hold the parts of the mesh. */
static inline const Team *mesh_team(const Mesh *mesh) {
  return sharing_team(mesh->sharing);
}

/* Returns the number of cells in all the parts. */
static inline Index mesh_total_cells(const Mesh *mesh) {
  return (Index)team_sum(mesh_team(mesh), mesh->cells);
}

/* Meshes a box with n[a] cubes along axis a, each cut into the dim! simplices around its main
 * diagonal. If all n[a] are even, the mesh is built by refinement, so that it has a hierarchy. */
Status mesh_grid(Pool *pool, int dim, Box box, const Index n[3], Mesh **mesh, Error *error);

/* The same, with n cubes along every axis. */
Status mesh_box(Pool *pool, int dim, Box box, Index n, Mesh **mesh, Error *error);

/* Describes cell `path` < dim! of the cube at[] in a grid of n[] cubes: its vertices, in the
 * numbers of the whole grid, and its facets on the boundary. Past the dimension, n is 1 and `at` is
 * 0. */
void grid_cell(int dim, const Index n[3], const Index at[3], int path, Index *vertex,
               uint8_t *boundary);

/* Sets the `dim` coordinates of a vertex of that grid. */
void grid_vertex(int dim, Box box, const Index n[3], Index vertex, double *x);

/* Cuts each cell into 2^dim children. The result refers to `coarse`, which must outlive it. */
Status mesh_refine(Pool *pool, const Mesh *coarse, Mesh **mesh, Error *error);

/* Finishes a uniform refinement, which has its dim, vertices, cells, x, cell, coarse,
 * vertex_parents and parent. This gives it its boundary, its groups and its curves. */
Status mesh_inherit(Pool *pool, Mesh *mesh, Error *error);

/* Reorders the vertices of each tetrahedron of a mesh from a file, so that mesh_refine cuts its
 * middle along the shortest of the three diagonals. That keeps the children plump, and so less
 * likely to turn inside out when they are curved. */
void mesh_shorten_diagonals(const Mesh *mesh);

/* Describes child b < 2^dim of a cell: its vertex k is the midpoint of the cell's vertices
 * ends[k][0] <= ends[k][1]. */
void mesh_child(int dim, int b, int ends[4][2]);

/* Returns the coordinates of vertex k of a cell. */
static inline const double *mesh_corner(const Mesh *mesh, Index cell, int k) {
  return mesh->x + mesh->cell[cell * (mesh->dim + 1) + k] * mesh->dim;
}

/* Whether the facet opposite vertex k of a cell is on the boundary. */
static inline bool mesh_on_boundary(const Mesh *mesh, Index cell, int k) {
  return mesh->boundary[cell] >> k & 1;
}

/* Makes the inner facets of the held groups part of the boundary of both of their cells, as the two
 * sides of a slit would be. It leaves labels only on the boundary, and on the held vertices. */
void mesh_hold_groups(const Mesh *mesh);

/* Whether that has made a boundary facet of the one opposite vertex k of a cell. */
static inline bool mesh_is_inner(const Mesh *mesh, Index cell, int k) {
  return mesh->groups &&
         mesh->groups->label[mesh->facet_label[cell * (mesh->dim + 1) + k]].is_inner;
}

/* Where a function takes the number of a facet, this stands for the cell itself. */
enum { WHOLE_CELL = -1 };

/* The affine geometry of one cell. */
typedef struct {
  double gradient[4][3]; /* of each barycentric coordinate */
  double det;            /* of the map from the reference cell; its sign is the orientation */
} Frame;

/* Returns the frame of the simplex whose vertex k has the coordinates vertex[a][k]. */
Frame simplex_frame(int dim, double vertex[3][4]);

/* Computes the frame of the straight cell between the vertices. */
Frame mesh_frame(const Mesh *mesh, Index cell);

/* Sets the outward unit normal of the straight facet opposite vertex k of a cell. */
void mesh_facet_normal(const Mesh *mesh, Index cell, int k, double normal[3]);

/* The least height of the cell that has this frame. */
double frame_height(const Frame *frame);

/* Sets the barycentric coordinates of the point x in a cell, and returns the least of them. That is
 * negative if the point lies outside. */
double mesh_barycentric(const Mesh *mesh, Index cell, const Frame *frame, const double *x,
                        double barycentric[4]);

/* How far outside a cell a point may be, relative to its size, for rounding to leave no gaps. */
static const double CELL_SLACK = 1e-9;

/* Returns a cell that holds the point x and sets its barycentric coordinates there, or returns -1
 * if it is outside the mesh, or this part of it. It searches all cells of the coarsest mesh. In a
 * curved cell, they are those of the point that its map takes to x. */
Index mesh_locate(const Mesh *mesh, const double *x, double barycentric[4]);

/* Returns the smallest box that holds the vertices of a cell. */
Box mesh_cell_bounds(const Mesh *mesh, Index cell);

/* Returns the smallest box that holds the vertices, and the nodes of the curved cells. */
Box mesh_bounds(const Mesh *mesh);

/* Writes a point as "(0.5, -1)", and returns `text`. */
const char *point_text(int dim, const double *x, char text[80]);

/* Returns the diameter of the facet opposite vertex `facet` of a cell, or that of the
 * WHOLE_CELL. */
double mesh_diameter(const Mesh *mesh, Index cell, int facet);

/* The largest cell diameter. */
double mesh_size(const Mesh *mesh);

/* Builds the pattern whose row c has dim + 2 entries. Entry k <= dim is the cell across the facet
 * opposite vertex k, or c itself if that facet is on the boundary. The last entry is c. */
Status mesh_neighbours(Pool *pool, const Mesh *mesh, Sparse *neighbours, Error *error);

/* Counts the connected pieces of the mesh, and sets (*piece_of)[c] to the one that holds cell c. */
Status mesh_pieces(Pool *pool, const Mesh *mesh, Index **piece_of, Index *pieces, Error *error);
