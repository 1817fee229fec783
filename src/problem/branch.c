#include "problem/branch.h"

#include "formula/program.h"
#include <math.h>

/* f with H + shift I in the place of H. */
static Formula shifted(Equation *e, Formula f, Formula shift) {
  Graph *g = &e->graph;
  Formula with[VARIABLES] = {ZERO};
  unsigned diagonal = 0;
  for (int a = 0; a < e->dim; a++) {
    const int v = VAR_HESSIAN + pair_of(a, a);
    with[v] = graph_add(g, graph_variable(g, v), shift);
    diagonal |= 1U << v;
  }
  return graph_substitute(g, f, diagonal, with);
}

/* The sum of the sizes of the entries of H, which no eigenvalue exceeds. */
static Formula hessian_size(Equation *e) {
  Graph *g = &e->graph;
  Formula size = ZERO;
  for (int k = 0; k < pair_count(e->dim); k++) {
    const Formula entry = graph_apply1(g, OP_ABS, graph_variable(g, VAR_HESSIAN + k));
    size = graph_add(g, size, graph_scale(g, pair_weight(k), entry));
  }
  return size;
}

/* lambda(H) on the branch of this side and sign. With H + side s I, the gap sign side (F - f) rises
 * with s wherever F' is semidefinite with that sign, and lambda is -side times its last root. */
static Formula least_shift(Equation *e, int side, int sign) {
  Graph *g = &e->graph;
  const Formula shift = graph_scale(g, side, graph_variable(g, VAR_SHIFT));
  const Formula elliptic =
      graph_apply2(g, OP_AT_MOST, ZERO, definiteness_of(g, e->newton.a, e->dim, -MINOR_SLACK));
  const Formula rise = graph_scale(g, sign, trace_of(g, e->newton.a, e->dim));
  const Formula slope = graph_apply(g, OP_IF, elliptic, rise, graph_constant(g, -1));
  const Formula gap = graph_scale(g, sign * side, e->residual);
  const Formula root = graph_apply(g, OP_LAST_ROOT, shifted(e, gap, shift),
                                   shifted(e, slope, shift), hessian_size(e));
  return graph_scale(g, -side, root);
}

Linear branch_correction(Equation *e) {
  Graph *g = &e->graph;
  const Formula minus_lambda =
      graph_apply1(g, OP_NEG, least_shift(e, e->branch.side, e->branch.sign));
  const Formula factor = graph_divide(g, ONE, trace_of(g, e->newton.a, e->dim));
  Linear step = {.f = minus_lambda,
                 .f_name = "no elliptic Hessian solves the equation: the shift to one",
                 .unknown = THE_CORRECTION};
  for (int k = 0; k < pair_count(e->dim); k++)
    step.a[k] = shifted(e, graph_multiply(g, factor, e->newton.a[k]), minus_lambda);
  for (int a = 0; a < e->dim; a++)
    step.b[a] = shifted(e, graph_multiply(g, factor, e->newton.b[a]), minus_lambda);
  step.c = shifted(e, graph_multiply(g, factor, e->newton.c), minus_lambda);
  step.per_shift = shifted(e, graph_multiply(g, factor, e->newton.per_shift), minus_lambda);
  step.cordes = cordes_of(g, step.a, e->dim);
  return step;
}

Linear branch_return(Equation *e) {
  Graph *g = &e->graph;
  const Formula definiteness = definiteness_of(g, e->newton.a, e->dim, -MINOR_SLACK);
  const Formula trace = graph_scale(g, e->branch.sign, trace_of(g, e->newton.a, e->dim));
  const Formula elliptic =
      graph_apply2(g, OP_AT_MOST, ZERO, graph_apply2(g, OP_MIN, definiteness, trace));
  Linear step = branch_correction(e);
  if (!e->branch.has_pole)
    step.f = graph_apply(g, OP_IF, elliptic, ZERO, step.f);
  return step;
}

/* The formula f at H = 0. */
static Formula at_zero_hessian(Graph *g, Formula f) {
  return graph_substitute(g, f, USES_HESSIAN, (Formula[VARIABLES]){ZERO});
}

Formula branch_laplacian(Equation *e) {
  Graph *g = &e->graph;
  if (!e->branch.side)
    return ZERO;
  const Formula lambda = at_zero_hessian(g, least_shift(e, e->branch.side, e->branch.sign));
  return finite_or_zero(g, graph_scale(g, -e->dim, lambda));
}

/* Each site is tried with this many values of u and its derivatives. */
enum { TRIALS = 64, SAMPLES = SURVEY_POINTS * TRIALS };

/* The value of the variable v in trial number `trial` at site `site`. The first trial has the
 * typical u and no derivatives. The others have sizes from 1e-6 to 1e6, from a Weyl sequence, and
 * their Hessians are in turn positive, negative and of any kind. */
static double sample_value(const SurveySites *sites, int site, int trial, int v) {
  if (v < VAR_U)
    return sites->x[site][v];
  if (trial == 0)
    return v == VAR_U ? sites->u : 0;
  const int number = site * TRIALS + trial;
  const double random = 2 * fmod(number * sqrt(v + 0.5), 1) - 1;
  const double size = pow(10, 12 * fmod(number * (v < VAR_HESSIAN ? M_LN2 : M_LN10), 1) - 6);
  if (v < VAR_HESSIAN)
    return (v == VAR_U ? sites->u : 0) + size * random;
  const bool on_diagonal = pair_weight(v - VAR_HESSIAN) == 1;
  const double centre[] = {3, -3, 0};
  return size * (random + (on_diagonal ? centre[trial % 3] : 0));
}

/* Evaluates the formulas in the first `trials` trials. Site i of trial t is at t SURVEY_POINTS + i.
 */
static Status sample(Pool *pool, const Equation *e, const SurveySites *sites,
                     const Formula *outputs, int count, int trials, Registers *values,
                     Error *error) {
  Program *program;
  TRY(NEW(pool, program, 1));
  TRY(program_compile(pool, &e->graph, outputs, count, program, error));
  TRY(registers_create(pool, program, trials * SURVEY_POINTS, values, error));
  for (int v = 0; v < VAR_DET; v++)
    for (int trial = 0; trial < trials; trial++)
      for (int site = 0; site < SURVEY_POINTS; site++)
        registers_input(values, v)[trial * SURVEY_POINTS + site] =
            sample_value(sites, site, trial, v);
  for (int i = 0; i < trials * SURVEY_POINTS; i++)
    registers_input(values, VAR_CELL_LABEL)[i] = sites->label[i % SURVEY_POINTS];
  registers_run(values);
  return NVFEM_OK;
}

/* How many samples of F' are of each kind. Those that are zero or not finite do not count. */
typedef struct {
  int positive, negative, indefinite;
  int contrary;     /* those at which a finite shift moves F against the sign of F' */
  double diffusion; /* the geometric mean of |trace F'| / dim, or 1 if no sample has one */
} Census;

static Status take_census(Equation *e, const SurveySites *sites, Census *census, Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &e->graph;
  const Formula outputs[] = {definiteness_of(g, e->newton.a, e->dim, -MINOR_SLACK),
                             trace_of(g, e->newton.a, e->dim), e->residual,
                             shifted(e, e->residual, graph_scale(g, 0.2, hessian_size(e)))};
  Registers values;
  TRY(sample(&work, e, sites, outputs, COUNT(outputs), TRIALS, &values, error));
  *census = (Census){0};
  double logarithms = 0;
  int sized = 0;
  for (int i = 0; i < SAMPLES; i++) {
    const double definiteness = registers_output(&values, 0)[i];
    const double trace = registers_output(&values, 1)[i];
    const double before = registers_output(&values, 2)[i], after = registers_output(&values, 3)[i];
    const bool changes = fabs(after - before) > 1e-6 * (fabs(after) + fabs(before));
    census->contrary += changes && (after - before) * trace < 0;
    census->indefinite += definiteness < 0;
    census->positive += definiteness >= 0 && trace > 0;
    census->negative += definiteness >= 0 && trace < 0;
    if (isnormal(trace)) {
      logarithms += log(fabs(trace) / e->dim);
      sized++;
    }
  }
  census->diffusion = exp(logarithms / MAX(sized, 1));
  return NVFEM_OK;
}

/* How well a branch suits the problem, judged by lambda at the sites. */
typedef struct {
  int roots;       /* the sites at which it leads to a root on the branch */
  double distance; /* the sum of its sizes there */
} Fit;

/* A branch holds all Hessians that lie beyond one of its own, on its side. Returns the least
 * definiteness of F' at some of those. A multiple of I would not do: in 3-D, det is elliptic all
 * the way from -I to I. */
static Formula definiteness_beyond(Equation *e, int side) {
  Graph *g = &e->graph;
  const Formula definiteness = definiteness_of(g, e->newton.a, e->dim, -MINOR_SLACK);
  Formula least = ZERO, with[VARIABLES] = {ZERO};
  for (int power = -6; power <= 6; power += 2) {
    with[VAR_HESSIAN] =
        graph_add(g, graph_variable(g, VAR_HESSIAN), graph_constant(g, side * pow(10, power)));
    least =
        graph_apply2(g, OP_MIN, least,
                     finite_or_zero(g, graph_substitute(g, definiteness, 1U << VAR_HESSIAN, with)));
  }
  return least;
}

/* Takes lambda at the problem's `initial`, or without one at its `exact`. It is 0 at a solution on
 * the branch. A problem with neither has no distance, and its roots are sought from H = 0. */
static Status fit_branch(Equation *e, const SurveySites *sites, int side, int sign, Fit *fit,
                         Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &e->graph;
  const Formula meant = e->initial == ABSENT ? e->exact : e->initial;
  const Formula lambda = least_shift(e, side, sign);
  Formula outputs[] = {lambda, ZERO};
  if (!e->branch.everywhere)
    outputs[1] = shifted(e, definiteness_beyond(e, side), graph_apply1(g, OP_NEG, lambda));
  for (int k = 0; k < COUNT(outputs) && meant != ABSENT; k++)
    outputs[k] = at_exact(g, outputs[k], meant);
  Registers values;
  TRY(sample(&work, e, sites, outputs, COUNT(outputs), 1, &values, error));
  *fit = (Fit){0};
  for (int site = 0; site < SURVEY_POINTS; site++) {
    const double distance = fabs(registers_output(&values, 0)[site]);
    if (!isfinite(distance) || registers_output(&values, 1)[site] < -1e-4)
      continue;
    fit->roots++;
    fit->distance += meant == ABSENT ? 0 : distance;
  }
  return NVFEM_OK;
}

Status branch_survey(Equation *e, const SurveySites *sites, Error *error) {
  Census census;
  TRY(take_census(e, sites, &census, error));
  if (census.indefinite > 0 && census.positive + census.negative == 0)
    return BAD_INPUT(
        "%s: the operator is not elliptic: its derivative by the Hessian is indefinite "
        "at each of %d samples of x, u, Du and D^2u. Only elliptic equations are solved",
        e->file, census.indefinite);
  const bool has_one_sign = census.indefinite == 0 && (!census.positive || !census.negative);
  e->branch = (Branch){.is_known = true,
                       .everywhere = has_one_sign && census.contrary == 0,
                       .has_pole = has_one_sign && census.contrary > 0,
                       .sign = census.positive ? 1 : -1,
                       .diffusion = census.diffusion};
  /* Of the branches that have a root at the most sites, the nearest is taken, or else the first. */
  Fit best = {0};
  for (int side = 1; side >= -1; side -= 2)
    for (int sign = 1; sign >= -1; sign -= 2) {
      if ((sign > 0 ? census.positive : census.negative) == 0)
        continue;
      Fit fit;
      TRY(fit_branch(e, sites, side, sign, &fit, error));
      const bool is_nearer = fit.distance < (1 - 1e-6) * best.distance;
      if (fit.roots < best.roots || (fit.roots == best.roots && !is_nearer))
        continue;
      best = fit;
      e->branch.side = side;
      e->branch.sign = sign;
    }
  return NVFEM_OK;
}
