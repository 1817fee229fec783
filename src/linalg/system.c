/* The default solver: GMRES on the Schur form, with ever more robust preconditioners in turn. */
#include "linalg/system.h"

#include "linalg/auxiliary.h"
#include "linalg/biharmonic.h"
#include "linalg/contrast.h"
#include "linalg/lu.h"
#include "linalg/schur.h"
#include "linalg/tested.h"
#include "linalg/vector.h"
#include <float.h>

/* What the attempts on one system share. */
typedef struct {
  const System *system;
  const Goal *goal;
  double *u;
  Progress *progress;
  Schur schur;
  Contrast contrast;
} Job;

/* How GMRES runs with a preconditioner. The fields are those of Refinement. The cheaper the next
 * attempt is, the sooner one gives way to it. */
typedef struct {
  const char *name;
  int restart;
  double stall, stage;
  ResidualNorm norm; /* Euclidean unless it is stated */
  int max_steps;     /* USUAL_MAX_STEPS unless it is stated */
} Policy;

enum { USUAL_MAX_STEPS = 600 };

static const Policy POLICY[] = {
    [INVERSE_BY_CHEBYSHEV_CYCLE] = {.name = "multigrid",
                                    .restart = 10,
                                    .stall = 3e-3,
                                    .stage = 5e-4},
    [INVERSE_BY_ILU_CYCLE] = {.name = "multigrid and ILU smoothing",
                              .restart = 60,
                              .stall = 1e-2,
                              .stage = 1e-4},
    [INVERSE_BY_LU] = {.name = "the LU of P", .restart = 60, .stall = 0.1, .stage = 5e-4}};
static const Policy WITH_KEPT = {
    .name = "the preconditioner of an earlier solve", .restart = 10, .stall = 3e-3, .stage = 5e-4};

/* Rounding makes this preconditioner a little unsymmetric, so GMRES must restart often. */
static const Policy WITH_BIHARMONIC = {.name = "multigrid for the squared Laplacian",
                                       .restart = 24,
                                       .stall = 0.2,
                                       .stage = 1e-3,
                                       .norm = PRECONDITIONER_NORM};

/* A system that has `tested` can fall back only on the LU of E, which costs thousands of steps. */
static const Policy PATIENT_BIHARMONIC = {.name = "multigrid for the squared Laplacian",
                                          .restart = 40,
                                          .stall = 0.7,
                                          .stage = 1e-3,
                                          .norm = PRECONDITIONER_NORM,
                                          .max_steps = 3000};

/* Large penalties spread the spectrum that this one leaves, so its cycles are long. */
static const Policy WITH_AUXILIARY = {.name =
                                          "block Jacobi and multigrid for the squared Laplacian",
                                      .restart = 60,
                                      .stall = 0.2,
                                      .stage = 1e-3,
                                      .norm = PRECONDITIONER_NORM};

/* Runs GMRES with `inverse` as the approximate inverse of P. */
static Status attempt(const Job *job, Operator inverse, Policy policy, Error *error) {
  const System *s = job->system;
  Refinement method = {.n = s->P.rows,
                       .a = job->schur.quick,
                       .preconditioner = contrast_before(&job->contrast, inverse),
                       .rounding = system_rounding(s),
                       .bounded = job->schur.bounded,
                       .norm = policy.norm,
                       .fixed = s->fixed,
                       .restart = policy.restart,
                       .max_steps = policy.max_steps ? policy.max_steps : USUAL_MAX_STEPS,
                       .stall = policy.stall,
                       .stage = policy.stage};
  if (job->contrast.meets_boundary)
    refinement_expect_outliers(&method, job->schur.careful);
  trace_line(job->goal->trace, "  GMRES with %s", policy.name);
  return refinement_solve(&method, job->goal, s->f, job->u, job->progress, error);
}

/* Whether another attempt should go on from where one has ended with `status`. */
static bool may_go_on(Status status, const Job *job, Inverse next) {
  return goal_allows_another(job->goal, job->progress, status, next == INVERSE_BY_LU);
}

/* Builds an inverse of P and tries it. *kind asks for one, and gets the one that was made. */
static Status attempt_anew(const Job *job, const Hierarchy *hierarchy, Inverse *kind,
                           Error *error) {
  SCOPED Pool work = {0};
  const System *s = job->system;
  const bool outlives_system = s->kept != NULL;
  Pool *pool = outlives_system ? kept_clear(s->kept) : &work;
  Operator inverse;
  if (*kind == INVERSE_BY_LU)
    TRY(lu_inverse(pool, &s->P, &inverse, error));
  else
    TRY(multigrid_create(pool, &s->P, outlives_system, hierarchy, kind, &inverse, error));
  /* Every attempt keeps the correction for a jump, even the one with the LU of P. Without it, the
   * estimate of the error can be too low by the size of the jump. */
  TRY(attempt(job, inverse, POLICY[*kind], error));
  return outlives_system ? kept_store(s->kept, &s->P, inverse, *kind, error) : NVFEM_OK;
}

static Status attempt_biharmonic(const Job *job, Error *error) {
  SCOPED Pool work = {0};
  const System *s = job->system;
  Operator inverse;
  if (s->fourth_order.node) {
    TRY(auxiliary_create(&work, s, job->schur.quick, &inverse, error));
    return attempt(job, inverse, WITH_AUXILIARY, error);
  }
  TRY(biharmonic_fit(&work, s->fourth_order.inverse, job->schur.quick, s->fixed, s->P.rows,
                     &inverse, error));
  return attempt(job, inverse, s->tested ? PATIENT_BIHARMONIC : WITH_BIHARMONIC, error);
}

/* Tries each preconditioner that the system has in turn. */
static Status attempt_all(const Job *job, const Hierarchy *hierarchy, Error *error) {
  const System *s = job->system;
  Status status;
  Inverse kind = hierarchy ? INVERSE_BY_CHEBYSHEV_CYCLE : INVERSE_BY_LU;
  if (s->kept && kept_suits(s->kept, &s->P)) {
    status = attempt(job, s->kept->inverse, WITH_KEPT, error);
    if (!may_go_on(status, job, kind))
      return status;
  }
  if (s->fourth_order.inverse.apply) {
    status = attempt_biharmonic(job, error);
    kind = INVERSE_BY_LU;
    if (s->tested || !may_go_on(status, job, kind)) /* its P is no guide to the whole */
      return status;
  }
  for (;; kind++) {
    status = attempt_anew(job, hierarchy, &kind, error);
    if (kind == INVERSE_BY_LU || !may_go_on(status, job, kind + 1))
      return status;
  }
}

Status system_solve(const System *s, Solver solver, const Hierarchy *hierarchy, const Goal *goal,
                    double *u, Progress *progress, Error *error) {
  if (s->sharing)
    return s->sharing->solvers->solve(s, goal, u, progress, error);
  if (solver != SOLVER_MULTIGRID)
    return block_solve(s, solver, goal, u, progress, error);
  SCOPED Pool work = {0};
  Job job = {.system = s, .goal = goal, .u = u, .progress = progress};
  if (s->tested) {
    TRY(tested_create(&work, s, &job.schur, error));
  } else {
    TRY(contrast_find(&work, s, &job.contrast, error));
    TRY(schur_create(&work, s, &job.schur, error));
  }
  if (job.contrast.band)
    trace_line(goal->trace, "  correcting for a jump, in %d rows", job.contrast.band);
  /* A failed attempt may leave u far off. A goal that is a share of u, or of its change, would then
   * be too loose for the LU of E. So that starts afresh: from 0, unless the change matters. */
  double *start = NULL;
  if (goal->reduction > 0) {
    TRY(NEW(&work, start, s->P.rows));
    vector_copy(s->P.rows, u, start);
  }
  const Status status = attempt_all(&job, hierarchy, error);
  if (!may_go_on(status, &job, INVERSE_BY_LU))
    return status;
  for (Index i = 0; i < s->P.rows; i++)
    if (!s->fixed[i])
      u[i] = start ? start[i] : 0;
  System whole = *s;
  if (!s->tested)
    TRY(schur_restore(&work, &job.schur, &whole, error));
  return block_solve(&whole, SOLVER_LU, goal, u, progress, error);
}

/* The rounding of row i of the matrix with the pattern of P and these values, times u. */
static double row_rounding(const Sparse *pattern, const double *value, Index i, const double *u) {
  double sum = 0;
  for (Index e = pattern->start[i]; e < pattern->start[i + 1]; e++)
    sum += fabs(value[e] * (u[pattern->column[e]] - u[i]));
  return DBL_EPSILON * sum;
}

static void rounding_apply(const void *system, const double *u, double accuracy, double *residual) {
  (void)accuracy;
  const System *s = system;
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++) {
    residual[i] = 0;
    if (s->fixed[i])
      continue;
    residual[i] = row_rounding(&s->P, s->P.value, i, u) + DBL_EPSILON * fabs(s->f[i]);
    /* A split P already holds the nodal means of the B_k. The P beside `tested` is a penalty, whose
     * entries are as large as those of the rest. */
    if (s->split || s->tested)
      continue;
    for (int k = 0; k < s->blocks; k++)
      residual[i] += fabs(nodal_mean(&s->mass, s->B[k], i)) * row_rounding(&s->P, s->C[k], i, u);
  }
  sharing_combine(s->sharing, COMBINE_SUM, 1, residual);
}

Operator system_rounding(const System *s) {
  return (Operator){.apply = rounding_apply, .context = s};
}
