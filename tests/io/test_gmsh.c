#include "harness.h"

#include "io/gmsh.h"
#include "mesh/defects.h"
#include <stdlib.h>
#include <string.h>

/* The unit square as four triangles round its centre, in pieces for the tests to vary. */
#define HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define NODES_AROUND(centre)                                                                       \
  "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 " centre "\n$EndNodes\n"
#define NODES NODES_AROUND("0.5 0.5 0")
#define FAN "1 2 0 1 2 5\n2 2 0 2 3 5\n3 2 0 3 4 5\n4 2 0 4 1 5\n"
#define ELEMENTS(count, lines) "$Elements\n" #count "\n" lines "$EndElements\n"
#define SQUARE HEAD NODES ELEMENTS(4, FAN)

static Status parse(Pool *pool, const char *text, Mesh **mesh, Error *error) {
  GmshRemarks remarks;
  return gmsh_parse(pool, (Bytes){.name = "m.msh", .data = text, .size = strlen(text)},
                    (GmshParts){0}, mesh, &remarks, error);
}

static void assert_square(const Mesh *m) {
  static const double x[] = {0, 0, 0.5, 0.5, 1, 0, 0, 1, 1, 1};
  static const Index cell[] = {0, 1, 2, 0, 1, 3, 1, 2, 4, 1, 3, 4};
  static const uint8_t boundary[] = {2, 2, 1, 1}; /* opposite the centre */
  CU_ASSERT_FATAL(m->dim == 2 && m->vertices == 5 && m->cells == 4);
  for (int k = 0; k < COUNT(x); k++)
    CLOSE(m->x[k], x[k], 0);
  CU_ASSERT(memcmp(m->cell, cell, sizeof cell) == 0);
  CU_ASSERT(memcmp(m->boundary, boundary, sizeof boundary) == 0);
}

TEST(untidy_files_give_the_tidy_mesh) {
  static const char *const files[] = {
      SQUARE, "\xef\xbb\xbf" SQUARE,
      "$Comments\n$Nodes\n$EndComments\n" SQUARE "$NodeData\n1\n$EndNodeData",
      /* CRLF, tags in any order, a construction point, clockwise cells */
      "$MeshFormat\r\n2.2 0 8\r\n$EndMeshFormat\r\n$Nodes\r\n6\r\n9000000000 .5 .5 0\r\n7 9 9 9\r\n"
      "40 0 1 0\r\n0 0 0 0\r\n30 1 1 0\r\n20 1 0 0\r\n$EndNodes\r\n$Elements\r\n5\r\n1 15 0 7\r\n"
      "8 2 0 9000000000 40 30\r\n6 2 0 20 0 9000000000\r\n4 2 0 20 30 9000000000\r\n"
      "2 2 0 0 40 9000000000\r\n$EndElements\r\n",
      /* a curve inside, and a cell in two groups */
      HEAD NODES ELEMENTS(6, FAN "5 1 2 7 1 1 5\n6 2 2 8 1 5 1 2\n"),
      HEAD "$ParametricNodes\n5\n1 0 0 0 0 1\n2 1 0 0 0 2\n3 1 1 0 0 3\n4 0 1 0 1 1 0.3\n"
           "5 .5 .5 0 2 1 0.1 0.2\n$EndParametricNodes\n" ELEMENTS(4, FAN)};
  for (int k = 0; k < COUNT(files); k++) {
    Mesh *mesh;
    OK(parse(pool, files[k], &mesh, error));
    assert_square(mesh);
  }
}

typedef struct {
  bool binary, swapped;
  int wide; /* the bytes of a size_t */
} Form;

/* Writes a number as text, or in binary as the type that the letter names: i int, z size_t, d
 * double. */
static void put_number(FILE *out, Form form, char letter, double real) {
  if (!form.binary) {
    fprintf(out, "%g ", real);
    return;
  }
  const int64_t large = (int64_t)real;
  const int32_t small = (int32_t)real;
  const char *bytes = (const char *)&small;
  int width = 4;
  if (letter == 'd' || (letter == 'z' && form.wide == 8)) {
    bytes = letter == 'd' ? (const char *)&real : (const char *)&large;
    width = 8;
  }
  for (int k = 0; k < width; k++)
    fputc(bytes[form.swapped ? width - 1 - k : k], out);
}

/* Writes each word of `pattern`, which is the letter of a type and then a number. */
static void put(FILE *out, Form form, const char *pattern) {
  while (*pattern) {
    char *end;
    put_number(out, form, *pattern, strtod(pattern + 1, &end));
    pattern = end + strspn(end, " ");
  }
}

/* Writes the square in a version and a form; version 2 must be binary. The caller frees the
 * data. */
static Bytes square_file(int version, Form form) {
  char *data;
  size_t size;
  FILE *out = open_memstream(&data, &size);
  fprintf(out, "$MeshFormat\n%s %d %d\n", version == 2 ? "2.2" : "4.1", form.binary, form.wide);
  put(out, form, form.binary ? "i1" : "");
  fprintf(out, "\n$EndMeshFormat\n$Nodes\n%s", version == 2 ? "5\n" : "");
  put(out, form,
      version == 2 ? "i10 d0 d0 d0 i2 d1 d0 d0 i3 d1 d1 d0 i4 d0 d1 d0 i5 d.5 d.5 d0"
                   : "z2 z5 z2 z10 i2 i1 i1 z1 z5 d.5 d.5 d0 d7 d7 "
                     "i1 i1 i0 z4 z10 z2 z3 z4 d0 d0 d0 d1 d0 d0 d1 d1 d0 d0 d1 d0");
  fprintf(out, "\n$EndNodes\n$Elements\n%s", version == 2 ? "5\n" : "");
  put(out, form,
      version == 2 ? "i1 i1 i0 i9 i10 i2 "
                     "i2 i4 i1 i1 i7 i10 i2 i5 i2 i7 i2 i3 i5 i3 i7 i3 i4 i5 i4 i7 i4 i10 i5"
                   : "z2 z5 z1 z9 i1 i1 i1 z1 z9 z10 z2 "
                     "i2 i1 i2 z4 z1 z10 z2 z5 z2 z2 z3 z5 z3 z3 z4 z5 z4 z4 z10 z5");
  fprintf(out, "\n$EndElements");
  fclose(out);
  return (Bytes){.name = "m.msh", .data = data, .size = size};
}

TEST(every_format_is_read_whole_and_refused_when_cut_off) {
  static const struct {
    int version;
    Form form;
  } files[] = {{.version = 2, .form = {.binary = true, .wide = 8}},
               {.version = 2, .form = {.binary = true, .swapped = true, .wide = 8}},
               {.version = 4, .form = {.binary = false, .wide = 8}},
               {.version = 4, .form = {.binary = true, .wide = 8}},
               {.version = 4, .form = {.binary = true, .swapped = true, .wide = 8}},
               {.version = 4, .form = {.binary = true, .wide = 4}}};
  for (int k = 0; k < COUNT(files); k++) {
    Bytes bytes = square_file(files[k].version, files[k].form);
    char *data = (char *)bytes.data;
    GmshRemarks remarks;
    Mesh *mesh;
    OK(pool_defer(pool, free, data, error));
    OK(gmsh_parse(pool, bytes, (GmshParts){0}, &mesh, &remarks, error));
    assert_square(mesh);
    CU_ASSERT_FALSE(remarks.has_high_order);
    while (bytes.size > 0) {
      data[--bytes.size] = '\0';
      REFUSED(gmsh_parse(pool, bytes, (GmshParts){0}, &mesh, &remarks, error), NVFEM_BAD_INPUT,
              "cut off");
    }
  }
}

#define SOLID "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 0 1 0\n4 0 0 1\n5 1 1 1\n$EndNodes\n"

TEST(tetrahedra_outrank_triangles) {
  const char *path = scratch_file(
      "solid.msh", HEAD SOLID ELEMENTS(3, "1 2 0 2 3 4\n2 4 0 1 2 3 4\n3 4 0 2 3 4 5\n"));
  GmshRemarks remarks;
  Mesh *mesh;
  OK(gmsh_read(pool, path, (GmshParts){0}, &mesh, &remarks, error));
  CU_ASSERT_FATAL(mesh->dim == 3 && mesh->vertices == 5 && mesh->cells == 2);
  CU_ASSERT(mesh->boundary[0] == 0xe && mesh->boundary[1] == 0x7);
}

TEST(curved_elements_are_remarked_on) {
  GmshRemarks remarks;
  const char *text = HEAD NODES ELEMENTS(1, "1 9 0 1 2 3 4 5 5\n");
  Mesh *mesh;
  OK(gmsh_read(pool, scratch_file("m.msh", text), (GmshParts){0}, &mesh, &remarks, error));
  CU_ASSERT(remarks.has_high_order);
  CU_ASSERT(mesh->boundary[0] == 7);
}

TEST(distinct_nodes_at_one_point_make_a_slit) {
  Mesh *mesh;
  Defect defect;
  OK(parse(pool, HEAD NODES_AROUND("0 0 0") ELEMENTS(2, "1 2 0 1 2 3\n2 2 0 5 3 4\n"), &mesh,
           error));
  CU_ASSERT(mesh->boundary[0] == 7);
  OK(mesh_find_defect(mesh, &defect, error));
  CU_ASSERT(defect.kind == PARTS_TOUCH);
}

TEST(faulty_meshes_are_refused_with_place_and_cause) {
  static const char *const cases[][2] = {
      {"f = 1\n", "m.msh:1: not a Gmsh mesh"},
      {"$MeshFormat\n4 0 8\n$EndMeshFormat\n", "m.msh:2: MSH version 4 is not read"},
      {NODES, "before $MeshFormat"},
      {HEAD "$Nodes\n99999999999\n", "outside the index range"},
      {HEAD "$Nodes\n-1\n", "outside the index range"},
      {HEAD "$Nodes\n2000000000\n1 0 0 0\n$EndNodes\n", "2000000000 entries cannot fit"},
      {"$MeshFormat\n4.1 0 8\n$EndMeshFormat\n$Nodes\n0 1 1 1\n$EndNodes\n", "announces 1"},
      {HEAD NODES NODES, "node 1 is listed twice"},
      {HEAD NODES_AROUND("0,5 0,5 0"), "m.msh:10: expected a number in $Nodes, but found '0,5', "
                                       "with a decimal comma"},
      {HEAD NODES_AROUND("nan 0 0"), "m.msh:10: the coordinate nan is not finite"},
      {HEAD NODES ELEMENTS(3, FAN), "m.msh:17: expected the end of the section"},
      {HEAD NODES ELEMENTS(1, "7 2 0 1 2 6\n"), "m.msh:14: element 7 has node 6"},
      {HEAD NODES ELEMENTS(1, "1 3 0 1 2 3 4\n"), "m.msh:14: the mesh has quadrilaterals"},
      {HEAD NODES ELEMENTS(1, "1 1 0 1 2\n"), "Physical Surface"},
      {HEAD NODES ELEMENTS(1, "7 2 0 1 5 3\n"), "element 7 is flat"},
      {HEAD NODES ELEMENTS(1, "7 2 0 1 1 3\n"), "element 7 is flat"},
      {HEAD NODES ELEMENTS(1, "7 4 0 1 2 3 4\n"), "element 7 is flat: it has no volume"},
      {HEAD NODES ELEMENTS(3, "1 2 0 1 2 3\n2 2 0 1 2 4\n3 2 0 1 2 5\n"), "non-manifold"},
      {HEAD NODES_AROUND("2 0.5 0") ELEMENTS(4, FAN), "overlap"},
      {HEAD NODES_AROUND("0.5 0.5 0.1") ELEMENTS(4, FAN), "not planar"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Mesh *mesh;
    REFUSED(parse(pool, cases[k][0], &mesh, error), NVFEM_BAD_INPUT, cases[k][1]);
  }
}

/* The pieces [0, 1] and [2, 3] of the x axis. The first has two cells, of which one is reversed. */
#define AXIS "$Nodes\n5\n1 1 0 0\n2 0 0 0\n3 0.25 0 0\n4 2 0 0\n5 3 0 0\n$EndNodes\n"

TEST(lines_on_the_x_axis_are_a_mesh) {
  static const double x[] = {0, 0.25, 1, 2, 3};
  static const Index cell[] = {0, 1, 1, 2, 3, 4};
  static const uint8_t boundary[] = {2, 1, 3};
  Mesh *mesh;
  OK(parse(pool, HEAD AXIS ELEMENTS(4, "1 15 0 2\n2 1 0 4 5\n3 1 0 1 3\n4 1 0 2 3\n"), &mesh,
           error));
  CU_ASSERT_FATAL(mesh->dim == 1 && mesh->vertices == 5 && mesh->cells == 3);
  for (int k = 0; k < COUNT(x); k++)
    CLOSE(mesh->x[k], x[k], 0);
  CU_ASSERT(memcmp(mesh->cell, cell, sizeof cell) == 0);
  CU_ASSERT(memcmp(mesh->boundary, boundary, sizeof boundary) == 0);
}

TEST(lines_that_gmsh_wrote_are_read_in_every_format) {
  static const char *const paths[] = {"tests/io/files/line.msh",
                                      "tests/io/files/line-binary41-order3.msh",
                                      "tests/io/files/line-binary22.msh"};
  for (int k = 0; k < COUNT(paths); k++) {
    GmshRemarks remarks;
    Mesh *mesh;
    OK(gmsh_read(pool, paths[k], (GmshParts){0}, &mesh, &remarks, error));
    CU_ASSERT_FATAL(mesh->dim == 1 && mesh->vertices == 11 && mesh->cells == 10);
    for (Index v = 0; v < mesh->vertices; v++)
      CLOSE(mesh->x[v], v / 10.0, 1e-11);
  }
}

TEST(faulty_lines_and_bare_boundaries_are_refused) {
  static const char *const cases[][2] = {
      {HEAD NODES ELEMENTS(4, "1 1 0 1 2\n2 1 0 2 3\n3 1 0 3 4\n4 1 0 4 1\n"), "Physical Surface"},
      {HEAD AXIS ELEMENTS(1, "1 15 0 2\n"), "needs a Physical Curve"},
      {HEAD AXIS ELEMENTS(1, "7 1 0 2 6\n"), "element 7 has a node that $Nodes does not list"},
      {HEAD AXIS ELEMENTS(1, "7 1 0 2 2\n"), "element 7 is flat: it has no length"},
      {HEAD AXIS ELEMENTS(2, "1 1 0 2 3\n2 1 0 2 1\n"), "same side of a node"},
      {HEAD AXIS ELEMENTS(3, "1 1 0 2 3\n2 1 0 3 1\n3 1 0 3 4\n"), "non-manifold"}};
  Mesh *mesh;
  for (int k = 0; k < COUNT(cases); k++)
    REFUSED(parse(pool, cases[k][0], &mesh, error), NVFEM_BAD_INPUT, cases[k][1]);
  /* Only the side y = 0 of a square was saved, but $Entities still lists the square. */
  GmshRemarks remarks;
  REFUSED(gmsh_read(pool, "tests/io/files/one-side.msh", (GmshParts){0}, &mesh, &remarks, error),
          NVFEM_BAD_INPUT, "Physical Surface");
}

TEST(other_formats_are_refused_by_name_with_the_next_step) {
  static const struct {
    const char *name, *text, *format, *next_step;
  } cases[] = {
      {"m.msh", "4 2 4\n0 0 1\n1 0 1\n1 1 1\n0 1 1\n1 2 3 0\n", "a FreeFEM mesh", "savevtk"},
      {"m.msh", "SetFactory(\"OpenCASCADE\");\nBox(1) = {0, 0, 0, 1, 1, 1};\n", "(.geo)",
       "gmsh -2"},
      {"m.GEO", "// Windows\r\nDisk(1) = {0, 0, 0, 1};\r\n", "(.geo)", "gmsh -2"},
      {"m.mesh", " MeshVersionFormatted 2\n Dimension\n 3\n", "a Medit mesh", "gmsh FILE -save"},
      {"m.mesh", "MeshVersionFormatted 1\n\nDimension\n2\n\nIdentifier\n", "from FreeFEM",
       "savevtk"},
      {"m.mesh", "MFEM mesh v1.0\n", "an MFEM mesh", "PrintVTK"},
      {"m", "# vtk DataFile Version 2.0\n", "a VTK file", "gmsh FILE -save"},
      {"m", "\xef\xbb\xbf<?xml version=\"1.0\"?>\n<VTKFile>", "(VTU)", "meshio convert"},
      {"m", "<Xdmf Version=\"3.0\">", "XDMF", "meshio convert"},
      {"m.xml", "<?xml version=\"1.0\"?>\n<dolfin>", "DOLFIN XML", "meshio convert"},
      {"m", "solid s\nfacet normal 0 0 1\n", "STL", "Surface Loop"},
      {"m", "ISO-10303-21;\n", "STEP", "gmsh -2"},
      {"m.1.ele", "2 3 0\n1 1 2 3\n", "Triangle or TetGen", "again with Gmsh"},
      {"m", "*Heading\n*NODE\n", "Abaqus", "meshio convert"},
      {"m", "mesh3d\ndimension\n3\n", "Netgen", "meshio convert"},
      {"m.msh", "(0 \"Fluent\")\n(2 2)\n", "Fluent", "--input-format ansys"},
      {"m.msh", "\x1f\x8b\x08", "gzip", "gunzip"}};
  for (int k = 0; k < COUNT(cases); k++) {
    const Bytes bytes = {
        .name = cases[k].name, .data = cases[k].text, .size = strlen(cases[k].text)};
    GmshRemarks remarks;
    Mesh *mesh;
    REFUSED(gmsh_parse(pool, bytes, (GmshParts){0}, &mesh, &remarks, error), NVFEM_BAD_INPUT,
            cases[k].format);
    CU_ASSERT_PTR_NOT_NULL(strstr(error->message, cases[k].next_step));
  }
}
