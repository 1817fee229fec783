/* Reads a mesh. One that is accepted has valid cells and a boundary. */
#include "fuzz.h"

#include "io/gmsh.h"

static Status exercise(Pool *pool, Bytes bytes, Error *error) {
  Mesh *mesh;
  GmshRemarks remarks;
  TRY(gmsh_parse(pool, bytes, (GmshParts){.groups = true, .curves = true}, &mesh, &remarks, error));
  for (Index k = 0; k < mesh->groups->groups; k++)
    mesh->groups->group[k].is_held = k % 2;
  mesh_hold_groups(mesh);
  int boundary = 0;
  for (Index c = 0; c < mesh->cells; c++)
    boundary += __builtin_popcount(mesh->boundary[c]);
  require(boundary > mesh->dim);
  for (Index k = 0; k < mesh->cells * (mesh->dim + 1); k++)
    require(mesh->cell[k] >= 0 && mesh->cell[k] < mesh->vertices);
  return NVFEM_OK;
}
