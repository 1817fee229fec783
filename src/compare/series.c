#include "compare/series.h"

#include <gsl/gsl_fit.h>
#include <math.h>

const char *const NORM_NAME[NORMS] = {"l2", "h1", "h2"};

/* An error is at rounding level below the first of these, and below the second once it stalls. */
static const double ROUNDING = 1e-12, NEAR_ROUNDING = 1e-10;

/* Errors that start below this and never fall are noise, from an exact method and its solver. */
static const double NOISE = 1e-6;

static bool at_rounding(double value, double before) {
  return value < ROUNDING || (value < NEAR_ROUNDING && value > 0.9 * before);
}

Status series_slope(const Series *s, int which, int levels, double *slope, int *dropped,
                    Error *error) {
  double x[MAX_SAMPLES], y[MAX_SAMPLES], first = NAN, before = NAN, unused;
  int count = 0;
  *dropped = 0;
  for (const Sample *at = s->sample; at < s->sample + s->count; at++) {
    const double value = at->error[which];
    if (isnan(value) && isnan(before)) /* an estimate has no first level */
      continue;
    if (!(value >= 0 && isfinite(value)))
      return FAILED("line %d has no finite error of 0 or more", at->line);
    if (at_rounding(value, before) || (*dropped && value < NEAR_ROUNDING)) {
      ++*dropped;
    } else {
      *dropped = 0;
      x[count] = isnan(at->h) ? -log(at->dofs) / s->dim : log(at->h);
      y[count++] = log(value);
    }
    first = isnan(first) ? value : first;
    before = value;
  }
  if ((count < levels && *dropped) || (before < NOISE && before > first))
    return FAILED("the errors are at rounding level (%.1e), so there is no slope", before);
  if (count < levels)
    return FAILED("too few levels for a slope: %d, and it takes %d", count, levels);
  gsl_fit_linear(x + count - levels, 1, y + count - levels, 1, (size_t)levels, &unused, slope,
                 &unused, &unused, &unused, &unused);
  return isfinite(*slope) ? NVFEM_OK : FAILED("the meshes are too alike for a slope");
}

double series_time_to(const Series *s, int which, double target) {
  for (const Sample *at = s->sample; at < s->sample + s->count; at++) {
    if (!(at->error[which] >= 0 && at->error[which] <= target))
      continue;
    if (at == s->sample)
      return at->seconds;
    const double share =
        log(at[-1].error[which] / target) / log(at[-1].error[which] / at->error[which]);
    const double seconds = at[-1].seconds * pow(at->seconds / at[-1].seconds, share);
    return share > 0 && isfinite(seconds) ? seconds : at->seconds;
  }
  return NAN;
}
