#include "solve/solve.h"

#include "fem/broken.h"
#include "fem/nodal.h"
#include "method/boundary.h"
#include "method/fourth_order.h"
#include "solve/floating.h"
#include "solve/nonlinear.h"
#include "solve/start.h"

Status discretise(Pool *pool, const Mesh *mesh, Equation *equation, const Plan *plan,
                  Discretisation *d, Error *error) {
  *d = (Discretisation){.pool = pool,
                        .h = mesh_size(mesh),
                        .quadrature = plan->quadrature,
                        .solver = plan->solver,
                        .method = &plan->method};
  TRY(boundary_space(pool, mesh, plan->degree, equation, &d->space, error));
  if (d->space.is_all_natural)
    TRY(floating_prepare(pool, equation, d, error));
  if (plan->method.space != NVFEM_CONTINUOUS)
    TRY(space_change_kind(pool, plan->method.space, &d->space, error));
  const int order = plan->method.order;
  if (order == 0 || d->solver != SOLVER_MULTIGRID || mesh->sharing ||
      (order == 4 && fourth_order_prefers_lu(&d->space)))
    return NVFEM_OK;
  TRY(NEW(pool, d->hierarchy, 1));
  const Space *top = order == 4 ? standard_space(&d->space) : &d->space;
  return space_hierarchy(pool, top, d->hierarchy, error);
}

/* Refuses an equation that the plan's method is not made for. */
static Status check_method(const Equation *e, const Plan *plan, Error *error) {
  const Method *method = &plan->method;
  const bool takes_policies = method->hessian == CELL_HESSIAN && e->kind == NONLINEAR;
  if (takes_policies && plan->degree == 1)
    return NOT_APPLICABLE("%s: %s needs degree 2 or more for an `operator`, since it takes second "
                          "derivatives within the cells",
                          e->file, method->name);
  if (e->kind == NONLINEAR && method->hessian == NO_HESSIAN)
    return NOT_APPLICABLE(
        "%s: %s does not apply to a nonlinear `operator`; nvfem does, and c0ip and "
        "smears-suli solve Bellman equations",
        e->file, method->name);
  if (plan->newton && method->hessian != RECOVERED_HESSIAN && !takes_policies)
    return NOT_APPLICABLE("%s: Newton's method needs the method nvfem", e->file);
  if (e->natural.where != ABSENT && !method->has_natural)
    return NOT_APPLICABLE("%s: %s does not apply to a natural boundary condition; nvfem and fem do",
                          e->file, method->name);
  return NVFEM_OK;
}

static Status run(Pool *pool, const Task *task, const Solution *coarse, Error *error) {
  if (task->equation->kind == NONLINEAR)
    return solve_operator(task, coarse, error);
  if (task->equation->kind == QUASILINEAR)
    return solve_quasilinear(pool, task, coarse, error);
  const bool warm = is_warm(task, coarse);
  TRY(warm ? start_from_coarse(task, coarse, error) : first_guess(task, error));
  return solve_linear(task, &task->equation->frozen, (State){0},
                      warm ? warm_goal(task) : final_goal(task), task->solution->u, error);
}

Status solve_on_mesh(Pool *pool, Pool *matrices, const Mesh *mesh, Equation *equation,
                     const Plan *plan, const Solution *coarse, Solution *solution, Error *error) {
  Discretisation d;
  SCOPED_KEPT Kept kept = {0};
  TRY(check_method(equation, plan, error));
  if (plan->method.check)
    TRY(plan->method.check(equation, mesh, error));
  const double start = omp_get_wtime();
  TRY(discretise(pool, mesh, equation, plan, &d, error));
  d.pool = matrices;
  if (equation->kind != LINEAR || d.space.is_all_natural) /* several systems will be solved */
    d.kept = &kept;
  d.keeps_hessian = equation->kind != LINEAR || plan->wants_hessian;
  *solution = (Solution){.space = d.space, .h = d.h, .space_seconds = omp_get_wtime() - start};
  TRY(NEW(pool, solution->u, d.space.dofs));
  if (plan->newton && plan->method.hessian == RECOVERED_HESSIAN)
    TRY(NEW(pool, solution->hessian, d.space.dofs * pair_count(mesh->dim)));
  trace_line(plan->trace, "solving for %d unknowns", nodal_count(&d.space));
  TRY(run(pool, &(Task){.d = &d, .equation = equation, .plan = plan, .solution = solution}, coarse,
          error));
  if (equation->kind != LINEAR && solution->is_shifted && !is_floating(equation, &d.space))
    return FAILED("%s: with no Dirichlet part, the zeroth-order terms must fix the level of u, but "
                  "they do not depend on u at the last iterate. Try another `initial`",
                  equation->file);
  solution->matrices = d.hessian;
  if (equation->natural_is_in_hessian) /* then the C_k are not those of H[U] */
    solution->matrices = (HessianMatrices){.mass = d.hessian.mass};
  return NVFEM_OK;
}

Status solution_hessian(Pool *pool, const Solution *solution, double **values, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &solution->space;
  HessianMatrices matrices = solution->matrices;
  TRY(NEW(pool, *values, space->dofs * pair_count(space->dim)));
  if (space->kind == NVFEM_DISCONTINUOUS)
    return broken_hessian_at_nodes(space, solution->u, *values, error);
  TRY(hessian_assemble(&work, space, ALL_PAIRS, &matrices, error));
  return hessian_of(space, &matrices, solution->u, *values, error);
}
