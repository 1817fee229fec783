/* The number of unknowns and the error at which a summary compares the methods. */
#include "compare/summary.h"

#include "base/text.h"
#include <math.h>

/* A series with a lower order than this is taken not to converge. */
static const double CONVERGING_ORDER = 0.25;

/* How many series have a value at a candidate. Those that are sound count first, so that a method
 * that fails early or does not converge cannot drag the comparison to coarse meshes. */
typedef struct {
  int sound, others;
} Votes;

/* Returns a positive number if `a` wins, a negative one if `b` does, and 0 for a tie. */
static int compare_votes(Votes a, Votes b) {
  if (a.sound > 0 || b.sound > 0)
    return a.sound - b.sound;
  return a.others - b.others;
}

static void vote(Votes *votes, bool is_sound) {
  if (is_sound)
    votes->sound++;
  else
    votes->others++;
}

static Votes votes_for_dofs(const Comparison *c, double dofs) {
  Votes votes = {0};
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    bool has_value = false;
    for (int norm = 0; norm < NORMS; norm++)
      has_value |=
          series_shows(&e->series, norm) && !isnan(series_error_at(&e->series, norm, dofs));
    if (has_value)
      vote(&votes, e->status == NVFEM_OK);
  }
  return votes;
}

static Votes votes_for_error(const Comparison *c, double target) {
  const int norm = (int)c->norm;
  Votes votes = {0};
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    const TimeTo time = series_time_to(&e->series, norm, target);
    if (!series_shows(&e->series, norm) || isnan(time.seconds) || time.is_bound)
      continue;
    Error unused = {0};
    vote(&votes, e->status == NVFEM_OK && entry_order(e, norm, &unused) >= CONVERGING_ORDER);
  }
  return votes;
}

/* Returns the least number of one significant digit that is at least `value` > 0. It is read from
 * text, so that it is the very number that the table prints. */
static double round_up(double value) {
  const int exponent = (int)floor(log10(value));
  double rounded = 0;
  for (int digit = 1; digit <= 10 && rounded < value; digit++) {
    char text[32];
    snprintf(text, sizeof text, "%de%d", digit, exponent);
    if (!text_number(text, &rounded))
      return NAN;
  }
  return rounded;
}

/* The candidates come from the finest mesh of each series. */
Yardstick yardstick_choose(const Comparison *c) {
  Yardstick best = {.dofs = NAN, .error = NAN};
  Votes for_dofs = {0}, for_error = {0};
  for (const Entry *e = c->entry; e < c->entry + c->count; e++) {
    if (e->series.count == 0)
      continue;
    const Sample *finest = &e->series.sample[e->series.count - 1];
    const double dofs = finest->mesh[COLUMN_DOFS], least = finest->error[c->norm];
    Votes votes = votes_for_dofs(c, dofs);
    int lead = compare_votes(votes, for_dofs);
    if (lead > 0 || (lead == 0 && dofs > best.dofs)) {
      best.dofs = dofs;
      for_dofs = votes;
    }
    if (!(least > 0 && isfinite(least)))
      continue;
    const double target = round_up(least);
    votes = votes_for_error(c, target);
    lead = compare_votes(votes, for_error);
    if (lead > 0 || (lead == 0 && target < best.error)) {
      best.error = target;
      for_error = votes;
    }
  }
  if (c->target_is_stated)
    best.error = c->target;
  return best;
}
