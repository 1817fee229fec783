#include "io/gmsh.h"

enum { DOMAIN_GROUP = 1, BOUNDARY_GROUP };

/* A cell without its vertex `skipped`, or all of it. Mirroring exchanges the first two vertices. */
static void print_element(FILE *stream, const Mesh *mesh, int64_t tag, Index cell, int skipped) {
  static const int TYPE[4] = {15, 1, 2, 4}; /* point, line, triangle, tetrahedron */
  const int group = skipped < 0 ? DOMAIN_GROUP : BOUNDARY_GROUP;
  Index vertex[4] = {0};
  int count = 0;
  for (int k = 0; k <= mesh->dim; k++)
    if (k != skipped)
      vertex[count++] = mesh->cell[cell * (mesh->dim + 1) + k];
  const bool mirrored = count > 1 && (mesh_frame(mesh, cell).det < 0) != (skipped % 2 == 1);
  fprintf(stream, "%lld %d 2 %d %d", (long long)tag, TYPE[MAX(count, 1) - 1], group, group);
  for (int k = 0; k < count; k++)
    fprintf(stream, " %d", vertex[k < 2 ? k ^ mirrored : k] + 1);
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
      if (mesh->boundary[c] >> k & 1)
        print_element(stream, mesh, ++tag, c, k);
  for (Index c = 0; c < mesh->cells; c++)
    print_element(stream, mesh, ++tag, c, -1);
  fputs("$EndElements\n", stream);
}
