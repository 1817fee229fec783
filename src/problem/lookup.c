#include "problem/lookup.h"

#include "base/text.h"
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

/* The problems of the first release. This list must never grow. */
static const char RESERVED[] =
    " bellman continuous cube degenerate gauss-curvature hoelder line monge-ampere monge-ampere-3d"
    " near-degenerate non-cordes pucci sign-jump singular test1 test2 test3 test4 test4-mismatch"
    " test4-plus ";

const CatalogueEntry *catalogue_find(const char *name) {
  if (text_starts_with(name, CATALOGUE_PREFIX))
    name += strlen(CATALOGUE_PREFIX);
  for (const CatalogueEntry *entry = CATALOGUE; entry->name; entry++)
    if (strcasecmp(name, entry->name) == 0)
      return entry;
  return NULL;
}

bool catalogue_reserves(const char *name) {
  const CatalogueEntry *entry = catalogue_find(name);
  char word[80];
  return entry && snprintf(word, sizeof word, " %s ", entry->name) && strstr(RESERVED, word);
}

static bool is_file(const char *path) {
  struct stat about;
  return stat(path, &about) == 0 && !S_ISDIR(about.st_mode);
}

static bool holds_problem(const char *path) {
  SCOPED Pool work = {0};
  Problem *problem;
  return problem_open(&work, path, NULL, 0, &problem, &(Error){0}) == NVFEM_OK;
}

/* Sets *path to the user's file of this name, or to NULL. Beside a table, a file with no ending may
 * as well be the program that wrote it. */
static Status find_file(Pool *pool, const char *name, const char *table, char **path,
                        Error *error) {
  const char *slash = table ? strrchr(table, '/') : NULL;
  const char *const folder[] = {slash ? table : "./", "./"};
  const int length[] = {slash ? (int)(slash + 1 - table) : 2, 2};
  for (int k = 0; k < COUNT(folder); k++) {
    TRY(pool_print(pool, path, error, "%.*s%s", length[k], folder[k], name));
    if (is_file(*path) && (!table || holds_problem(*path)))
      return NVFEM_OK;
    TRY(pool_print(pool, path, error, "%s.nvf", *path));
    if (is_file(*path))
      return NVFEM_OK;
  }
  *path = NULL;
  return NVFEM_OK;
}

Status problem_look_up(Pool *pool, const char *name, const char *table, Lookup *found,
                       Error *error) {
  char *file, *built_in, *clash = NULL;
  *found = (Lookup){.name = name};
  if (!catalogue_find(name) || text_starts_with(name, CATALOGUE_PREFIX))
    return NVFEM_OK;
  TRY(find_file(pool, name, table, &file, error));
  TRY(pool_print(pool, &built_in, error, "%s%s", CATALOGUE_PREFIX, name));
  const bool may_be_file = !catalogue_reserves(name);
  const bool file_wins = file && may_be_file && (table || !has_extension(file, ".nvf"));
  if (file_wins)
    TRY(pool_print(pool, &clash, error,
                   "'%s' is taken for the file %s; for the built-in problem, name %s", name, file,
                   built_in));
  else if (file || (table && may_be_file))
    TRY(pool_print(pool, &clash, error,
                   "'%s' is taken for the built-in problem; for your own, name %s", name,
                   file ? file : "its file"));
  *found = (Lookup){.name = file_wins ? file : built_in, .clash = clash};
  return NVFEM_OK;
}
