/* Iterative refinement: cycles of GMRES until the error of the solution is small enough.
 *
 * The residual says little about that error, since boundary values and thin cells inflate it by any
 * factor. The preconditioned residual is in the units of the solution, so it serves instead. */
#pragma once

#include "linalg/gmres.h"
#include "linalg/sharing.h"

/* When a solve may stop. Errors are measured by their largest entry, and the solve is done when it
 * meets any of the first three bounds. */
typedef struct {
  /* Returns the error that the solution may have, judged from the iterate u. It may be NULL. */
  double (*tolerance)(const void *context, const double *u);
  const void *context;
  double reduction; /* this share of the change that the solve has made */
  double absolute;  /* this error */
  /* A guess at the final bound, as a share of the range of u. It sets the accuracy of the early
   * inner solves, so a poor guess costs time and not accuracy. */
  double foreseen;
  /* If not 0, the first cycle reduces the residual by this factor, even if the goal is met. */
  double first_reduction;
  const double *iterate; /* if u is a correction, the function that it corrects; else NULL */
  int max_steps;         /* over all attempts; 0 leaves each solver its own limit */
  bool shuns_lu;         /* if multigrid fails, the solve fails, and does not fall back on an LU */
  bool refuses_singular; /* the solve fails if it finds a vector that only rounding keeps from being
                            null */
  Trace trace;
} Goal;

typedef struct {
  int steps;       /* of GMRES, over all attempts */
  double error;    /* an estimate of the error that the iteration has left */
  double rounding; /* an estimate of the error that the rounding of the system has caused */
  /* The error that a smooth residual of norm 1 causes. A solve measures it if it is 0, and may
   * otherwise take it from a similar system. */
  double gain;
} Progress;

/* A Krylov method of another library. `run` does the work of gmres_start and gmres_run for the
 * residual r, whose Euclidean norm is `norm`. */
typedef struct {
  Status (*run)(void *context, const double *r, double norm, double goal, int max_steps,
                Cycle *cycle, Error *error);
  void *context;
} Krylov;

typedef struct {
  Index n;
  Index first;                /* the solution u is x[first] to x[n - 1]; the rest is auxiliary */
  Operator a, preconditioner; /* preconditioner.apply may be NULL */
  /* Maps u to the residual that it gets if each entry of A is off by one rounding. */
  Operator rounding;
  /* The same as `a`, but sure to meet its argument `accuracy`. It updates the residual, and `a`
   * then only has to come close. If `a` is exact, its `apply` is NULL. */
  Operator bounded;
  ResidualNorm norm;
  const bool *fixed; /* n - first: the entries of u that are given */
  int restart, max_steps;
  double stall; /* it gives up if a whole cycle leaves more than this share of the residual */
  /* If not 0, a cycle ends once it has reduced the residual by about this factor. The products
   * within it then need only that accuracy, which saves more than the restart costs. */
  double stage;
  /* The preconditioner misses a few errors, which every cycle needs many steps to find anew. So one
   * cycle does all the work, and aims well below the goal. */
  bool has_outliers;
  /* Where the nodes are shared, the vectors hold whole values at the nodes of this process, and
   * `krylov` runs the cycles. Otherwise these are NULL, and so is krylov.run. */
  const Sharing *sharing;
  Krylov krylov;
} Refinement;

/* Sets has_outliers, and with it a longer cycle and the more `careful` form of the operator. */
void refinement_expect_outliers(Refinement *method, Operator careful);

/* Whether another attempt, which may be one with an LU, should go on from where one has ended with
 * `status`. */
bool goal_allows_another(const Goal *goal, const Progress *progress, Status status, bool is_lu);

/* Improves x towards the solution of A x = b. On NVFEM_FAILED, x is still finite, so another solver
 * can go on from it. */
Status refinement_solve(const Refinement *method, const Goal *goal, const double *b, double *x,
                        Progress *progress, Error *error);
