/* The first mesh of a study, as the problem wants it. Notices and warnings go to the result. */
#pragma once

#include "study/study.h"

/* Reads the Gmsh file `path`, or the built-in mesh of that name, into `pool`. It looks for defects,
 * checks the groups that the problem uses, lets g hold on those that it names, and curves the mesh.
 */
Status first_mesh_load(Pool *pool, const Problem *problem, const char *path, Result *result,
                       Mesh **mesh, Error *error);

/* Curves a mesh onto the problem's shape, if it has one. */
Status first_mesh_curve(Pool *pool, const Problem *problem, Result *result, Mesh *mesh,
                        Error *error);
