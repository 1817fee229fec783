/* Gmsh's MSH 2.2 and 4.1 files, as text or binary. */
#pragma once

#include "base/file.h"
#include "mesh/mesh.h"

/* What is to be read beside the cells. */
typedef struct {
  bool groups; /* the physical groups */
  bool curves; /* the geometry of the elements of higher order */
} GmshParts;

/* What a file has that the user may need to be told of. */
typedef struct {
  bool has_high_order; /* cells with more nodes than their corners */
  bool is_periodic;
  int partition;  /* the one of several that all its cells are in, or 0 */
  int partitions; /* how many there are, or 0 if it does not say */
} GmshRemarks;

/* Reads a mesh from a file. The cells are its elements of the highest dimension, and the boundary
 * is the facets that belong to one cell. Lines are cells only if they lie on the x axis. Vertices
 * and cells are numbered along a Morton curve, whatever their tags were. */
Status gmsh_read(Pool *pool, const char *path, GmshParts parts, Mesh **mesh, GmshRemarks *remarks,
                 Error *error);

/* Does the same for the contents of a file. */
Status gmsh_parse(Pool *pool, Bytes bytes, GmshParts parts, Mesh **mesh, GmshRemarks *remarks,
                  Error *error);

/* Writes MSH 2.2 as text: the held points, the boundary facets, and then the cells, positively
 * oriented. They keep the groups of the mesh or, if none were read, make the groups 2 and 1. The
 * caller checks the stream for errors. */
void gmsh_print(FILE *stream, const Mesh *mesh);
