/* Gmsh's MSH 2.2 and 4.1 files, as text or binary. */
#pragma once

#include "base/file.h"
#include "mesh/mesh.h"

/* The cells are the file's elements of the highest dimension, and the boundary is the facets with
 * one cell. Vertices and cells are numbered along a Morton curve, whatever their tags were.
 * Lines are cells only if they lie on the x axis. *notice is something to tell the user, or NULL.
 */
Status gmsh_read(Pool *pool, const char *path, Mesh **mesh, const char **notice, Error *error);
Status gmsh_parse(Pool *pool, Bytes bytes, Mesh **mesh, const char **notice, Error *error);

/* Writes MSH 2.2 as text: the boundary facets as physical group 2, and then the cells, positively
 * oriented, as group 1. The caller checks the stream for errors. */
void gmsh_print(FILE *stream, const Mesh *mesh);
