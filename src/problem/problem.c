/* The life cycle of a problem. */
#include "problem/problem.h"

#include "base/text.h"
#include "problem/keys.h"
#include "problem/lookup.h"
#include "problem/name_warnings.h"
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

enum { MAX_FILE_SIZE = 1 << 20 };

static Status set_names(Problem *p, const char *path, Error *error) {
  char *file, *name;
  TRY(pool_print(&p->pool, &file, error, "%s", path));
  TRY(file_stem(&p->pool, path, &name, error));
  p->file = file;
  p->name = name;
  return NVFEM_OK;
}

/* Copies the text and the settings into the problem, for problem_set. */
static Status keep_source(Problem *p, Bytes bytes, const char *const *settings, int count,
                          Error *error) {
  char *data;
  TRY(NEW(&p->pool, data, bytes.size + 1));
  memcpy(data, bytes.data, bytes.size);
  p->text = (Bytes){.name = p->file, .data = data, .size = bytes.size};
  TRY(NEW(&p->pool, p->setting, count));
  p->settings = count;
  for (int k = 0; k < count; k++)
    TRY(pool_print(&p->pool, &p->setting[k], error, "%s", settings[k]));
  return NVFEM_OK;
}

static Status fill(Problem *p, Bytes bytes, const char *const *settings, int count, Error *error) {
  SCOPED Pool work = {0};
  Statements all = {.pool = &work, .graph = &p->graph, .group_names = &p->group_names};
  char *text;
  TRY(set_names(p, bytes.name, error));
  if (bytes.size > MAX_FILE_SIZE)
    return BAD_INPUT("%s: longer than the limit of %d bytes", p->file, MAX_FILE_SIZE);
  TRY(keep_source(p, bytes, settings, count, error));
  TRY(graph_create(&p->pool, &p->graph, error));
  TRY(text_decode(&work, bytes, &text, error));
  TRY(statements_read(&all, p->file, text, error));
  for (int k = 0; k < count; k++)
    TRY(statements_set(&all, settings[k], error));
  TRY(keys_interpret(&all, p, error));
  return name_warnings_add(&all, p, error);
}

Status problem_parse(Bytes bytes, const char *const *settings, int count, Problem **problem,
                     Error *error) {
  *problem = calloc(1, sizeof **problem);
  if (!*problem)
    return OUT_OF_MEMORY("cannot store the problem %s", bytes.name);
  const Status status = fill(*problem, bytes, settings, count, error);
  if (status != NVFEM_OK) {
    problem_destroy(*problem);
    *problem = NULL;
  }
  return status;
}

/* Reads a problem whose name has been looked up. */
static Status read_named(const char *name, const char *const *settings, int count,
                         Problem **problem, Error *error) {
  const CatalogueEntry *entry = catalogue_find(name);
  if (entry)
    return problem_parse(
        (Bytes){.name = entry->name, .data = entry->text, .size = strlen(entry->text)}, settings,
        count, problem, error);
  struct stat file;
  if (!strpbrk(name, "./") && stat(name, &file) != 0)
    return BAD_INPUT("%s: no such file, and no such problem in the catalogue (see 'nvfem list')",
                     name);
  SCOPED Pool work = {0};
  Bytes bytes;
  TRY(file_read(&work, name, MAX_FILE_SIZE, &bytes, error));
  return problem_parse(bytes, settings, count, problem, error);
}

/* Gives the problem a warning about its name, or else destroys it. */
static Status keep_clash(const char *clash, Problem **problem, Error *error) {
  Problem *p = *problem;
  if (!clash)
    return NVFEM_OK;
  const Status status =
      warnings_add(&p->pool, &p->warnings, "name", NVFEM_EVERY_LEVEL, error, "%s", clash);
  if (status == NVFEM_OK) {
    p->clash = p->warnings.item[p->warnings.count - 1].message;
  } else {
    problem_destroy(p);
    *problem = NULL;
  }
  return status;
}

Status problem_load(const char *name, const char *const *settings, int count, Problem **problem,
                    Error *error) {
  SCOPED Pool work = {0};
  Lookup found;
  *problem = NULL;
  TRY(problem_look_up(&work, name, NULL, &found, error));
  TRY(read_named(found.name, settings, count, problem, error));
  return keep_clash(found.clash, problem, error);
}

static void release(void *problem) {
  problem_destroy(problem);
}

Status problem_open(Pool *pool, const char *name, const char *const *settings, int count,
                    Problem **problem, Error *error) {
  TRY(problem_load(name, settings, count, problem, error));
  return pool_defer(pool, release, *problem, error);
}

/* Whether two settings are for the same name, written alike. */
static bool sets_same_name(const char *one, const char *other) {
  return strncmp(one, other, strcspn(one, "=") + 1) == 0;
}

Status problem_set(Problem *problem, const char *setting, Error *error) {
  SCOPED Pool work = {0};
  const char **settings;
  int count = 0;
  TRY(NEW(&work, settings, problem->settings + 1));
  for (int k = 0; k < problem->settings; k++) /* so the list does not grow in a long sweep */
    if (!sets_same_name(setting, problem->setting[k]))
      settings[count++] = problem->setting[k];
  settings[count++] = setting;
  Problem *changed;
  TRY(problem_parse(problem->text, settings, count, &changed, error));
  TRY(keep_clash(problem->clash, &changed, error));
  pool_free(&problem->pool);
  *problem = *changed;
  problem->graph.pool = &problem->pool;
  free(changed);
  return NVFEM_OK;
}

void problem_destroy(Problem *problem) {
  if (problem)
    pool_free(&problem->pool);
  free(problem);
}
