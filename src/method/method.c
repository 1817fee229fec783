/* The list of the built-in methods. */
#include "method/method.h"

#include "base/text.h"
#include <math.h>

extern const nvfem_form SMEARS_SULI;

const Method METHODS[] = {
    {.name = "nvfem",
     .assemble = assemble_nvfem,
     .order = 2,
     .hessian = RECOVERED_HESSIAN,
     .has_natural = true},
    {.name = "nvfem-lumped", .assemble = assemble_lumped, .order = 2, .has_natural = true},
    {.name = "fem", .assemble = assemble_fem, .check = check_fem, .order = 2, .has_natural = true},
    {.name = "c0ip",
     .assemble = assemble_c0ip,
     .min_degree = 2,
     .order = 4,
     .hessian = CELL_HESSIAN,
     .couples_neighbours = true},
    {.name = "nvfem-dg", .assemble = assemble_nvfem_dg, .order = 2, .couples_neighbours = true},
    {.name = "nvfem-stabilised",
     .assemble = assemble_stabilised,
     .min_degree = 2,
     .order = 4,
     .couples_neighbours = true},
    {.name = "smears-suli", .form = &SMEARS_SULI},
};

const int METHOD_COUNT = COUNT(METHODS);

Status method_find(const char *name, const Method **method, Error *error) {
  const char *names[COUNT(METHODS)];
  int choice;
  for (int k = 0; k < COUNT(METHODS); k++)
    names[k] = METHODS[k].name;
  TRY(text_choose("method", name, names, COUNT(METHODS), &choice, error));
  *method = &METHODS[choice];
  return NVFEM_OK;
}

Status method_choose(const nvfem_options *o, Method *method, Error *error) {
  if (o->form && o->method)
    return BAD_INPUT("a form excludes the option `method`");
  if (o->form)
    return method_of_form(o->form, method, error);
  const Method *found;
  TRY(method_find(o->method ? o->method : "nvfem", &found, error));
  *method = *found;
  return found->form ? method_of_form(found->form, method, error) : NVFEM_OK;
}

double method_dofs_per_cell(const Method *method, int dim, int degree) {
  if (method->space == NVFEM_DISCONTINUOUS)
    return lagrange_of(dim, degree).nodes;
  return pow(degree, dim) / tgamma(dim + 1);
}

double method_dofs_on_box(const Method *method, int dim, int degree, double n) {
  if (method->space == NVFEM_DISCONTINUOUS)
    return tgamma(dim + 1) * pow(n, dim) * method_dofs_per_cell(method, dim, degree);
  return pow(n * degree + 1, dim);
}
