/* Continuation in a viscosity: the equation gets a Laplacian, which then goes to zero. */
#include "solve/newton.h"

#include "fem/integrals.h"

/* The linear solves after which no further stage begins. */
enum { MAX_SOLVES = 30 };

/* Viscosities are measured in the equation's own mean diffusion. The first is sought from 1
 * upwards, and below the last it goes on to the equation itself. */
static const double RAISING = 10, LARGEST = 1e3, LAST = 0.03;

/* A stage cuts the viscosity by this factor. After a failure it tries the root of its factor, and
 * after a success a stronger cut again. */
static const double CUT = 0.25, GENTLEST_CUT = 0.75;

/* The mean of |trace A| / dim over the domain, at the task's solution. */
static Status mean_diffusion(const Task *task, const Linear *linear, double *mean, Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &task->equation->graph;
  const Solution *s = task->solution;
  const Formula trace = graph_apply1(g, OP_ABS, trace_of(g, linear->a, s->space.dim));
  const Formula outputs[] = {finite_or_zero(g, trace), ONE};
  Field field = {.file = task->equation->file};
  Integrals all;
  TRY(newton_update_hessian(task, error));
  TRY(program_compile(&work, g, outputs, COUNT(outputs), &field.program, error));
  TRY(field_integrate(&s->space, &field, state_of(s), 2, &all, error));
  *mean = all.sum[0] > 0 ? all.sum[0] / all.sum[1] / s->space.dim : 1;
  return NVFEM_OK;
}

/* The correction for the equation with viscosity (Laplace u - laplacian) added to its left side. */
static Linear with_viscosity(Equation *e, Linear correction, Formula laplacian, double viscosity) {
  Graph *g = &e->graph;
  Formula excess = graph_apply1(g, OP_NEG, laplacian);
  for (int a = 0; a < e->dim; a++) {
    const int k = pair_of(a, a);
    correction.a[k] = graph_add(g, correction.a[k], graph_constant(g, viscosity));
    excess = graph_add(g, excess, graph_variable(g, VAR_HESSIAN + k));
  }
  correction.f = graph_subtract(g, correction.f, graph_scale(g, viscosity, excess));
  return correction;
}

Status newton_continue(const Task *task, const Linear *correction, Formula laplacian, int sign,
                       History *residuals, Error *error) {
  SCOPED Pool work = {0};
  Solution *s = task->solution;
  const int last_solve = s->steps + MAX_SOLVES;
  Checkpoint reached = {0};
  double unit;
  TRY(mean_diffusion(task, correction, &unit, error));
  TRY(checkpoint_save(&work, s, &reached, error));
  double solved = INFINITY, viscosity = 1, cut = CUT;
  while (s->steps < last_solve && viscosity <= LARGEST && cut <= GENTLEST_CUT) {
    trace_line(task->plan->trace, " continuation: a viscosity of %.3g", viscosity);
    const Linear stage =
        with_viscosity(task->equation, *correction, laplacian, sign * unit * viscosity);
    const Status status =
        newton_run(task, &stage, viscosity > 0 ? ROUGH : PATIENT, residuals, error);
    TRY(unless_recoverable(status, error));
    if (status == NVFEM_OK && viscosity == 0)
      return NVFEM_OK;
    if (status == NVFEM_OK) {
      solved = viscosity;
      cut = fmax(pow(cut, 1.5), CUT);
      TRY(checkpoint_save(&work, s, &reached, error));
    } else {
      checkpoint_restore(&reached, s);
      if (viscosity == 0)
        break;
      if (isfinite(solved))
        cut = sqrt(cut);
    }
    if (isinf(solved))
      viscosity *= RAISING;
    else
      viscosity = solved < LAST ? 0 : cut * solved;
  }
  if (isinf(solved))
    return FAILED("%s, and continuation found no start", error->message);
  return FAILED("continuation from a more viscous equation got only as far as adding %.2g times "
                "its diffusion",
                solved);
}
