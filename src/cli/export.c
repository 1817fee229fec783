/* nvfem export. */
#include "cli/commands.h"

#include "study/export.h"
#include <errno.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* Every file that the export of some problem writes into the folder of a level. */
static const char *const EXPORTED[] = {
    "mesh.msh", "nodes.mtx", "cells.mtx", "boundary.mtx", "g.mtx",   "exact.mtx", "M.mtx",
    "L.mtx",    "f.mtx",     "B11.mtx",   "B12.mtx",      "B13.mtx", "B22.mtx",   "B23.mtx",
    "B33.mtx",  "C11.mtx",   "C12.mtx",   "C13.mtx",      "C22.mtx", "C23.mtx",   "C33.mtx"};

/* The files that an export may replace or remove. */
typedef struct {
  int count;
  struct {
    const char *folder, *path;
  } * item;
} OldFiles;

/* Adds the files of a level. Past the levels to be written, a folder with no nodes.mtx is the
 * user's own. */
static Status find_old_files(Pool *pool, const Arguments *a, int level, OldFiles *old,
                             Error *error) {
  char *folder, *path;
  struct stat about;
  TRY(pool_print(pool, &folder, error, "%s/level%d", a->out, level));
  TRY(pool_print(pool, &path, error, "%s/nodes.mtx", folder));
  if (level >= a->options.levels && stat(path, &about) != 0)
    return NVFEM_OK;
  for (int k = 0; k < COUNT(EXPORTED); k++) {
    TRY(pool_print(pool, &path, error, "%s/%s", folder, EXPORTED[k]));
    if (stat(path, &about) != 0 || !S_ISREG(about.st_mode))
      continue;
    TRY(GROW(pool, old->item, old->count));
    old->item[old->count].folder = folder;
    old->item[old->count++].path = path;
  }
  return NVFEM_OK;
}

static bool is_among(const Outputs *outputs, const char *path) {
  for (int k = 0; k < outputs->count; k++)
    if (same_file(outputs->item[k]->path, path))
      return true;
  return false;
}

/* Removes the old files that have not been replaced, and the folders that this leaves empty. */
static Status remove_old_files(const OldFiles *old, const Outputs *outputs, Error *error) {
  int removed = 0;
  for (int k = 0; k < old->count; k++) {
    if (is_among(outputs, old->item[k].path))
      continue;
    if (unlink(old->item[k].path) != 0)
      return FAILED("%s: is left from an earlier export, and cannot be removed: %s",
                    old->item[k].path, strerror(errno));
    rmdir(old->item[k].folder);
    removed++;
  }
  if (removed > 0)
    fprintf(stderr, "nvfem: removed %d file%s of an earlier export\n", removed,
            removed == 1 ? "" : "s");
  return NVFEM_OK;
}

Status command_export(Pool *pool, const Arguments *a, Error *error) {
  Problem *problem;
  Result *result;
  Outputs outputs = {.pool = pool};
  OldFiles old = {0};
  if (!a->out)
    return BAD_INPUT("export needs --out FOLDER");
  TRY(open_problem(pool, a, a->operand.item[0], NULL, &problem, error));
  for (int level = 0; level < MAX_STUDY_LEVELS; level++)
    TRY(find_old_files(pool, a, level, &old, error));
  for (int k = 0; k < old.count; k++) {
    TRY(check_distinct(old.item[k].path, problem->file, error));
    TRY(check_distinct(old.item[k].path, a->options.mesh ? a->options.mesh : problem->mesh, error));
  }
  TRY(matrices_export(pool, problem, &a->options, a->out, &outputs, &result, error));
  TRY(outputs_commit(&outputs, error));
  TRY(remove_old_files(&old, &outputs, error));
  char range[32] = "";
  if (a->options.levels > 1)
    snprintf(range, sizeof range, " to level%d", a->options.levels - 1);
  fprintf(stderr, "nvfem: wrote %s/level0%s%s\n", a->out, range,
          problem->kind == LINEAR ? "" : "; the problem is not linear, so it has no B, L or f");
  print_notices(result);
  print_warnings("", &result->warnings);
  return strict_verdict(a, result->warnings.count, error);
}
