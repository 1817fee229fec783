#include "harness.h"

#include "base/file.h"
#include "io/vtu.h"
#include <string.h>

/* Decodes the first `count` entries of the array "connectivity", which follow its 8-byte length. */
static void read_cell(const char *xml, int count, Index node[MAX_LOCAL]) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const char *text = strchr(strstr(xml, "connectivity"), '>') + 1;
  unsigned char bytes[8 + sizeof(Index) * MAX_LOCAL] = {0};
  /* Each digit holds six bits and each byte eight, with the highest first. */
  for (int bit = 0; bit < 64 + 32 * count; bit++)
    if ((strchr(DIGITS, text[bit / 6]) - DIGITS) >> (5 - bit % 6) & 1)
      bytes[bit / 8] |= (unsigned char)(128 >> bit % 8);
  memcpy(node, bytes + 8, sizeof bytes - 8);
}

/* VTK's Lagrange cells: each node is the mean of the corners named here. */
TEST(nodes_stand_in_the_order_of_vtk) {
  static const struct {
    int dim, degree;
    const char *nodes;
  } cases[] = {{1, 3, "000 111 001 011"},
               {2, 3, "000 111 222 001 011 112 122 220 200 012"},
               {3, 2, "00 11 22 33 01 12 20 03 13 23"}};
  for (int k = 0; k < COUNT(cases); k++) {
    const int dim = cases[k].dim, degree = cases[k].degree;
    const char *path = scratch_file("u.vtu", NULL);
    Mesh *mesh;
    Space space;
    Output *output;
    Bytes xml;
    Index node[MAX_LOCAL];
    OK(mesh_box(pool, dim, (Box){.low = {0, 0, 0}, .high = {1, 2, 3}}, 1, &mesh, error));
    OK(space_create(pool, mesh, degree, &space, error));
    OK(output_open(pool, path, &output, error));
    OK(vtu_print(output->stream, &space, NULL, 0, error));
    OK(output_commit(output, error));
    OK(file_read(pool, path, 1 << 20, &xml, error));
    read_cell(xml.data, space.local, node);
    for (int i = 0; i < space.local; i++)
      for (int a = 0; a < dim; a++) {
        double mean = 0;
        for (int j = 0; j < degree; j++) {
          const int corner = cases[k].nodes[i * (degree + 1) + j] - '0';
          mean += space.lattice.x[node[corner] * dim + a] / degree;
        }
        CLOSE(space.lattice.x[node[i] * dim + a], mean, 1e-14);
      }
  }
}
