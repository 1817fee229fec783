#include "study/first_mesh.h"

#include "base/text.h"
#include "io/gmsh.h"
#include "mesh/shape.h"
#include "problem/group_names.h"
#include "study/warnings.h"
#include <stdarg.h>
#include <string.h>

/* Adds a line to the notices, unless they have it already. */
PRINTF(3, 4) static Status notify(Result *r, Error *error, const char *format, ...) {
  char line[sizeof error->message], *all;
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(line, sizeof line, format, arguments);
  va_end(arguments);
  if (r->notice && strstr(r->notice, line))
    return NVFEM_OK;
  TRY(pool_print(&r->pool, &all, error, "%s%s%s", r->notice ? r->notice : "", r->notice ? "\n" : "",
                 line));
  r->notice = all;
  return NVFEM_OK;
}

#define WARN(code, ...)                                                                            \
  warnings_add(&r->pool, &r->warnings, code, NVFEM_EVERY_LEVEL, error, __VA_ARGS__)

static Status read_mesh(Pool *pool, const Problem *problem, const char *path, Mesh **mesh,
                        GmshRemarks *remarks, Error *error) {
  const GmshParts parts = {.groups = problem->group_names.count > 0, .curves = problem->curved};
  if (!text_starts_with(path, CATALOGUE_PREFIX))
    return gmsh_read(pool, path, parts, mesh, remarks, error);
  error_set(error, "%s: no such mesh is built in; there are", path);
  for (const CatalogueEntry *entry = CATALOGUE_MESHES; entry->name; entry++) {
    const Bytes bytes = {.name = path, .data = entry->text, .size = strlen(entry->text)};
    if (strcmp(path + strlen(CATALOGUE_PREFIX), entry->name) == 0)
      return gmsh_parse(pool, bytes, parts, mesh, remarks, error);
    error_set(error, "%s %s%s", error->message, CATALOGUE_PREFIX, entry->name);
  }
  return NVFEM_BAD_INPUT;
}

static Status tell_remarks(const Problem *problem, const char *path, GmshRemarks remarks, Result *r,
                           Error *error) {
  char total[32] = "several";
  if (remarks.partitions > 0)
    snprintf(total, sizeof total, "%d", remarks.partitions);
  if (remarks.partition > 0)
    TRY(WARN("mesh",
             "%s: the file holds only partition %d of %s. The problem is solved on that piece, and "
             "the cuts count as boundary. Save the mesh in one file, without -part_split.",
             path, remarks.partition, total));
  if (remarks.is_periodic)
    TRY(WARN("mesh",
             "%s: the section $Periodic is ignored, so u is not periodic: those sides get u = g or "
             "the natural condition. If you mean that, remove the section.",
             path));
  if (remarks.has_high_order && !problem->curved && problem->shape == ABSENT)
    TRY(notify(r, error,
               "%s: elements of higher order are read by their corner nodes; the key `curved = "
               "yes` keeps their shape",
               path));
  if (!remarks.has_high_order && problem->curved)
    TRY(notify(r, error,
               "%s: `curved = yes` has no effect, since the elements are of order 1; mesh with "
               "gmsh -order 2, or state `shape`",
               path));
  return NVFEM_OK;
}

/* Tells of the elements of a group that its name does not select, or selects off the boundary. */
static Status tell_of_group(const GroupName *used, const Group *group, int dim, Result *r,
                            Error *error) {
  if (group->loose > 0)
    TRY(WARN("group",
             "%s: group(%s): %d of its %d elements are not joined to the cells, and are ignored. "
             "Join them in Gmsh with BooleanFragments, or embed them.",
             used->place, used->name, group->loose, group->elements));
  if (group->dim < dim - 1)
    return WARN("group",
                "%s: group(%s): a value at a point is sound only where it fixes a free constant. "
                "Any other effect depends on the mesh, and fades as that is refined. To model an "
                "electrode or a pin, give it a size.",
                used->place, used->name);
  if (group->dim == dim && group->inside == group->elements)
    TRY(notify(r, error, "%s: group(%s) does not reach the boundary, so it is 0 there", used->place,
               used->name));
  if (group->dim < dim && group->inside > 0)
    TRY(notify(r, error, "%s: group(%s) has %d facet%s inside the domain, where %s", used->place,
               used->name, group->inside, group->inside == 1 ? "" : "s",
               group->is_held ? "g holds too" : "no natural condition holds"));
  return NVFEM_OK;
}

static Status use_groups(const Problem *problem, Result *r, const Mesh *mesh, Error *error) {
  const GroupScope scope = {.problem = problem, .groups = mesh->groups, .dim = mesh->dim};
  const GroupNames *names = &problem->group_names;
  TRY(group_names_hold(&scope, mesh->groups, error));
  mesh_hold_groups(mesh);
  for (const GroupName *used = names->item; used < names->item + names->count; used++)
    for (Index k = 0; k < mesh->groups->groups; k++)
      if (group_name_means(&scope, used, &mesh->groups->group[k]))
        TRY(tell_of_group(used, &mesh->groups->group[k], mesh->dim, r, error));
  return NVFEM_OK;
}

Status first_mesh_load(Pool *pool, const Problem *problem, const char *path, Result *r, Mesh **mesh,
                       Error *error) {
  GmshRemarks remarks;
  TRY(read_mesh(pool, problem, path, mesh, &remarks, error));
  TRY(tell_remarks(problem, path, remarks, r, error));
  TRY(warn_about_mesh(r, *mesh, path, error));
  if ((*mesh)->groups)
    TRY(use_groups(problem, r, *mesh, error));
  return first_mesh_curve(pool, problem, r, *mesh, error);
}

/* A shape that misses a part of the boundary leaves it straight, which may not be meant. */
static Status tell_of_straight_facets(const char *file, const Mesh *mesh, Result *r, Error *error) {
  Index curved = 0, straight = 0;
  char place[80];
  for (Index c = 0; c < mesh->cells; c++) {
    const unsigned missed = mesh->boundary[c] & ~(unsigned)mesh->curves->on_shape[c];
    if (missed && straight == 0)
      point_text(mesh->dim, mesh_corner(mesh, c, missed & 1 ? 1 : 0), place);
    curved += __builtin_popcount(mesh->curves->on_shape[c]);
    straight += __builtin_popcount(missed);
  }
  if (straight == 0)
    return NVFEM_OK;
  return notify(
      r, error,
      "%s: the shape has curved %d of the %d boundary facets; the other %d stay straight, "
      "as at %s",
      file, curved, curved + straight, straight, place);
}

/* The cells of P1 are straight, but its refinements and its starts from P2 need curves too. */
Status first_mesh_curve(Pool *pool, const Problem *problem, Result *r, Mesh *mesh, Error *error) {
  const Index cells = mesh->cells;
  char *file;
  if (problem->shape == ABSENT)
    return NVFEM_OK;
  TRY(pool_print(pool, &file, error, "%s", problem->file));
  if (mesh->n == 0)
    mesh_shorten_diagonals(mesh);
  TRY(mesh_curve_onto(pool, &problem->graph, problem->shape, MAX(r->degree, 2), file, mesh, error));
  if (mesh->cells < cells)
    TRY(notify(r, error,
               "%s: curving would flatten the tetrahedra that have two faces on the shape, so the "
               "neighbours of %d of them take their place",
               file, cells - mesh->cells));
  return tell_of_straight_facets(file, mesh, r, error);
}
