#include "solve/eigenvalue.h"

#include "fem/integrals.h"
#include "fem/norms.h"
#include "fem/resolution.h"
#include "linalg/vector.h"
#include "solve/linear.h"

enum { STEPS = 3 };

/* Sets *energy to the integral of Dw . A Dw / (trace A / dim). */
static Status diffusion_energy(Equation *e, const Space *space, const double *w, double *energy,
                               Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &e->graph;
  const Formula form = quadratic_form(g, e->frozen.a, e->dim, VAR_GRADIENT);
  const Formula density =
      finite_or_zero(g, graph_divide(g, form, trace_of(g, e->frozen.a, e->dim)));
  Field field = {.file = e->file};
  Integrals all;
  TRY(program_compile(&work, g, &density, 1, &field.program, error));
  TRY(field_integrate(space, &field, (State){.u = w}, 2 * space->degree, &all, error));
  *energy = e->dim * all.sum[0];
  return NVFEM_OK;
}

Status least_eigenvalue(const Mesh *mesh, Equation *equation, const Plan *plan,
                        Eigenvalue *eigenvalue, Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &equation->graph;
  Discretisation d;
  Solution w = {0};
  double *v;
  trace_line(plan->trace, "seeking the least eigenvalue");
  TRY(discretise(&work, mesh, equation, plan, &d, error));
  SCOPED_KEPT Kept kept = {0};
  d.kept = &kept;
  d.keeps_hessian = true;
  const Index n = d.space.dofs;
  TRY(NEW(&work, w.u, n));
  TRY(NEW(&work, v, n));
  for (Index i = 0; i < n; i++) /* a start with a part of every mode, and most of the lowest */
    v[i] = 0.1 + sin((double)i * (double)i + 1);
  Linear linear = equation->frozen;
  linear.unknown = AN_EIGENFUNCTION;
  linear.f = graph_multiply(g, graph_scale(g, 1.0 / mesh->dim, trace_of(g, linear.a, mesh->dim)),
                            graph_variable(g, VAR_U));
  const Task task = {.d = &d, .equation = equation, .plan = plan, .solution = &w};
  ErrorNorms norms = {0};
  *eigenvalue = (Eigenvalue){0};
  for (int step = 0; step < STEPS; step++) {
    vector_fill(n, 0, w.u);
    const Goal goal = {.reduction = 1e-4, .foreseen = 1e-4};
    const Status status = solve_linear(&task, &linear, (State){.u = v}, goal, w.u, error);
    if (status)
      return status == NVFEM_FAILED ? NVFEM_OK : status;
    TRY(errors_measure(&d.space, (State){.u = w.u}, g, ZERO, equation->file, &norms, error));
    if (norms.l2 == 0) { /* there is no interior node */
      eigenvalue->modulus = INFINITY;
      return NVFEM_OK;
    }
    vector_scale(n, 1 / norms.l2, w.u, v);
  }
  /* The relative error of an eigenvalue is the square of that of its function's gradient, and the
   * jumps of a gradient are about twice its error. */
  eigenvalue->modulus = 1 / norms.l2;
  TRY(diffusion_energy(equation, &d.space, v, &eigenvalue->laplacian, error));
  eigenvalue->uncertainty = eigenvalue->laplacian * resolution_of(&d.space, v).relative_energy / 4;
  return NVFEM_OK;
}
