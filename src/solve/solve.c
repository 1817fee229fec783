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
  TRY(NEW(pool, d->hierarchy, 1));
  return space_hierarchy(pool, &d->space, d->hierarchy, error);
}

static Status run(Pool *pool, const Task *task, const Solution *coarse, Error *error) {
  if (task->equation->kind == NONLINEAR)
    return solve_operator(task, coarse, error);
  if (task->equation->kind == QUASILINEAR)
    return solve_quasilinear(pool, task, coarse, error);
  TRY(first_guess(task, error));
  return solve_linear(task, &task->equation->frozen, (State){0}, final_goal(task),
                      task->solution->u, error);
}

Status solve_on_mesh(Pool *pool, Pool *matrices, const Mesh *mesh, Equation *equation,
                     const Plan *plan, const Solution *coarse, Solution *solution, Error *error) {
  Discretisation d;
  if (plan->newton && !plan->method.has_hessian)
    return NOT_APPLICABLE("%s: Newton's method needs the method nvfem", equation->file);
  const double start = omp_get_wtime();
  TRY(discretise(pool, mesh, plan, &d, error));
  d.pool = matrices;
  d.keeps_hessian = equation->kind != LINEAR || plan->wants_hessian;
  *solution = (Solution){.space = d.space, .h = d.h, .space_seconds = omp_get_wtime() - start};
  TRY(NEW(pool, solution->u, d.space.dofs));
  if (plan->newton)
    TRY(NEW(pool, solution->hessian, d.space.dofs * pair_count(mesh->dim)));
  trace_line(plan->trace, "solving for %d unknowns", d.space.dofs);
  TRY(run(pool, &(Task){.d = &d, .equation = equation, .plan = plan, .solution = solution}, coarse,
          error));
  solution->matrices = d.hessian;
  return NVFEM_OK;
}

Status solution_hessian(Pool *pool, const Solution *solution, double **values, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &solution->space;
  HessianMatrices matrices = solution->matrices;
  TRY(NEW(pool, *values, space->dofs * pair_count(space->dim)));
  TRY(hessian_assemble(&work, space, ALL_PAIRS, &matrices, error));
  return hessian_of(space, &matrices, solution->u, *values, error);
}
