#include "compare/judge.h"

#include "compare/slope.h"
#include <math.h>

enum { FITTED_LEVELS = 3, SCATTERED_LEVELS = 6 };

/* The excess of a step is its finer error over what the needed order would have made of the coarser
 * one. Unrelated meshes alone can cause an excess of SCATTER. No fitted step may exceed LAPSE. */
static const double SCATTER = 1.25, LAPSE = 1.45;

/* Before it converges, an error may grow by this factor in a step. */
static const double EARLY_GROWTH = 2;

/* Orders that differ by less than this are alike. */
static const double ALIKE = 0.1;

/* A series that has only just reached its order was at most LAST_RISE below it a step before, and
 * is now at most OVERSHOOT above it. */
static const double LAST_RISE = 0.5, OVERSHOOT = 0.25;

/* This absorbs the rounding in a slope that is exactly the needed one. */
static const double SLACK = 1e-9;

static double excess(const Curve *c, int coarse, int fine, double needed) {
  return pow(c->size[coarse] / c->size[fine], needed - curve_order(c, coarse, fine));
}

/* The order of the step that ends `back` levels before the finest. */
static double order_back(const Curve *c, int back) {
  return curve_order(c, c->count - 2 - back, c->count - 1 - back);
}

/* The level at which convergence sets in: the first from which a step has half the needed order.
 * The coarser ones are pre-asymptotic, unless the error jumps there, or makes up for its stall in
 * the next step, as it does after a spike. */
static int find_onset(const Curve *c, double needed) {
  const double spike_order = fmax(needed, curve_slope(c, FITTED_LEVELS)) + 1;
  int level = 0;
  while (level < c->count - FITTED_LEVELS && curve_order(c, level, level + 1) < needed / 2) {
    const double growth = c->error[level + 1] / c->error[level];
    if (growth > EARLY_GROWTH || curve_order(c, level + 1, level + 2) > spike_order)
      break;
    level++;
  }
  return level;
}

/* Fails if the error grows or stalls after the onset. Small steps can hide that in their scatter,
 * so each level is held against all those before it that are less than twice as coarse. */
static Status check_progress(const Curve *c, int onset, double needed, Error *error) {
  for (int fine = onset + 1; fine < c->count; fine++)
    for (int coarse = fine - 1; coarse >= onset; coarse--) {
      const double order = curve_order(c, coarse, fine);
      if (order < needed / 2 && excess(c, coarse, fine, needed) > SCATTER)
        return FAILED("the error %s on line %d: from %.3g to %.3g is order %.2f",
                      order < 0 ? "grows" : "stalls", c->line[fine], c->error[coarse],
                      c->error[fine], order);
      if (c->size[coarse] > 1.9 * c->size[fine])
        break;
    }
  return NVFEM_OK;
}

/* Whether each of the last three orders, or two if there are no more, is above the one before. */
static bool is_rising(const Curve *c) {
  const bool before = c->count == FITTED_LEVELS || order_back(c, 1) > order_back(c, 2);
  return before && order_back(c, 0) > order_back(c, 1) + ALIKE / 10;
}

/* Whether the last three orders go up and down, as they do on unrelated meshes. */
static bool is_scattered(const Curve *c, int onset) {
  if (c->count - onset <= FITTED_LEVELS)
    return false;
  const double first = order_back(c, 1) - order_back(c, 2);
  const double second = order_back(c, 0) - order_back(c, 1);
  return first * second < 0 && fmin(fabs(first), fabs(second)) > ALIKE;
}

/* A slope that is high enough may still be the mean of a good step and a bad one. */
static Status check_fitted_steps(const Curve *c, int onset, double needed, Error *error) {
  const int last = c->count - 1;
  const double limit = is_scattered(c, onset) ? LAPSE : SCATTER;
  if (excess(c, last - 1, last, needed) > limit)
    return FAILED("the order falls from %.2f to %.2f on the finest mesh", order_back(c, 1),
                  order_back(c, 0));
  if (excess(c, last - 2, last - 1, needed) > LAPSE)
    return FAILED("it rests on one step: the last two orders are %.2f and %.2f", order_back(c, 1),
                  order_back(c, 0));
  return NVFEM_OK;
}

/* Whether rising orders have settled at the needed one. Orders that near their limit rise less and
 * less, which tells them from a lucky last step. */
static bool has_arrived(const Curve *c, double needed) {
  const double before = order_back(c, 1), latest = order_back(c, 0);
  if (c->count > FITTED_LEVELS && latest - before > before - order_back(c, 2) + ALIKE / 2)
    return false;
  return latest >= needed && latest <= needed + OVERSHOOT && before >= needed - LAST_RISE;
}

/* Whether the fitted steps are as near the needed order as scatter would leave them. */
static bool is_within_scatter(const Curve *c, double needed) {
  const int last = c->count - 1;
  if (fmax(order_back(c, 0), order_back(c, 1)) < needed)
    return false;
  return excess(c, last - 2, last, needed) <= SCATTER &&
         fmax(excess(c, last - 2, last - 1, needed), excess(c, last - 1, last, needed)) <= LAPSE;
}

/* A slope that is too low still passes if the orders have risen to the needed one, or if they
 * scatter round it. `why` says which, or that they are still rising. */
static bool is_excused(const Curve *c, int onset, double needed, Error *why) {
  if (is_rising(c)) {
    const bool arrived = has_arrived(c, needed);
    error_set(why, "the order is still rising (%.2f, then %.2f)%s", order_back(c, 1),
              order_back(c, 0), arrived ? " and has reached that" : ", so refine further");
    return arrived;
  }
  if (!is_scattered(c, onset))
    return false;
  const int levels = MIN(c->count - onset, SCATTERED_LEVELS);
  const double slope = curve_slope(c, levels);
  error_set(why, "the orders scatter (%.2f, %.2f, %.2f), and the %d finest meshes give %.3f",
            order_back(c, 2), order_back(c, 1), order_back(c, 0), levels, slope);
  return slope >= needed && is_within_scatter(c, needed);
}

static void add_remark(Finding *finding, const char *joint, const char *remark) {
  error_set(&finding->text, "%s%s%s", finding->text.message, joint, remark);
}

/* Starts the text of a finding with the slope. Returns whether that is steep enough. */
static bool state_slope(Finding *finding, double slope, double needed) {
  const int decimals = fabs(needed * 100 - round(needed * 100)) < SLACK ? 2 : 3;
  error_set(&finding->text, "slope %.3f, needs at least %.*f", slope, decimals, needed);
  return slope >= needed - SLACK;
}

static Finding judge_uniform(const Curve *c, double needed) {
  Finding finding = {.passed = false};
  Error why = {0};
  const bool steep = state_slope(&finding, curve_slope(c, FITTED_LEVELS), needed);
  const int onset = find_onset(c, needed);
  if (check_progress(c, onset, needed, &why) == NVFEM_OK) {
    if (steep)
      finding.passed = check_fitted_steps(c, onset, needed, &why) == NVFEM_OK;
    else
      finding.passed = is_excused(c, onset, needed, &why);
  }
  if (*why.message)
    add_remark(&finding, steep ? ", but " : "; ", why.message);
  if (onset > 0 && finding.passed) {
    error_set(&why, "convergence sets in only from line %d", c->line[onset]);
    add_remark(&finding, "; ", why.message);
  }
  return finding;
}

/* Single steps of adaptive refinement scatter too much to be judged. This fails if the error jumps
 * among the fitted levels, or stalls over their finer half. */
static Status check_adaptive_progress(const Curve *c, int levels, double needed, Error *error) {
  const int first = c->count - levels, last = c->count - 1;
  for (int k = first + 1; k <= last; k++)
    if (c->error[k] > LAPSE * c->error[k - 1])
      return FAILED("the error grows on line %d, from %.3g to %.3g", c->line[k], c->error[k - 1],
                    c->error[k]);
  int middle = last - 1;
  while (middle > first && c->size[middle] < sqrt(c->size[first] * c->size[last]))
    middle--;
  if (excess(c, middle, last, needed) > SCATTER)
    return FAILED("the order from line %d on is only %.2f", c->line[middle],
                  curve_order(c, middle, last));
  return NVFEM_OK;
}

static Finding judge_adaptive(const Curve *c, int dim, double needed) {
  Finding finding;
  Error why;
  const int levels = curve_fitted_levels(c, dim, FITTED_LEVELS);
  finding.passed = state_slope(&finding, curve_slope(c, levels), needed);
  if (finding.passed && check_adaptive_progress(c, levels, needed, &why) != NVFEM_OK) {
    finding.passed = false;
    add_remark(&finding, ", but ", why.message);
  }
  error_set(&why, "it is fitted to the %d finest meshes", levels);
  add_remark(&finding, "; ", why.message);
  return finding;
}

Finding judge_error(const Series *series, int which, double needed) {
  Finding finding = {.passed = false};
  Curve curve;
  if (curve_of(series, which, needed, FITTED_LEVELS, &curve, &finding.text))
    return finding;
  finding = series->adaptive ? judge_adaptive(&curve, series->dim, needed)
                             : judge_uniform(&curve, needed);
  if (curve.coarser)
    add_remark(&finding, "; ", "coarser levels are at rounding level");
  if (curve.finer)
    add_remark(&finding, "; ", "finer levels are at rounding level");
  return finding;
}
