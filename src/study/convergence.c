/* The convergence table of a study. */
#include "study/export.h"

#include "study/order.h"
#include <math.h>

Status convergence_table(Pool *pool, int probes, Table *table, Error *error) {
  char *header;
  TRY(pool_print(pool, &header, error,
                 "problem,method,dim,degree,n,cells,dofs,h,l2_error,h1_error,l2_eoc,h1_eoc,"
                 "iterations,steps,max_error,hessian_error,hessian_eoc,quadrature,"
                 "h2_error,h2_eoc,cordes,u_min,u_max,warnings,u_norm,"
                 "estimate,estimate_eoc,estimate_norm,refinement,f_shift"));
  for (int k = 0; k < probes; k++)
    TRY(pool_print(pool, &header, error, "%s,probe%d", header, k + 1));
  return table_create(pool, header, table, error);
}

double level_error(const nvfem_level *level, ErrorKind kind) {
  const double value[ERROR_KINDS] = {
      [L2_ERROR] = level->l2_error,   [H1_ERROR] = level->h1_error,
      [MAX_ERROR] = level->max_error, [HESSIAN_ERROR] = level->hessian_error,
      [H2_ERROR] = level->h2_error,   [ESTIMATE] = level->estimate};
  return value[kind] < 0 ? NAN : value[kind];
}

static double size_of(const Result *r, const nvfem_level *level) {
  return size_from_count(r->adaptive ? level->dofs : level->cells, r->dim);
}

double result_eoc(const Result *r, int level, ErrorKind kind) {
  if (level == 0)
    return NAN;
  const nvfem_level *coarse = &r->level[level - 1], *fine = &r->level[level];
  return order_between(size_of(r, coarse), level_error(coarse, kind), size_of(r, fine),
                       level_error(fine, kind));
}

double result_fitted_order(const Result *r, ErrorKind kind) {
  double log_size[MAX_ADAPTIVE_LEVELS], log_error[MAX_ADAPTIVE_LEVELS];
  const nvfem_level *finest = &r->level[r->levels - 1];
  int count = 0;
  while (count < r->levels - r->first_whole) {
    const nvfem_level *level = finest - count;
    if (!(level_error(level, kind) > 0))
      return NAN;
    log_size[count] = log(size_of(r, level));
    log_error[count++] = log(level_error(level, kind));
    if (level->dofs <= FITTED_SHARE * finest->dofs)
      break;
  }
  return count >= 2 ? order_fitted(count, log_size, log_error) : NAN;
}

Status convergence_add(Table *table, const Result *r, Error *error) {
  const char *norm = r->has_estimate ? NORM_NAME[r->norm] : "";
  for (int k = 0; k < r->levels; k++) {
    const nvfem_level *level = &r->level[k];
    const double n = level->n ? (double)level->n : NAN; /* A Gmsh mesh leaves this cell empty. */
    char *codes;
    TRY(warnings_codes(table->pool, &r->warnings, k, &codes, error));
    TRY(table_add(table, error,
                  "%s,%s,%d,%d,%.0f,%d,%d,%.6e,%.6e,%.6e,%.4f,%.4f,%d,%d,%.6e,%.6e,%.4f,%d,"
                  "%.6e,%.4f,%.4g,%.12g,%.12g,%s,%.12g,%.6e,%.4f,%s,%s,%.6e",
                  r->problem, r->method, r->dim, r->degree, n, level->cells, level->dofs, level->h,
                  level_error(level, L2_ERROR), level_error(level, H1_ERROR),
                  result_eoc(r, k, L2_ERROR), result_eoc(r, k, H1_ERROR), level->iterations,
                  level->steps, level_error(level, MAX_ERROR), level_error(level, HESSIAN_ERROR),
                  result_eoc(r, k, HESSIAN_ERROR), r->quadrature, level_error(level, H2_ERROR),
                  result_eoc(r, k, H2_ERROR), level->cordes, level->u_min, level->u_max, codes,
                  level->u_norm, level_error(level, ESTIMATE), result_eoc(r, k, ESTIMATE), norm,
                  r->adaptive ? "adaptive" : "uniform",
                  r->solution.is_shifted ? level->f_shift : NAN));
    const int first_probe = table->columns - r->probes;
    for (int j = 0; j < r->probes; j++)
      TRY(table_set(table, table->rows - 1, first_probe + j, error, "%.12g", r->probed[k][j]));
  }
  return NVFEM_OK;
}

Status result_print_csv(const Result *result, FILE *stream, Error *error) {
  SCOPED Pool work = {0};
  Table table;
  TRY(convergence_table(&work, result->probes, &table, error));
  TRY(convergence_add(&table, result, error));
  table_print(&table, stream);
  return NVFEM_OK;
}
