#include "mpi/files.h"

#include "base/xml.h"
#include "mpi/world.h"
#include "study/export.h"
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { LIST_OF_PIECES = -1 };

/* Sets *path to that of the piece of a rank, or of the LIST_OF_PIECES. */
static Status vtu_path(Pool *pool, const char *given, int rank, char **path, Error *error) {
  if (!has_extension(given, ".pvtu") && !has_extension(given, ".vtu"))
    return BAD_INPUT(
        "%s: nvfem-mpi writes a file for each process, so --vtu needs a name that ends "
        "in .pvtu or .vtu",
        given);
  const int length = (int)(strrchr(given, '.') - given);
  if (rank == LIST_OF_PIECES)
    return pool_print(pool, path, error, "%.*s.pvtu", length, given);
  return pool_print(pool, path, error, "%.*s_%d.vtu", length, given, rank);
}

/* Checks the outputs as nvfem does, with one of those files in the place of that of --vtu. */
static Status check_with(Arguments a, const Problem *problem, int rank, Error *error) {
  SCOPED Pool work = {0};
  char *path = NULL;
  if (a.file[VTU])
    TRY(vtu_path(&work, a.file[VTU], rank, &path, error));
  a.file[VTU] = path;
  TRY(check_distinct(path, problem->file, error));
  TRY(check_distinct(path, a.options.mesh ? a.options.mesh : problem->mesh, error));
  if (check_distinct(path, a.file[CSV], error) != NVFEM_OK)
    return BAD_INPUT("%s: is named for two outputs", path);
  if (rank != LIST_OF_PIECES) /* only the leader must be able to write the table */
    a.file[CSV] = NULL;
  return check_outputs(&a, error);
}

/* Each process has read the problem by itself. */
static Status check_same_text(const Problem *problem, Error *error) {
  SCOPED Pool work = {0};
  const Bytes own = problem->text;
  size_t size = own.size;
  char *leaders;
  WORLD_TEAM->broadcast(WORLD_TEAM, 0, &size, sizeof size);
  TRY(NEW(&work, leaders, size));
  memcpy(leaders, own.data, MIN(size, own.size));
  WORLD_TEAM->broadcast(WORLD_TEAM, 0, leaders, size);
  if (size != own.size || memcmp(leaders, own.data, size) != 0)
    return BAD_INPUT(
        "%s: ranks 0 and %d have read different texts. The problem must be a file that "
        "all processes see, and not a pipe",
        problem->file, WORLD_TEAM->rank);
  return NVFEM_OK;
}

Status files_check(const Arguments *a, const Problem *problem, Error *error) {
  Status status = check_same_text(problem, error);
  if (status == NVFEM_OK && WORLD_TEAM->rank == 0)
    status = check_with(*a, problem, LIST_OF_PIECES, error);
  if (status == NVFEM_OK)
    status = check_with(*a, problem, WORLD_TEAM->rank, error);
  return team_agree(WORLD_TEAM, status, error);
}

/* The arrays of this process's piece. */
typedef struct {
  const Space *space;
  int count;
  VtuData data[MAX_VTU_ARRAYS];
} Piece;

/* Declares those of the arrays that are on the cells, or those that are not. */
static void declare_arrays(FILE *stream, const Piece *piece, bool on_cells) {
  const char *element = on_cells ? "PCellData" : "PPointData";
  fprintf(stream, "<%s>\n", element);
  for (int k = 0; k < piece->count; k++)
    if (piece->data[k].on_cells == on_cells)
      fprintf(stream, "<PDataArray type=\"Float64\" Name=\"%s\" NumberOfComponents=\"%d\"/>\n",
              piece->data[k].name, piece->data[k].components);
  fprintf(stream, "</%s>\n", element);
}

/* Prints the line of the list that names the piece of a rank. */
static Status print_entry(FILE *stream, const char *given, int rank, Error *error) {
  SCOPED Pool work = {0};
  const char *slash = strrchr(given, '/');
  char *name;
  TRY(vtu_path(&work, slash ? slash + 1 : given, rank, &name, error));
  fputs("<Piece", stream);
  xml_attribute(stream, "Source", name);
  fputs("/>\n", stream);
  return NVFEM_OK;
}

static Status print_list(FILE *stream, const char *given, const Piece *piece, Error *error) {
  fputs("<?xml version=\"1.0\"?>\n<VTKFile type=\"PUnstructuredGrid\" version=\"1.0\">\n"
        "<PUnstructuredGrid GhostLevel=\"0\">\n"
        "<PPoints>\n<PDataArray type=\"Float64\" NumberOfComponents=\"3\"/>\n</PPoints>\n",
        stream);
  declare_arrays(stream, piece, false);
  declare_arrays(stream, piece, true);
  for (int rank = 0; rank < mesh_team(piece->space->mesh)->size; rank++)
    TRY(print_entry(stream, given, rank, error));
  fputs("</PUnstructuredGrid>\n</VTKFile>\n", stream);
  return NVFEM_OK;
}

/* Whether the text of a list names the piece of a rank. */
static bool is_listed(const char *list, const char *given, int rank) {
  char entry[8 * NAME_MAX] = ""; /* a name grows where XML escapes its characters */
  Error ignored = {0};
  FILE *stream = fmemopen(entry, sizeof entry - 1, "w");
  if (!stream)
    return false;
  const Status status = print_entry(stream, given, rank, &ignored);
  return fclose(stream) == 0 && status == NVFEM_OK && strstr(list, entry);
}

/* Removes the pieces, from number `first` on, of an earlier run that had more. Only those that its
 * list names are known to be its own. The new output is sound without this, so nothing is reported.
 */
static void remove_old_pieces(const char *given, int first) {
  enum { LONGEST_LIST = 1 << 26 };
  SCOPED Pool work = {0};
  Error ignored = {0};
  struct stat about;
  char *path;
  Bytes list;
  if (vtu_path(&work, given, LIST_OF_PIECES, &path, &ignored) != NVFEM_OK ||
      stat(path, &about) != 0 || !S_ISREG(about.st_mode) ||
      file_read(&work, path, LONGEST_LIST, &list, &ignored) != NVFEM_OK)
    return;
  for (int rank = first; is_listed(list.data, given, rank); rank++)
    if (vtu_path(&work, given, rank, &path, &ignored) == NVFEM_OK)
      unlink(path);
}

/* Writes the temporary files of this process. Of a mesh that is not divided, the leader writes the
 * one piece. */
static Status write_own(const Arguments *a, const Result *result, const Piece *piece,
                        Outputs *outputs, Error *error) {
  const int rank = WORLD_TEAM->rank;
  FILE *stream;
  char *path;
  if (a->file[VTU] && rank < mesh_team(piece->space->mesh)->size) {
    TRY(vtu_path(outputs->pool, a->file[VTU], rank, &path, error));
    TRY(outputs_open(outputs, path, &stream, error));
    TRY(vtu_print(stream, piece->space, piece->data, piece->count, error));
  }
  if (a->file[VTU] && rank == 0) {
    TRY(vtu_path(outputs->pool, a->file[VTU], LIST_OF_PIECES, &path, error));
    TRY(outputs_open(outputs, path, &stream, error));
    TRY(print_list(stream, a->file[VTU], piece, error));
  }
  if (a->file[CSV] && rank == 0) {
    TRY(outputs_open(outputs, a->file[CSV], &stream, error));
    TRY(result_print_csv(result, stream, error));
  }
  for (int k = 0; k < outputs->count; k++)
    TRY(stream_check(outputs->item[k]->stream, outputs->item[k]->path, error));
  return NVFEM_OK;
}

Status files_write(const Arguments *a, const Result *result, Error *error) {
  SCOPED Pool work = {0};
  Outputs outputs = {.pool = &work};
  Piece piece = {.space = &result->solution.space};
  const bool leads = WORLD_TEAM->rank == 0;
  if (a->file[VTU])
    TRY(result_vtu_data(&work, result, piece.data, &piece.count, error));
  /* Writing needs no other process, so even after a lack of memory all can learn of a failure, and
   * remove their temporary files. */
  TRY(team_first_failure(WORLD_TEAM, write_own(a, result, &piece, &outputs, error), error));
  /* The list of the pieces appears only once all of them have. */
  TRY(team_first_failure(WORLD_TEAM, leads ? NVFEM_OK : outputs_commit(&outputs, error), error));
  if (!leads)
    return NVFEM_OK;
  if (a->file[VTU])
    remove_old_pieces(a->file[VTU], mesh_team(piece.space->mesh)->size);
  TRY(outputs_commit(&outputs, error));
  if (a->file[VTU] && !has_extension(a->file[VTU], ".pvtu"))
    fprintf(stderr, "nvfem: the solution is in pieces, so open the .pvtu file and not %s\n",
            a->file[VTU]);
  return NVFEM_OK;
}
