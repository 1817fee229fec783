#include "method/iteration.h"

#include "linalg/vector.h"
#include <math.h>

enum { MAX_FIXED_POINT_STEPS = 500, HISTORY_SHOWN = 41 };

Status stop_test(Discretisation *d, StopRule rule, const double *step, const double *u,
                 double *size, bool *done, Error *error) {
  SCOPED Pool work = {0};
  const Index n = d->space.dofs;
  const double *vector[] = {step, u};
  double norm[2], *product;
  NEW(&work, product, n);
  TRY(hessian_assemble(d->pool, &d->space, 0, &d->hessian, error));
  for (int k = 0; k < 2; k++) {
    sparse_apply(&d->hessian.mass.a, 1, vector[k], NULL, product);
    norm[k] = sqrt(vector_dot(n, vector[k], rule.euclidean ? vector[k] : product));
  }
  *size = norm[0];
  *done = isfinite(norm[1]) && norm[0] <= (rule.h_squared ? d->h * d->h : 1e-9 * norm[1]);
  return NVFEM_OK;
}

Status give_up(const Equation *equation, const char *iteration, const char *quantity,
               const double *history, int count, Error *error) {
  error_set(error, "%s: %s did not converge: %s\n  %s:", equation->file, iteration, error->message,
            quantity);
  for (int k = MAX(0, count - HISTORY_SHOWN); k < count; k++)
    error_set(error, "%s %.1e", error->message, history[k]);
  return FAILED("%s\n  Check that the problem has a solution, or try another `initial`, mesh or "
                "degree.",
                error->message);
}

Status fixed_point(Discretisation *d, Equation *equation, const Plan *plan, Solution *s,
                   Error *error) {
  SCOPED Pool work = {0};
  const Index n = d->space.dofs;
  double *previous, history[MAX_FIXED_POINT_STEPS];
  NEW(&work, previous, n);
  int count = 0;
  for (bool done = false; count < MAX_FIXED_POINT_STEPS; count++) {
    vector_update(n, 1, s->u, 0, previous);
    const Status status = linear_step(d, equation, plan, &equation->frozen, (State){.u = previous},
                                      STEP_REDUCTION, s->u, s, error);
    if (status && count == 0) /* then the input is at fault, not the iteration */
      return status;
    if (status)
      break;
    vector_update(n, 1, s->u, -1, previous);
    TRY(stop_test(d, plan->stop, previous, s->u, &history[count], &done, error));
    if (done)
      return NVFEM_OK;
    error_set(error, "it reached the limit of %d steps", MAX_FIXED_POINT_STEPS);
  }
  return give_up(equation, "the fixed point", "step norms", history, count, error);
}
