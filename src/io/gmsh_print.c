#include "io/gmsh.h"

/* The groups of a mesh that has none of its own. */
enum { DOMAIN_GROUP = 1, BOUNDARY_GROUP };

/* A pass over the elements, which counts them and, unless `stream` is NULL, writes them. */
typedef struct {
  FILE *stream;
  const Mesh *mesh;
  int64_t count;
} Pass;

/* Lists the facet opposite vertex `facet` of a cell, or the WHOLE_CELL, with these two tags. */
static void list_element(Pass *pass, Index cell, int facet, int group, Index entity) {
  static const int TYPE[4] = {15, 1, 2, 4}; /* point, line, triangle, tetrahedron */
  const Mesh *mesh = pass->mesh;
  FILE *stream = pass->stream;
  pass->count++;
  if (!stream)
    return;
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
  fprintf(stream, "%lld %d 2 %d %d", (long long)pass->count, TYPE[MAX(count, 1) - 1], group,
          entity);
  for (int k = 0; k < count; k++)
    fprintf(stream, " %d", vertex[k] + 1);
  fputc('\n', stream);
}

/* As Gmsh does, this lists an element once for each of its groups, or with the group 0 if it has
 * none. The elements that have the same groups make one entity. */
static void list_in_groups(Pass *pass, Index cell, int facet) {
  const Mesh *mesh = pass->mesh;
  const Groups *groups = mesh->groups;
  if (!groups) {
    const int group = facet == WHOLE_CELL ? DOMAIN_GROUP : BOUNDARY_GROUP;
    list_element(pass, cell, facet, group, group);
    return;
  }
  const Index label = facet == WHOLE_CELL ? mesh->cell_label[cell]
                                          : mesh->facet_label[cell * (mesh->dim + 1) + facet];
  if (label == 0)
    list_element(pass, cell, facet, 0, label + 1);
  for (Index part = label; part != 0; part = groups->label[part].earlier)
    list_element(pass, cell, facet, groups->group[groups->label[part].group].number, label + 1);
}

static void list_point(Pass *pass, Index vertex) {
  const Groups *groups = pass->mesh->groups;
  const Index label = pass->mesh->vertex_label[vertex];
  for (Index part = label; part != 0; part = groups->label[part].earlier) {
    pass->count++;
    if (pass->stream)
      fprintf(pass->stream, "%lld 15 2 %d %d %d\n", (long long)pass->count,
              groups->group[groups->label[part].group].number, label + 1, vertex + 1);
  }
}

/* Returns the number of elements, and writes them unless `stream` is NULL. */
static int64_t list_elements(FILE *stream, const Mesh *mesh) {
  Pass pass = {.stream = stream, .mesh = mesh};
  for (Index v = 0; mesh->groups && v < mesh->vertices; v++)
    list_point(&pass, v);
  for (Index c = 0; c < mesh->cells; c++)
    for (int k = 0; k <= mesh->dim; k++)
      if (mesh_on_boundary(mesh, c, k))
        list_in_groups(&pass, c, k);
  for (Index c = 0; c < mesh->cells; c++)
    list_in_groups(&pass, c, WHOLE_CELL);
  return pass.count;
}

/* Writes those of the `count` groups that have names. */
static void print_names(FILE *stream, const Group *group, Index count) {
  Index named = 0;
  for (Index k = 0; k < count; k++)
    if (group[k].name[0])
      named++;
  fprintf(stream, "$PhysicalNames\n%d\n", named);
  for (Index k = 0; k < count; k++)
    if (group[k].name[0])
      fprintf(stream, "%d %d \"%s\"\n", group[k].dim, group[k].number, group[k].name);
  fputs("$EndPhysicalNames\n", stream);
}

void gmsh_print(FILE *stream, const Mesh *mesh) {
  const int dim = mesh->dim;
  const Group usual[] = {{.dim = dim - 1, .number = BOUNDARY_GROUP, .name = "boundary"},
                         {.dim = dim, .number = DOMAIN_GROUP, .name = "domain"}};
  fputs("$MeshFormat\n2.2 0 8\n$EndMeshFormat\n", stream);
  if (mesh->groups)
    print_names(stream, mesh->groups->group, mesh->groups->groups);
  else
    print_names(stream, usual, COUNT(usual));
  fprintf(stream, "$Nodes\n%d\n", mesh->vertices);
  for (Index v = 0; v < mesh->vertices; v++) {
    const double *x = mesh->x + v * dim;
    fprintf(stream, "%d %.17g %.17g %.17g\n", v + 1, x[0], dim > 1 ? x[1] : 0, dim > 2 ? x[2] : 0);
  }
  fprintf(stream, "$EndNodes\n$Elements\n%lld\n", (long long)list_elements(NULL, mesh));
  list_elements(stream, mesh);
  fputs("$EndElements\n", stream);
}
