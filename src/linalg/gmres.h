/* Restarted, right-preconditioned, flexible GMRES on operators. */
#pragma once

#include "base/pool.h"

/* y = A x. An operator with inner solves may leave an error of norm `accuracy` in y. */
typedef struct {
  void (*apply)(const void *context, const double *x, double accuracy, double *y);
  const void *context;
} Operator;

typedef struct {
  Index n;
  Operator a, preconditioner; /* preconditioner.apply may be NULL */
  const double *diagonal;     /* n: the size of A's rows, for the rounding level of a residual */
  int restart, max_steps;     /* restart < MAX_VECTORS */
  double stall;               /* gives up if a cycle leaves more than this share of the residual */
  /* If not 0, a cycle ends once it has reduced the residual by about this much. Its products can
   * then be rough, which repays the restart where accuracy is dear. */
  double stage;
} Gmres;

typedef struct {
  double reduction; /* of the first residual, to reach */
  double goal;      /* the residual that this means; 0 until an attempt has set it */
  int steps;        /* so far, over all attempts */
} Progress;

/* Improves x until its residual, by accurate products, meets the goal or stalls at rounding level.
 * On NVFEM_FAILED, x is still finite, so another solver can go on from it. */
Status gmres_solve(const Gmres *g, const double *b, double *x, Progress *progress, Error *error);
