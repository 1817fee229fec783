#include "linalg/refinement.h"

#include "linalg/vector.h"
#include <float.h>
#include <math.h>

typedef struct {
  const Refinement *method;
  const Goal *goal;
  Progress *progress;
  Gmres *gmres;
  const double *b;
  double *x, *u;         /* u is the end of x */
  Index unknowns;        /* of u */
  double *r;             /* n: the residual */
  double *product;       /* n: scratch */
  double residual;       /* the norm of r */
  double first_residual; /* that norm at the start */
  bool is_sensitive;     /* the rounding of the first residual mattered, so r was computed anew */
  double slack;          /* a bound on the norm of what inexact products have added to r */
  double allowed;        /* the error that u may keep */
  double moved;          /* the largest step so far */
  /* The largest entry of the preconditioned residual, and the most by which a step has exceeded
   * that. The factor is near 1 for a good preconditioner. */
  double preconditioned, excess;
} Solve;

/* Returns the largest residual that u gets if each entry of the system is off by one rounding. */
static double rounding_of(const Solve *s, const double *u) {
  const Refinement *m = s->method;
  m->rounding.apply(m->rounding.context, u, 0, s->r + m->first);
  return sharing_largest(m->sharing, s->unknowns, s->r + m->first);
}

/* Measures progress->gain by applying the preconditioner to a constant load, which is as smooth as
 * a residual can be. If the response is so large that the rounding of the matrix alone gives it a
 * good share of that load, it is a null vector. GMRES might then add any multiple of it to u. */
static Status measure_gain(const Solve *s, Error *error) {
  const double unsuspicious_gain = 1e6, good_share = 0.01;
  const Refinement *m = s->method;
  double *response = s->product + m->first;
  for (Index i = 0; i < s->unknowns; i++)
    s->r[m->first + i] = m->fixed[i] ? 0 : 1;
  const double load = sharing_norm(m->sharing, m->n, s->r);
  m->preconditioner.apply(m->preconditioner.context, s->r, 0, s->product);
  const double gain = load > 0 ? sharing_largest(m->sharing, s->unknowns, response) / load : 0;
  if (s->goal->refuses_singular && gain > unsuspicious_gain) {
    const double with_response = rounding_of(s, response);
    vector_fill(s->unknowns, 0, response);
    if (with_response > good_share + rounding_of(s, response)) /* the latter is that of b */
      return FAILED("the response to a load is lost in rounding");
  }
  s->progress->gain = gain;
  return NVFEM_OK;
}

/* Returns the least error that is worth removing from values in this range, which is a fraction of
 * the spacing of the doubles there. */
static double least_error(Interval range) {
  return fmax(DBL_EPSILON / 4 * fmax(fabs(range.low), fabs(range.high)), DBL_MIN);
}

/* Returns the largest of the bounds that the goal sets on the error of the present u. */
static double allowed_error(const Solve *s) {
  const Goal *goal = s->goal;
  const double judged = goal->tolerance ? goal->tolerance(goal->context, s->u) : 0;
  const double least = least_error(sharing_range(s->method->sharing, s->unknowns, s->u));
  return fmax(fmax(judged, least), fmax(goal->absolute, goal->reduction * s->moved));
}

/* Sets r = start - A v. An inexact product is made accurate enough to cause at most a quarter of
 * the error that will be allowed in the end. */
static void subtract_product(Solve *s, const double *start, const double *v) {
  const Refinement *m = s->method;
  double accuracy = 0;
  if (m->bounded.apply && s->progress->gain > 0) {
    const Interval range = sharing_range(m->sharing, s->unknowns, s->u);
    const double foreseen = fmax(s->goal->foreseen * (range.high - range.low), least_error(range));
    accuracy = 0.25 * fmin(s->allowed, fmax(foreseen, s->goal->absolute)) / s->progress->gain;
  }
  const Operator a = m->bounded.apply ? m->bounded : m->a;
  a.apply(a.context, v, accuracy, s->product);
  if (start != s->r)
    vector_copy(m->n, start, s->r);
  vector_update(m->n, -1, s->product, 1, s->r);
  s->residual = sharing_norm(m->sharing, m->n, s->r);
  s->slack += accuracy;
}

static void recompute_residual(Solve *s) {
  s->slack = 0;
  subtract_product(s, s->b, s->x);
}

/* Sets *direction to the preconditioned residual, divided by the norm of the residual. */
static Status start_cycle(const Solve *s, const double **direction, Error *error) {
  const Refinement *m = s->method;
  if (!m->krylov.run)
    return gmres_start(s->gmres, s->r, s->residual, direction, error);
  m->preconditioner.apply(m->preconditioner.context, s->r, 0, s->product);
  vector_scale(m->n, 1 / s->residual, s->product, s->product);
  *direction = s->product;
  return NVFEM_OK;
}

static Status run_cycle(const Solve *s, double goal, int max_steps, Cycle *cycle, Error *error) {
  const Krylov *krylov = &s->method->krylov;
  if (!krylov->run)
    return gmres_run(s->gmres, goal, max_steps, s->goal->trace, cycle, error);
  return krylov->run(krylov->context, s->r, s->residual, goal, max_steps, cycle, error);
}

/* Starts a cycle, whose first direction gives the estimate of the error. */
static Status estimate_error(Solve *s, Error *error) {
  const Refinement *m = s->method;
  const double *direction;
  if (!isfinite(s->residual))
    return FAILED("the residual of the linear system is not finite");
  if (s->residual < DBL_MIN) {
    s->progress->error = 0;
    return NVFEM_OK;
  }
  TRY(start_cycle(s, &direction, error));
  if (!m->preconditioner.apply) { /* only the steps can tell the gain, so one must be taken */
    s->progress->error = s->moved > 0 ? s->progress->gain * s->residual : INFINITY;
    return NVFEM_OK;
  }
  s->preconditioned = s->residual * sharing_largest(m->sharing, s->unknowns, direction + m->first);
  s->progress->error = s->excess * s->preconditioned;
  if (isnan(s->preconditioned))
    return FAILED("the preconditioner overflows");
  return NVFEM_OK;
}

/* The factor by which the next cycle should reduce the residual. What remains to be gained is cut
 * into equal stages, and the last of them aims a little below the goal. */
static double next_reduction(const Solve *s) {
  const double needed = fmax(s->allowed / s->progress->error, s->goal->reduction);
  const double best_in_one_cycle = 1e-10;
  if (s->method->has_outliers) {
    /* A short cycle comes first, since the goal may depend on a rough solution. */
    const bool knows_goal = s->moved > 0 || !s->goal->tolerance;
    return fmax(0.01 * needed, knows_goal ? best_in_one_cycle : 0.03);
  }
  const double remaining = fmax(0.5 * needed, best_in_one_cycle);
  if (s->method->stage == 0)
    return remaining;
  const double stages = fmax(1, round(log(remaining) / log(s->method->stage)));
  return pow(remaining, 1 / stages);
}

/* Adds the step of a cycle to x, and learns from its size how far the estimate can be trusted. */
static void take_step(Solve *s, const double *step) {
  const double size = sharing_largest(s->method->sharing, s->unknowns, step + s->method->first);
  vector_update(s->method->n, 1, step, 1, s->x);
  s->moved = fmax(s->moved, size);
  s->progress->gain = fmax(s->progress->gain, size / s->residual);
  if (s->preconditioned > 0)
    s->excess = fmax(s->excess, size / s->preconditioned);
}

/* Whether the errors of inexact products in r could hide more than the allowed error. */
static bool residual_is_too_rough(const Solve *s) {
  return s->slack * s->progress->gain > s->allowed;
}

/* On polynomial solutions, where rounding is the only error, it is mostly 0.001 to 0.01 times the
 * worst case in which all roundings have one sign. */
static const double SHARE_OF_WORST_CASE = 0.01;

/* The first residual may be vastly larger than the last, and the updates carry its rounding along.
 * Returns whether that could matter. */
static bool first_residual_is_too_rough(const Solve *s) {
  const double rounding = SHARE_OF_WORST_CASE * DBL_EPSILON * s->first_residual;
  return rounding * s->progress->gain > fmax(s->allowed, 1e3 * DBL_EPSILON * s->moved);
}

/* Runs cycles until the goal is met. The residual is updated by each step, not computed from x. So
 * it is free of the rounding of x, which on a fine mesh would hide a smooth error far larger than
 * that rounding. */
static Status iterate(Solve *s, Error *error) {
  const Refinement *m = s->method;
  Progress *progress = s->progress;
  const int last_step = s->goal->max_steps ? s->goal->max_steps : progress->steps + m->max_steps;
  double stall_size = INFINITY; /* the last cycle stalled if it left a larger residual */
  /* Without a tolerance, the allowed error is known only after the first step. Until then,
   * goal->foreseen alone sets the accuracy of the product. */
  s->allowed = s->goal->tolerance ? allowed_error(s) : INFINITY;
  recompute_residual(s);
  s->first_residual = s->residual;
  s->allowed = allowed_error(s);
  /* The next cycle must reduce the residual by this factor even if the goal is met. The value 1
   * asks for nothing. */
  double required =
      s->goal->first_reduction > 0 && s->residual >= DBL_MIN ? s->goal->first_reduction : 1;
  for (;;) {
    TRY(estimate_error(s, error));
    trace_line(s->goal->trace, "   after %d steps: residual %.2e, error about %.2e, allowed %.2e",
               progress->steps, s->residual, progress->error, s->allowed);
    const bool is_met = progress->error <= s->allowed && required == 1;
    const bool rounding_matters = is_met && !s->is_sensitive && first_residual_is_too_rough(s);
    if (is_met && !rounding_matters && !residual_is_too_rough(s))
      return NVFEM_OK;
    if (is_met) {
      /* A residual that is computed near the solution has no more rounding than the system. */
      recompute_residual(s);
      s->is_sensitive |= rounding_matters;
      stall_size = INFINITY;
      continue;
    }
    const double size = s->gmres ? gmres_start_size(s->gmres) : s->residual;
    const bool stalled = size > stall_size && progress->steps < last_step;
    if (stalled || progress->steps >= last_step)
      return FAILED("GMRES did not converge: it %s %d steps, with an error of about %.1e where "
                    "%.1e is allowed",
                    stalled ? "stalled after" : "reached the limit of", progress->steps,
                    progress->error, s->allowed);
    const double reduction = fmin(next_reduction(s), required), target = size * reduction;
    required = 1;
    stall_size = size * fmax(m->stall, 1.5 * reduction);
    Cycle cycle;
    TRY(run_cycle(s, target, last_step - progress->steps, &cycle, error));
    progress->steps += cycle.steps;
    take_step(s, cycle.step);
    s->allowed = allowed_error(s);
    if (residual_is_too_rough(s)) {
      recompute_residual(s);
      stall_size = INFINITY;
    } else {
      subtract_product(s, s->r, cycle.step);
    }
  }
}

/* Estimates the error in u that the rounding of the system causes. The gain gives a bound at no
 * cost, but one that is far too large where thin cells lie at the boundary. So if that bound is
 * large enough to matter, the preconditioner is applied for a better one. */
static double rounding_error(const Solve *s) {
  const Refinement *m = s->method;
  const double *whole = s->goal->iterate ? s->goal->iterate : s->u;
  vector_fill(m->first, 0, s->r);
  m->rounding.apply(m->rounding.context, whole, 0, s->r + m->first);
  const double bound =
      SHARE_OF_WORST_CASE * s->progress->gain * sharing_norm(m->sharing, m->n, s->r);
  if (bound <= s->allowed || !m->preconditioner.apply)
    return bound;
  m->preconditioner.apply(m->preconditioner.context, s->r, 0, s->product);
  return SHARE_OF_WORST_CASE * s->excess *
         sharing_largest(m->sharing, s->unknowns, s->product + m->first);
}

/* Measures the error that rounding causes: a residual that is computed anew from the solution
 * differs from the last by its own rounding. Returns 0 if that is within the allowed error. */
static double observed_rounding(Solve *s) {
  const Refinement *m = s->method;
  recompute_residual(s);
  m->preconditioner.apply(m->preconditioner.context, s->r, 0, s->product);
  const double change = sharing_largest(m->sharing, s->unknowns, s->product + m->first);
  return change > s->allowed ? change : 0;
}

/* A restart would lose what GMRES has learnt of the outliers. */
void refinement_expect_outliers(Refinement *method, Operator careful) {
  method->has_outliers = true;
  method->a = careful;
  method->restart *= 3;
  method->stall *= method->stall;
}

bool goal_allows_another(const Goal *goal, const Progress *progress, Status status, bool is_lu) {
  return status == NVFEM_FAILED && !(goal->shuns_lu && is_lu) &&
         (!goal->max_steps || progress->steps < goal->max_steps);
}

Status refinement_solve(const Refinement *method, const Goal *goal, const double *b, double *x,
                        Progress *progress, Error *error) {
  SCOPED Pool work = {0};
  Solve s = {.method = method,
             .goal = goal,
             .progress = progress,
             .b = b,
             .unknowns = method->n - method->first,
             .excess = 1};
  s.x = x;
  s.u = x + method->first;
  TRY(NEW(&work, s.r, method->n));
  TRY(NEW(&work, s.product, method->n));
  if (!method->krylov.run)
    TRY(gmres_create(&work, method->n, method->a, method->preconditioner, method->norm,
                     method->restart, &s.gmres, error));
  if (progress->gain == 0 && method->preconditioner.apply)
    TRY(measure_gain(&s, error));
  const Status status = iterate(&s, error);
  if (status != NVFEM_OK) {
    progress->gain = 0; /* that of a preconditioner that fails is no guide for the next one */
    return status;
  }
  progress->rounding = rounding_error(&s);
  /* That estimate gives all roundings one sign, and can miss an error that oscillates. */
  if (s.is_sensitive && method->preconditioner.apply)
    progress->rounding = fmax(progress->rounding, observed_rounding(&s));
  return NVFEM_OK;
}
