#include "solve/solve.h"

#include "solve/nonlinear.h"

Status discretise(Pool *pool, const Mesh *mesh, const Plan *plan, Discretisation *d, Error *error) {
  *d = (Discretisation){.pool = pool,
                        .h = mesh_size(mesh),
                        .quadrature = plan->quadrature,
                        .solver = plan->solver,
                        .form = plan->method.form};
  TRY(space_create(pool, mesh, plan->degree, &d->space, error));
  if (d->form || d->solver != SOLVER_MULTIGRID)
    return NVFEM_OK;
  NEW(pool, d->hierarchy, 1);
  return space_hierarchy(pool, &d->space, d->hierarchy, error);
}

Status solve_on_mesh(Pool *pool, const Mesh *mesh, Equation *equation, const Plan *plan,
                     const Solution *coarse, Solution *solution, Error *error) {
  SCOPED Pool work = {0};
  Discretisation d;
  if (plan->newton && !plan->method.has_hessian)
    return NOT_APPLICABLE("%s: Newton's method needs the method nvfem", equation->file);
  const double start = omp_get_wtime();
  TRY(discretise(pool, mesh, plan, &d, error));
  d.pool = &work; /* M and C do not outlive the solve */
  *solution = (Solution){.space = d.space, .h = d.h, .space_seconds = omp_get_wtime() - start};
  NEW(pool, solution->u, d.space.dofs);
  const Task task = {.d = &d, .equation = equation, .plan = plan, .solution = solution};
  trace_line(plan->trace, "solving for %d unknowns", d.space.dofs);
  if (plan->newton) {
    NEW(pool, solution->hessian, d.space.dofs * pair_count(mesh->dim));
    return solve_by_newton(&task, coarse, error);
  }
  TRY(first_guess(&task, error));
  if (equation->kind != LINEAR)
    return solve_by_fixed_point(&task, error);
  const Goal goal = final_goal(&task);
  return solve_linear(&task, &equation->frozen, (State){0}, goal, solution->u, error);
}
