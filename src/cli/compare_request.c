#include "cli/compare_request.h"

#include "base/text.h"
#include "cli/commands.h"
#include "problem/lookup.h"

static Status choose_methods(Pool *pool, const Words *names, Request *r, Error *error) {
  bool *named;
  TRY(NEW(pool, named, METHOD_COUNT));
  for (int k = 0; k < names->count; k++) {
    const Method *method;
    TRY(method_find(names->item[k], &method, error));
    named[method - METHODS] = true;
  }
  TRY(NEW(pool, r->method, METHOD_COUNT));
  for (int k = 0; k < METHOD_COUNT; k++)
    if (named[k] || names->count == 0)
      r->method[r->methods++] = METHODS[k].name;
  return NVFEM_OK;
}

static Status choose_degrees(const Words *degrees, Request *r, Error *error) {
  bool wanted[MAX_DEGREE + 1] = {false};
  if (degrees->count == 0)
    wanted[1] = wanted[2] = true;
  for (int k = 0; k < degrees->count; k++) {
    int degree;
    TRY(whole_number("--degree", degrees->item[k], 1, &degree, error));
    if (degree > MAX_DEGREE)
      return BAD_INPUT("the degree must be from 1 to %d, not %d", MAX_DEGREE, degree);
    wanted[degree] = true;
  }
  for (int degree = 1; degree <= MAX_DEGREE; degree++)
    if (wanted[degree])
      r->degree[r->degrees++] = degree;
  return NVFEM_OK;
}

static bool has_problem(const Request *r, const char *name) {
  for (int k = 0; k < r->problems; k++)
    if (text_alike(r->problem[k]->name, name))
      return true;
  return false;
}

static Status add_problem(Pool *pool, const Arguments *a, const char *name, const char *table,
                          Request *r, Error *error) {
  Problem *problem;
  TRY(open_problem(pool, a, name, table, &problem, error));
  if (has_problem(r, problem->name))
    return BAD_INPUT("%s: two of the problems have the name '%s'", name, problem->name);
  if (r->problems == MAX_PROBLEMS)
    return BAD_INPUT("more than the limit of %d problems", MAX_PROBLEMS);
  r->problem[r->problems++] = problem;
  return NVFEM_OK;
}

/* Reads a file of outside results. If it has no column `problem`, the command line must name
 * exactly one. If the command line names none, those that the file names are compared. */
static Status add_outside(Pool *pool, const Arguments *a, const char *path, Request *r,
                          Error *error) {
  const int first = r->outside.count;
  int used = 0;
  TRY(protect_input(a, path, error));
  TRY(series_read(pool, path, a->columns, &r->outside, error));
  for (Series *s = r->outside.item + first; s < r->outside.item + r->outside.count; s++) {
    if (!*s->problem && a->operand.count != 1)
      return BAD_INPUT("%s: it has no column 'problem', so name the one problem that it is for",
                       path);
    if (!*s->problem)
      s->problem = r->problem[0]->name;
    if (!a->operand.count && !has_problem(r, s->problem) && catalogue_find(s->problem))
      TRY(add_problem(pool, a, s->problem, path, r, error));
    if (!s->column[L2].heading && !s->column[H1].heading && !s->column[H2].heading)
      return BAD_INPUT("%s:%d: there is no L2, H1 or H2 error", path, s->sample->line);
    if (!s->degree)
      s->degree = r->degrees == 1 ? r->degree[0] : s->title_degree;
    if (has_problem(r, s->problem))
      used++;
  }
  const int count = r->outside.count - first;
  if (!used)
    return BAD_INPUT("%s: it is for '%.60s', which is not among the problems to compare", path,
                     r->outside.item[first].problem);
  if (used < count)
    fprintf(stderr, "nvfem: %s: %d of its series are for other problems\n", path, count - used);
  return NVFEM_OK;
}

Status request_read(Pool *pool, const Arguments *a, Request *r, Error *error) {
  *r = (Request){0};
  TRY(choose_methods(pool, &a->method, r, error));
  TRY(choose_degrees(&a->degree, r, error));
  for (int k = 0; k < a->operand.count; k++)
    TRY(add_problem(pool, a, a->operand.item[k], NULL, r, error));
  for (int k = 0; k < a->with.count; k++)
    TRY(add_outside(pool, a, a->with.item[k], r, error));
  if (a->operand.count || a->with.count)
    return NVFEM_OK;
  for (const CatalogueEntry *e = CATALOGUE; e->name; e++) {
    char *name;
    TRY(pool_print(pool, &name, error, "%s%s", CATALOGUE_PREFIX, e->name));
    TRY(add_problem(pool, a, name, NULL, r, error));
  }
  return NVFEM_OK;
}
