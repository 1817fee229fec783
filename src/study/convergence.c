/* The convergence table of a study. */
#include "study/study.h"

#include <math.h>

Status convergence_table(Pool *pool, Table *table, Error *error) {
  return table_create(pool,
                      "problem,method,dim,degree,n,cells,dofs,h,l2_error,h1_error,l2_eoc,h1_eoc,"
                      "iterations,steps,max_error,hessian_error,hessian_eoc,quadrature,"
                      "h2_error,h2_eoc,cordes",
                      table, error);
}

static double measured(double value) {
  return value < 0 ? NAN : value;
}

/* Uniform refinement halves the mesh size, though in 3-D the first step may not halve h itself. */
double eoc(double coarse, double fine) {
  return coarse > 0 && fine > 0 ? log2(coarse / fine) : NAN;
}

Status convergence_add(Table *table, const Result *r, Error *error) {
  static const nvfem_level none = {0};
  for (int k = 0; k < r->levels; k++) {
    const nvfem_level *l = &r->level[k], *before = k ? l - 1 : &none;
    TRY(table_add(table, error,
                  "%s,%s,%d,%d,%.0f,%d,%d,%.6e,%.6e,%.6e,%.4f,%.4f,%d,%d,%.6e,%.6e,%.4f,%d,"
                  "%.6e,%.4f,%.4g",
                  r->problem, r->method, r->dim, r->degree, l->n ? (double)l->n : NAN, l->cells,
                  l->dofs, l->h, measured(l->l2_error), measured(l->h1_error),
                  eoc(before->l2_error, l->l2_error), eoc(before->h1_error, l->h1_error),
                  l->iterations, l->steps, measured(l->max_error), measured(l->hessian_error),
                  eoc(before->hessian_error, l->hessian_error), r->quadrature,
                  measured(l->h2_error), eoc(before->h2_error, l->h2_error), l->cordes));
  }
  return NVFEM_OK;
}

nvfem_status nvfem_result_write_csv(const nvfem_result *result, const char *path,
                                    nvfem_error *error) {
  SCOPED Pool work = {0};
  Table table;
  TRY(convergence_table(&work, &table, error));
  TRY(convergence_add(&table, result, error));
  return table_write(&table, path, error);
}
