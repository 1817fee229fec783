#include "io/vtu.h"

#include <string.h>

/* A list of the nodes of a cell. The weights of a node are its barycentric coordinates times the
 * degree. */
typedef struct {
  int count, weight[MAX_LOCAL][4];
} Order;

/* Appends the node with the weights `base`, plus a at vertex v and b at vertex w. */
static void append(Order *order, const int base[4], int a, int v, int b, int w) {
  int *weight = memcpy(order->weight[order->count++], base, sizeof *order->weight);
  weight[v] += a;
  weight[w] += b;
}

static void list_nodes(Order *order, int dim, const int *vertex, int degree, const int base[4]);

/* The nodes inside a simplex are those of a smaller one, of degree dim + 1 less. */
static void list_inside(Order *order, int dim, const int *vertex, int degree, const int base[4]) {
  int inner[4];
  memcpy(inner, base, sizeof inner);
  for (int k = 0; k <= dim; k++)
    inner[vertex[k]]++;
  if (degree > dim)
    list_nodes(order, dim, vertex, degree - dim - 1, inner);
}

/* VTK's order: the vertices, then the insides of the edges, of the faces and of the cell. */
static void list_nodes(Order *order, int dim, const int *vertex, int degree, const int base[4]) {
  static const int EDGE[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
  static const int FACE[4][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
  const int corners = degree == 0 ? 1 : dim + 1; /* a simplex of degree 0 is a single node */
  for (int k = 0; k < corners; k++)
    append(order, base, degree, vertex[k], 0, 0);
  for (int e = 0; e < dim * (dim + 1) / 2; e++)
    for (int k = 1; k < degree; k++)
      append(order, base, degree - k, vertex[EDGE[e][0]], k, vertex[EDGE[e][1]]);
  if (dim == 3)
    for (int f = 0; f < COUNT(FACE); f++)
      list_inside(order, 2, (int[]){vertex[FACE[f][0]], vertex[FACE[f][1]], vertex[FACE[f][2]]},
                  degree, base);
  if (dim > 1)
    list_inside(order, dim, vertex, degree, base);
}

/* VTK's node k is our node ours[k]. `mirrored` exchanges vertices 0 and 1. */
static void vtk_order(int dim, int degree, bool mirrored, int ours[MAX_LOCAL]) {
  Order order = {0};
  static const int STRAIGHT[4] = {0, 1, 2, 3}, MIRRORED[4] = {1, 0, 2, 3};
  list_nodes(&order, dim, mirrored ? MIRRORED : STRAIGHT, degree, (int[4]){0});
  int node[MAX_LOCAL][MAX_DEGREE];
  const int local = lattice_local(dim, degree, node);
  for (int i = 0; i < local; i++) {
    int weight[4] = {0};
    for (int j = 0; j < degree; j++)
      weight[node[i][j]]++;
    for (int k = 0; k < local; k++)
      if (memcmp(weight, order.weight[k], sizeof weight) == 0)
        ours[k] = i;
  }
}

/* VTK wants cells of positive volume, which a mesh does not promise. */
static void fill_cells(const Space *space, Index *nodes) {
  int straight[MAX_LOCAL] = {0}, mirrored[MAX_LOCAL] = {0};
  vtk_order(space->dim, space->degree, false, straight);
  vtk_order(space->dim, space->degree, true, mirrored);
  for (Index c = 0; c < space->mesh->cells; c++) {
    const int *ours = mesh_frame(space->mesh, c).det < 0 ? mirrored : straight;
    for (int k = 0; k < space->local; k++)
      nodes[c * space->local + k] = space->lattice.cell[c * space->local + ours[k]];
  }
}

/* Returns VTK's number for the type of a cell. */
static uint8_t cell_type(int dim, int degree) {
  enum { LINE = 3, TRIANGLE = 5, TETRAHEDRON = 10 };
  enum { LAGRANGE_CURVE = 68, LAGRANGE_TRIANGLE = 69, LAGRANGE_TETRAHEDRON = 71 };
  switch (dim) {
  case 1: return degree == 1 ? LINE : LAGRANGE_CURVE;
  case 2: return degree == 1 ? TRIANGLE : LAGRANGE_TRIANGLE;
  default: return degree == 1 ? TETRAHEDRON : LAGRANGE_TETRAHEDRON;
  }
}

typedef struct {
  const char *type, *name;
  int components; /* may be left 0 for a scalar */
  const void *data;
  uint64_t bytes;
} Array;

/* Returns byte k of what is encoded: the array's length, then its data, and then zeros. */
static unsigned char encoded_byte(const Array *a, uint64_t k) {
  if (k < sizeof a->bytes)
    return ((const unsigned char *)&a->bytes)[k];
  k -= sizeof a->bytes;
  return k < a->bytes ? ((const unsigned char *)a->data)[k] : 0;
}

/* Writes the array's length and then its data as one run of base64, in which three bytes make four
 * digits of six bits. */
static void print_base64(FILE *stream, const Array *a) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const uint64_t total = sizeof a->bytes + a->bytes;
  for (uint64_t first = 0; first < total; first += 3) {
    uint32_t bits = 0;
    for (uint64_t k = first; k < first + 3; k++)
      bits = bits << 8 | encoded_byte(a, k);
    for (unsigned k = 0; k < 4; k++)
      putc_unlocked(first + k <= total ? DIGITS[bits >> (18 - 6 * k) & 63] : '=', stream);
  }
}

/* The data is written inline, since meshio misreads raw appended arrays of some sizes. */
static void print_array(FILE *stream, Array a) {
  fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\"", a.type, a.name);
  if (a.components > 1)
    fprintf(stream, " NumberOfComponents=\"%d\"", a.components);
  fputs(" format=\"binary\">", stream);
  print_base64(stream, &a);
  fputs("</DataArray>\n", stream);
}

static void print_point_data(FILE *stream, size_t points, const PointData *data, int count) {
  fputs("<PointData>\n", stream);
  for (int k = 0; k < count; k++)
    print_array(stream, (Array){.type = "Float64",
                                .name = data[k].name,
                                .components = data[k].components,
                                .data = data[k].values,
                                .bytes = points * (size_t)data[k].components * sizeof(double)});
  fputs("</PointData>\n", stream);
}

Status vtu_print(FILE *stream, const Space *space, const PointData *data, int count, Error *error) {
  SCOPED Pool work = {0};
  const size_t dofs = (size_t)space->dofs, cells = (size_t)space->mesh->cells;
  const size_t dim = (size_t)space->dim, local = (size_t)space->local;
  double(*x)[3];
  Index *nodes, *ends;
  uint8_t *types;

  TRY(NEW(&work, x, dofs));
  TRY(NEW(&work, nodes, cells * local));
  TRY(NEW(&work, ends, cells));
  TRY(NEW(&work, types, cells));

  for (size_t i = 0; i < dofs; i++)
    memcpy(x[i], space->lattice.x + i * dim, dim * sizeof(double));
  fill_cells(space, nodes);
  for (size_t c = 0; c < cells; c++)
    ends[c] = (Index)((c + 1) * local);
  memset(types, cell_type(space->dim, space->degree), cells);

  fprintf(stream,
          "<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
          "header_type=\"UInt64\">\n"
          "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n",
          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little", dofs, cells);
  fputs("<Points>\n", stream);
  print_array(
      stream,
      (Array){
          .type = "Float64", .name = "x", .components = 3, .data = x, .bytes = dofs * sizeof *x});
  fputs("</Points>\n<Cells>\n", stream);
  print_array(stream, (Array){.type = "Int32",
                              .name = "connectivity",
                              .data = nodes,
                              .bytes = cells * local * sizeof *nodes});
  print_array(
      stream,
      (Array){.type = "Int32", .name = "offsets", .data = ends, .bytes = cells * sizeof *ends});
  print_array(stream, (Array){.type = "UInt8", .name = "types", .data = types, .bytes = cells});
  fputs("</Cells>\n", stream);
  if (count > 0)
    print_point_data(stream, dofs, data, count);
  fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
  return NVFEM_OK;
}
