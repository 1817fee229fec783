/* The files that a command reads and writes. */
#include "cli/commands.h"

#include "cli/plot/gnuplot.h"
#include "problem/lookup.h"
#include <limits.h>
#include <string.h>
#include <sys/stat.h>

/* Finds the folder of a path. Returns the file's name within it, or NULL if there is no such
 * folder. */
static const char *find_folder(const char *path, struct stat *folder) {
  const char *slash = strrchr(path, '/'), *name = slash ? slash + 1 : path;
  char text[PATH_MAX];
  snprintf(text, sizeof text, "%.*s.", (int)(name - path), path);
  return stat(text, folder) == 0 ? name : NULL;
}

/* Whether two paths have one name in one folder, as u.csv and ./u.csv have. */
static bool same_place(const char *one, const char *other) {
  struct stat a, b;
  if (strcmp(one, "-") == 0 || strcmp(other, "-") == 0)
    return strcmp(one, other) == 0;
  const char *first = find_folder(one, &a), *second = find_folder(other, &b);
  return first && second && strcmp(first, second) == 0 && a.st_dev == b.st_dev &&
         a.st_ino == b.st_ino;
}

bool same_file(const char *one, const char *other) {
  struct stat a, b;
  if (!one || !other)
    return false;
  if (stat(one, &a) != 0 || stat(other, &b) != 0)
    return same_place(one, other);
  return S_ISREG(a.st_mode) && a.st_dev == b.st_dev && a.st_ino == b.st_ino;
}

/* Opens the temporary file of an output, which is removed again on return. */
static Status check_writable(const char *path, Error *error) {
  SCOPED Pool trial = {0};
  Output *output;
  struct stat about;
  if (stat(path, &about) == 0 && S_ISFIFO(about.st_mode))
    return NVFEM_OK; /* closing a pipe would end its reader */
  return output_open(&trial, path, &output, error);
}

Status check_outputs(const Arguments *a, Error *error) {
  for (int k = 0; k < FILES; k++) {
    for (int j = 0; j < k; j++)
      if (same_file(a->file[k], a->file[j]))
        return BAD_INPUT("%s: is named for two outputs", a->file[k]);
    if (a->file[k])
      TRY(check_writable(a->file[k], error));
  }
  for (int k = PLOT; k <= MESH_PLOT; k++)
    if (a->file[k])
      TRY(gnuplot_check(a->file[k], error));
  return NVFEM_OK;
}

Status check_distinct(const char *output, const char *input, Error *error) {
  if (same_file(output, input))
    return BAD_INPUT("%s: is an input, so it cannot be an output too", output);
  return NVFEM_OK;
}

Status protect_input(const Arguments *a, const char *input, Error *error) {
  for (int k = 0; k < FILES; k++)
    TRY(check_distinct(a->file[k], input, error));
  return NVFEM_OK;
}

Status open_problem(Pool *pool, const Arguments *a, const char *name, const char *table,
                    Problem **problem, Error *error) {
  Lookup found;
  TRY(problem_look_up(pool, name, table, &found, error));
  if (found.clash)
    fprintf(stderr, "nvfem: %s\n", found.clash);
  TRY(problem_open(pool, found.name, a->setting.item, a->setting.count, problem, error));
  TRY(protect_input(a, (*problem)->file, error));
  TRY(protect_input(a, (*problem)->mesh, error));
  return protect_input(a, a->options.mesh, error);
}

FILE *screen(const Arguments *a) {
  for (int k = 0; k < FILES; k++)
    if (a->file[k] && strcmp(a->file[k], "-") == 0)
      return stderr;
  return stdout;
}
