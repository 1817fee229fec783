#include "io/vtu.h"

#include <string.h>

/* The nodes of a cell, each by how often it counts each vertex: degree times its barycentrics. */
typedef struct {
  int count, weight[MAX_LOCAL][4];
} Order;

/* Appends base + a v + b w, for vertices v and w. */
static void append(Order *order, const int base[4], int a, int v, int b, int w) {
  int *weight = memcpy(order->weight[order->count++], base, sizeof *order->weight);
  weight[v] += a;
  weight[w] += b;
}

static void list_nodes(Order *order, int dim, const int *vertex, int degree, const int base[4]);

/* The nodes inside a simplex are those of a smaller one, of degree dim + 1 less. */
// NOLINTNEXTLINE(misc-no-recursion)
static void list_inside(Order *order, int dim, const int *vertex, int degree, const int base[4]) {
  int inner[4];
  memcpy(inner, base, sizeof inner);
  for (int k = 0; k <= dim; k++)
    inner[vertex[k]]++;
  if (degree > dim)
    list_nodes(order, dim, vertex, degree - dim - 1, inner);
}

/* VTK's order: the vertices, then the insides of the edges, of the faces and of the cell. */
// NOLINTNEXTLINE(misc-no-recursion)
static void list_nodes(Order *order, int dim, const int *vertex, int degree, const int base[4]) {
  static const int EDGE[6][2] = {{0, 1}, {1, 2}, {2, 0}, {0, 3}, {1, 3}, {2, 3}};
  static const int FACE[4][3] = {{0, 1, 3}, {2, 3, 1}, {0, 3, 2}, {0, 2, 1}};
  for (int k = 0; k <= (degree ? dim : 0); k++)
    append(order, base, degree, vertex[k], 0, 0);
  for (int e = 0; e < dim * (dim + 1) / 2; e++)
    for (int k = 1; k < degree; k++)
      append(order, base, degree - k, vertex[EDGE[e][0]], k, vertex[EDGE[e][1]]);
  for (int f = 0; dim == 3 && f < 4; f++)
    list_inside(order, 2, (int[]){vertex[FACE[f][0]], vertex[FACE[f][1]], vertex[FACE[f][2]]},
                degree, base);
  if (dim > 1)
    list_inside(order, dim, vertex, degree, base);
}

/* VTK's node k is our node ours[k]. `mirrored` exchanges vertices 0 and 1. */
static void vtk_order(int dim, int degree, bool mirrored, int ours[MAX_LOCAL]) {
  Order order = {0};
  list_nodes(&order, dim, (int[]){mirrored, !mirrored, 2, 3}, degree, (int[4]){0});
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
  int ours[2][MAX_LOCAL] = {{0}};
  vtk_order(space->dim, space->degree, false, ours[0]);
  vtk_order(space->dim, space->degree, true, ours[1]);
  for (Index c = 0; c < space->mesh->cells; c++) {
    const bool mirrored = mesh_frame(space->mesh, c).det < 0;
    for (int k = 0; k < space->local; k++)
      nodes[c * space->local + k] = space->lattice.cell[c * space->local + ours[mirrored][k]];
  }
}

static uint8_t cell_type(int dim, int degree) {
  static const uint8_t TYPE[2][3] = {{3, 5, 10}, {68, 69, 71}}; /* linear, and Lagrange */
  // NOLINTNEXTLINE(*.UndefReturn): dim is 1 to 3
  return TYPE[degree > 1][dim - 1];
}

/* Arrays stand inline: meshio misreads raw appended ones for some sizes. */
typedef struct {
  const char *section, *type, *name;
  int components;
  const void *data;
  uint64_t bytes;
} Array;

/* The array's length and then its bytes, as one run of base64. */
static void print_base64(FILE *stream, const Array *a) {
  static const char DIGITS[] = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  const unsigned char *length = (const unsigned char *)&a->bytes, *data = a->data;
  const uint64_t head = sizeof a->bytes, total = head + a->bytes;
  for (uint64_t first = 0; first < total; first += 3) {
    uint32_t bits = 0;
    for (uint64_t k = first; k < first + 3; k++)
      bits = bits << 8 | (k < head ? length[k] : k < total ? data[k - head] : 0U);
    for (unsigned k = 0; k < 4; k++)
      putc_unlocked(first + k <= total ? DIGITS[bits >> (18 - 6 * k) & 63] : '=', stream);
  }
}

static void print_arrays(FILE *stream, const Array *array, int count) {
  for (int k = 0; k < count; k++) {
    const Array *a = &array[k];
    if (k == 0 || strcmp(a->section, a[-1].section) != 0)
      fprintf(stream, "<%s>\n", a->section);
    fprintf(stream, "<DataArray type=\"%s\" Name=\"%s\"", a->type, a->name);
    if (a->components > 1)
      fprintf(stream, " NumberOfComponents=\"%d\"", a->components);
    fputs(" format=\"binary\">", stream);
    print_base64(stream, a);
    fputs("</DataArray>\n", stream);
    if (k == count - 1 || strcmp(a->section, a[1].section) != 0)
      fprintf(stream, "</%s>\n", a->section);
  }
  fputs("</Piece>\n</UnstructuredGrid>\n</VTKFile>\n", stream);
}

Status vtu_print(FILE *stream, const Space *space, const PointData *data, int count, Error *error) {
  SCOPED Pool work = {0};
  const size_t dofs = (size_t)space->dofs, cells = (size_t)space->mesh->cells;
  const size_t dim = (size_t)space->dim, local = (size_t)space->local;
  double(*x)[3];
  Index *nodes, *ends;
  uint8_t *types;
  Array *array;
  TRY(NEW(&work, x, dofs));
  TRY(NEW(&work, nodes, cells * local));
  TRY(NEW(&work, ends, cells));
  TRY(NEW(&work, types, cells));
  TRY(NEW(&work, array, 4 + count));
  for (size_t i = 0; i < dofs; i++)
    memcpy(x[i], space->lattice.x + i * dim, dim * sizeof(double));
  fill_cells(space, nodes);
  for (size_t c = 0; c < cells; c++)
    ends[c] = (Index)((c + 1) * local);
  memset(types, cell_type(space->dim, space->degree), cells);

  array[0] = (Array){"Points", "Float64", "x", 3, x, dofs * sizeof *x};
  array[1] = (Array){"Cells", "Int32", "connectivity", 1, nodes, cells * local * sizeof *nodes};
  array[2] = (Array){"Cells", "Int32", "offsets", 1, ends, cells * sizeof *ends};
  array[3] = (Array){"Cells", "UInt8", "types", 1, types, cells};
  for (int k = 0; k < count; k++) {
    const PointData *d = &data[k];
    const size_t bytes = dofs * (size_t)d->components * sizeof(double);
    array[4 + k] = (Array){"PointData", "Float64", d->name, d->components, d->values, bytes};
  }
  fprintf(stream,
          "<?xml version=\"1.0\"?>\n"
          "<VTKFile type=\"UnstructuredGrid\" version=\"1.0\" byte_order=\"%sEndian\" "
          "header_type=\"UInt64\">\n"
          "<UnstructuredGrid>\n<Piece NumberOfPoints=\"%zu\" NumberOfCells=\"%zu\">\n",
          __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? "Big" : "Little", dofs, cells);
  print_arrays(stream, array, 4 + count);
  return NVFEM_OK;
}
