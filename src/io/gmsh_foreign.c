#include "io/gmsh_foreign.h"

#include "base/text.h"
#include <string.h>

enum { MAX_SIGNS = 6, HEAD_SIZE = 4096 };

typedef struct {
  const char *name;
  const char *next_step;
  const char *starts[MAX_SIGNS];     /* texts that such a file may start with */
  const char *holds[MAX_SIGNS];      /* texts of which it has one near its start */
  const char *extensions[MAX_SIGNS]; /* for a file whose contents show nothing */
} Format;

static const char BY_GMSH[] = "convert it with 'gmsh FILE -save -o mesh.msh'";
static const char BY_MESHIO[] =
    "convert it with meshio: 'meshio convert FILE mesh.msh --output-format gmsh22'";
static const char BY_MESHING[] = "mesh it with 'gmsh -2 FILE -o mesh.msh', or with -3 for a solid";
static const char BY_FREEFEM[] = "in FreeFEM, run 'load \"iovtk\" savevtk(\"th.vtk\", Th);', and "
                                 "convert the result with 'gmsh th.vtk -save -o mesh.msh'";

/* FreeFEM's own files also end in .msh, and have no keyword. */
static const Format FREEFEM = {.name = "a FreeFEM mesh", .next_step = BY_FREEFEM};

/* The first format that fits is taken. */
static const Format FORMATS[] = {
    {.name = "a gzip archive", .next_step = "unpack it with gunzip", .starts = {"\x1f\x8b"}},
    {.name = "a compressed archive",
     .next_step = "unpack it, and give the .msh file",
     .starts = {"PK\x03\x04", "BZh", "\xfd\x37zXZ", "\x28\xb5\x2f\xfd"}},
    {.name = "a Git LFS pointer",
     .next_step = "fetch the mesh with 'git lfs pull'",
     .starts = {"version https://git-lfs"}},
    {.name = "a web page",
     .next_step = "download the raw file",
     .holds = {"<!DOCTYPE html", "<html"}},
    {.name = "a VTK file",
     .next_step = BY_GMSH,
     .starts = {"# vtk DataFile"},
     .extensions = {".vtk"}},
    {.name = "a VTK XML file (VTU)",
     .next_step = BY_MESHIO,
     .holds = {"<VTKFile"},
     .extensions = {".vtu"}},
    {.name = "an XDMF file",
     .next_step = BY_MESHIO,
     .holds = {"<Xdmf"},
     .extensions = {".xdmf", ".xmf"}},
    {.name = "a DOLFIN XML mesh", .next_step = BY_MESHIO, .holds = {"<dolfin"}},
    /* Gmsh takes the labels in FreeFEM's 2-D Medit files for z, so these need another way. */
    {.name = "a Medit mesh from FreeFEM", .next_step = BY_FREEFEM, .holds = {"\nIdentifier"}},
    {.name = "a Medit mesh", .next_step = BY_GMSH, .holds = {"MeshVersionFormatted"}},
    {.name = "a binary Medit mesh", .next_step = BY_MESHIO, .extensions = {".meshb"}},
    {.name = "an MFEM mesh",
     .next_step = "write it with MFEM's Mesh::PrintVTK, and convert that with 'gmsh mesh.vtk -save "
                  "-o mesh.msh'",
     .starts = {"MFEM "}},
    {.name = "an Abaqus input file",
     .next_step = BY_MESHIO,
     .holds = {"*Heading", "*HEADING", "*Node", "*NODE"},
     .extensions = {".inp"}},
    {.name = "a Netgen mesh", .next_step = BY_MESHIO, .holds = {"mesh3d"}, .extensions = {".vol"}},
    {.name = "an ANSYS Fluent mesh",
     .next_step = "convert it with meshio: 'meshio convert FILE mesh.msh --input-format ansys "
                  "--output-format gmsh22'",
     .starts = {"(0 ", "(1 ", "(2 "}},
    {.name = "a Nastran mesh",
     .next_step = BY_GMSH,
     .holds = {"BEGIN BULK"},
     .extensions = {".bdf", ".nas"}},
    {.name = "an I-deas universal file", .next_step = BY_GMSH, .extensions = {".unv"}},
    {.name = "a MED mesh", .next_step = BY_MESHIO, .extensions = {".med"}},
    {.name = "an Exodus mesh", .next_step = BY_MESHIO, .extensions = {".exo", ".e", ".ex2"}},
    {.name = "an SU2 mesh", .next_step = BY_MESHIO, .holds = {"NDIME="}, .extensions = {".su2"}},
    {.name = "an HDF5 file",
     .next_step = "convert the .xdmf file that goes with it: 'meshio convert mesh.xdmf mesh.msh "
                  "--output-format gmsh22'",
     .extensions = {".h5", ".hdf5"}},
    {.name = "a Triangle or TetGen file",
     .next_step = "mesh a 2-D domain again with Gmsh; convert tetrahedra with 'meshio convert "
                  "FILE.ele mesh.msh --output-format gmsh22'",
     .extensions = {".node", ".ele", ".poly"}},
    {.name = "an STL surface",
     .next_step =
         "convert a flat one with 'gmsh FILE -save -o mesh.msh'; for a solid, write a .geo file "
         "with Merge \"FILE\"; Surface Loop(1) = {1}; Volume(1) = {1}; and mesh it with 'gmsh -3'",
     .holds = {"facet normal"},
     .extensions = {".stl"}},
    {.name = "a surface mesh (PLY, OFF or OBJ)",
     .next_step = BY_MESHIO,
     .starts = {"ply\n", "ply\r", "OFF"},
     .extensions = {".ply", ".off", ".obj"}},
    {.name = "a STEP model",
     .next_step = BY_MESHING,
     .starts = {"ISO-10303"},
     .extensions = {".step", ".stp"}},
    {.name = "a CAD model (IGES or BREP)",
     .next_step = BY_MESHING,
     .holds = {"CASCADE Topology"},
     .extensions = {".iges", ".igs", ".brep"}},
    {.name = "a FreeFEM script", .next_step = BY_FREEFEM, .extensions = {".edp"}},
    {.name = "a Gmsh geometry script (.geo)",
     .next_step = BY_MESHING,
     .holds = {"SetFactory", "Point(", "Point ("},
     .extensions = {".geo", ".geo_unrolled"}},
};

/* Whether `matches(text, sign)` holds for one of the signs. */
static bool has_sign(const char *text, const char *const signs[MAX_SIGNS],
                     bool matches(const char *, const char *)) {
  for (int k = 0; k < MAX_SIGNS; k++)
    if (signs[k] && matches(text, signs[k]))
      return true;
  return false;
}

static bool contains(const char *text, const char *part) {
  return strstr(text, part) != NULL;
}

/* Returns how many numbers the next line at *at has, or 0 if it has other text. It moves *at past
 * those numbers. */
static int count_numbers(const char **at) {
  int count = 0;
  *at += strspn(*at, " \t\r\n");
  while (**at != '\0' && **at != '\n' && **at != '\r') {
    const char *end;
    text_strtod(*at, &end);
    if (end == *at)
      return 0;
    count++;
    *at = end + strspn(end, " \t");
  }
  return count;
}

/* A FreeFEM mesh starts with three counts, and then a vertex with its label, in 2-D or 3-D. */
static bool is_freefem(const char *head) {
  const int counts = count_numbers(&head);
  const int vertex = count_numbers(&head);
  return counts == 3 && (vertex == 3 || vertex == 4);
}

/* Contents are trusted more than the name, except for FreeFEM's bare numbers. */
static const Format *identify(const char *name, const char *head) {
  for (int k = 0; k < COUNT(FORMATS); k++)
    if (has_sign(head, FORMATS[k].starts, text_starts_with) ||
        has_sign(head, FORMATS[k].holds, contains))
      return &FORMATS[k];
  for (int k = 0; k < COUNT(FORMATS); k++)
    if (has_sign(name, FORMATS[k].extensions, has_extension))
      return &FORMATS[k];
  return is_freefem(head) ? &FREEFEM : NULL;
}

void gmsh_name_foreign_format(Bytes bytes, Error *error) {
  char head[HEAD_SIZE + 1] = "";
  memcpy(head, bytes.data, MIN(bytes.size, HEAD_SIZE));
  const Format *format = identify(bytes.name, head);
  if (format)
    error_set(error, "%s: this is %s, not a Gmsh mesh: %s", bytes.name, format->name,
              format->next_step);
}
