/* The nonlinear iterations, and what they share. */
#pragma once

#include "method/method.h"

/* The paper's: freezes the coefficients at the last iterate. It starts from solution->u. */
Status fixed_point(Discretisation *d, Equation *equation, const Plan *plan, Solution *solution,
                   Error *error);

/* It starts from `coarse`, the solution on the mesh before, or finds its own start. */
Status newton(Discretisation *d, Equation *equation, const Plan *plan, const Solution *coarse,
              Solution *solution, Error *error);

/* Each linear solve reduces its own residual by this much, so each step is good to four digits. */
static const double STEP_REDUCTION = 1e-4;

/* Sets *size to the norm of `step`, which led to u, and *done if that meets the rule. */
Status stop_test(Discretisation *d, StopRule rule, const double *step, const double *u,
                 double *size, bool *done, Error *error);

/* Fails, adding the end of the history and a hint to the cause in `error`. */
Status give_up(const Equation *equation, const char *iteration, const char *quantity,
               const double *history, int count, Error *error);
