#include "io/gmsh.h"

enum { DOMAIN_GROUP = 1, BOUNDARY_GROUP };

/* Writes the facet opposite vertex `facet` of a cell, or the WHOLE_CELL. */
static void print_element(FILE *stream, const Mesh *mesh, int64_t tag, Index cell, int facet) {
  static const int TYPE[4] = {15, 1, 2, 4}; /* point, line, triangle, tetrahedron */
  const int group = facet == WHOLE_CELL ? DOMAIN_GROUP : BOUNDARY_GROUP;
  Index vertex[4] = {0};
  int count = 0;
  for (int k = 0; k <= mesh->dim; k++)
    if (k != facet)
      vertex[count++] = mesh->cell[cell * (mesh->dim + 1) + k];
  /* Leaving out an odd vertex reverses the orientation, and so does exchanging two vertices. */
  const bool cell_is_negative = mesh_frame(mesh, cell).det < 0;
  const bool facet_is_odd = facet != WHOLE_CELL && facet % 2 == 1;
  if (count > 1 && cell_is_negative != facet_is_odd) {
    const Index first = vertex[0];
    vertex[0] = vertex[1];
    vertex[1] = first;
  }
  fprintf(stream, "%lld %d 2 %d %d", (long long)tag, TYPE[MAX(count, 1) - 1], group, group);
  for (int k = 0; k < count; k++)
    fprintf(stream, " %d", vertex[k] + 1);
  fputc('\n', stream);
}

void gmsh_print(FILE *stream, const Mesh *mesh) {
  const int dim = mesh->dim;
  fprintf(
      stream,
      "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
      "$PhysicalNames\n2\n%d %d \"boundary\"\n%d %d \"domain\"\n$EndPhysicalNames\n$Nodes\n%d\n",
      dim - 1, BOUNDARY_GROUP, dim, DOMAIN_GROUP, mesh->vertices);
  for (Index v = 0; v < mesh->vertices; v++) {
    const double *x = mesh->x + v * dim;
    fprintf(stream, "%d %.17g %.17g %.17g\n", v + 1, x[0], dim > 1 ? x[1] : 0, dim > 2 ? x[2] : 0);
  }
  int64_t elements = mesh->cells, tag = 0;
  for (Index c = 0; c < mesh->cells; c++)
    elements += __builtin_popcount(mesh->boundary[c]);
  fprintf(stream, "$EndNodes\n$Elements\n%lld\n", (long long)elements);
  for (Index c = 0; c < mesh->cells; c++)
    for (int k = 0; k <= dim; k++)
      if (mesh_on_boundary(mesh, c, k))
        print_element(stream, mesh, ++tag, c, k);
  for (Index c = 0; c < mesh->cells; c++)
    print_element(stream, mesh, ++tag, c, WHOLE_CELL);
  fputs("$EndElements\n", stream);
}
