/* Groups on which g holds although they are not on the boundary of the domain. */
#include "mesh/mesh.h"

static bool is_held(const Groups *groups, Index label) {
  for (Index part = label; part != 0; part = groups->label[part].earlier)
    if (groups->group[groups->label[part].group].is_held)
      return true;
  return false;
}

void mesh_hold_groups(const Mesh *mesh) {
  const int corners = mesh->dim + 1;
  for (Index c = 0; c < mesh->cells; c++)
    for (int k = 0; k < corners; k++) {
      Index *label = &mesh->facet_label[c * corners + k];
      if (is_held(mesh->groups, *label))
        mesh->boundary[c] |= (uint8_t)(1 << k);
      else if (!mesh_on_boundary(mesh, c, k))
        *label = 0;
    }
  for (Index v = 0; v < mesh->vertices; v++)
    if (!is_held(mesh->groups, mesh->vertex_label[v]))
      mesh->vertex_label[v] = 0;
}
