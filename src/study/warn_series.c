/* Warnings about a series of solves that does not converge. */
#include "study/warnings.h"

/* Every degree should have order 1 at least, and a singularity along a line still leaves 1/3. */
static const double STALLED_ORDER = 0.25;

/* A change between levels that is below this share of u is no cause for doubt. */
static const double VISIBLE_CHANGE = 1e-2;

static Status warn_about_estimate(Result *r, Error *error) {
  enum { FEWEST_LEVELS = 5 };
  const double allowed_growth = 1.25;
  const double order = result_fitted_order(r, ESTIMATE), last = r->level[r->levels - 1].estimate;
  double least = last;
  for (int k = r->first_whole; k < r->levels; k++)
    least = fmin(least, r->level[k].estimate);
  char symptom[80];
  if (last > allowed_growth * least)
    snprintf(symptom, sizeof symptom, "has grown from %.3g to %.3g", least, last);
  else if (r->levels - r->first_whole >= FEWEST_LEVELS && order < STALLED_ORDER)
    snprintf(symptom, sizeof symptom, "hardly falls: its order over the last levels is %.2f",
             order);
  else
    return NVFEM_OK;
  return warnings_add(&r->pool, &r->warnings, "stalled", r->levels - 1, error,
                      "the estimate %s. The meshes may still be too coarse, or the equation may be "
                      "degenerate, or u may not be in %s.",
                      symptom, r->norm == H2 ? "H2, and then --norm h1 serves" : "H1");
}

/* Returns the order of the L2 error at the end of the series, or NaN if that is too short to tell.
 * The change between levels scatters, as a kink falls now here and now there in its cell. So it
 * gets its best order from any earlier level. */
static double final_order(const Result *r) {
  const int last = r->levels - 1;
  if (r->adaptive)
    return r->level[last].dofs >= 2 * r->level[0].dofs ? result_fitted_order(r, L2_ERROR) : NAN;
  double best = result_eoc(r, last, L2_ERROR), sum = best;
  for (int k = last - 1; r->estimated && k > 1; k--) {
    sum += result_eoc(r, k, L2_ERROR);
    best = fmax(best, sum / (last - k + 1));
  }
  return best;
}

static Status warn_about_error(Result *r, Error *error) {
  const double order = final_order(r);
  const double last = r->level[r->levels - 1].l2_error, size = r->level[r->levels - 1].u_norm;
  if (!(order < STALLED_ORDER) || (r->estimated && last < VISIBLE_CHANGE * size))
    return NVFEM_OK;
  if (r->estimated)
    return warnings_add(&r->pool, &r->warnings, "stalled", r->levels - 1, error,
                        "the change from mesh to mesh does not fall: it ends at %.3g in L2, with "
                        "the order %.2f. The meshes may still be too coarse, or the problem may "
                        "have no solution.",
                        last, order);
  return warnings_add(
      &r->pool, &r->warnings, "stalled", r->levels - 1, error,
      "the L2 error does not fall: it ends at %.3g, with the order %.2f. The meshes "
      "may still be too coarse, or the problem may have another solution than "
      "exact%s.",
      last, order,
      r->equation.kind == LINEAR ? ", as it has if exact has a kink"
                                 : ", and then `initial` can select one");
}

Status warn_about_stall(Result *r, Error *error) {
  if (r->adaptive)
    TRY(warn_about_estimate(r, error));
  for (int k = 0; k < r->warnings.count; k++)
    if (r->warnings.item[k].level == r->levels - 1) /* that names a cause */
      return NVFEM_OK;
  return warn_about_error(r, error);
}
