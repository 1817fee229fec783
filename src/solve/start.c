#include "solve/start.h"

#include "fem/nodal.h"
#include "linalg/vector.h"
#include "solve/nonlinear.h"

enum { COARSEST_CELLS = 128, SMALL_DOFS = 1000 };

static Formula unless_of_solution(const Graph *g, Formula f) {
  return graph_uses(g, f) & USES_SOLUTION ? ZERO : f;
}

Status check_coefficients(const Task *task, const Linear *linear, State state, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &task->d->space;
  Forms forms = {0};
  TRY(NEW(&work, forms.f, space->dofs));
  return coefficients_assemble(task->equation, linear, space, state, task->d->quadrature, &forms,
                               error);
}

Status check_data(const Task *task, const Linear *linear, Error *error) {
  const Graph *g = &task->equation->graph;
  Linear data = {.c = unless_of_solution(g, linear->c), .f = unless_of_solution(g, linear->f)};
  for (int k = 0; k < MAX_PAIRS; k++)
    data.a[k] = unless_of_solution(g, linear->a[k]);
  for (int a = 0; a < 3; a++)
    data.b[a] = unless_of_solution(g, linear->b[a]);
  return check_coefficients(task, &data, (State){0}, error);
}

Status solve_for_start(const Task *task, const Linear *linear, State state, Error *error) {
  Solution uncounted = *task->solution;
  Task start = *task;
  start.solution = &uncounted;
  const Goal goal = {.reduction = 1e-8, .foreseen = 1e-8};
  return solve_linear(&start, linear, state, goal, uncounted.u, error);
}

Status solve_poisson(const Task *task, Formula laplacian, Error *error) {
  Equation *e = task->equation;
  Linear poisson = {.f = laplacian};
  for (int a = 0; a < e->dim; a++)
    poisson.a[pair_of(a, a)] = ONE;
  /* The method fem would take the problem's diffusivity for this equation too. */
  const Formula diffusivity = e->diffusivity;
  e->diffusivity = ABSENT;
  const Status status = solve_for_start(task, &poisson, (State){.u = task->solution->u}, error);
  e->diffusivity = diffusivity;
  return status;
}

bool is_warm(const Task *task, const Solution *coarse) {
  return coarse && task->d->space.mesh->origin;
}

Status start_from_coarse(const Task *task, const Solution *coarse, Error *error) {
  const Equation *e = task->equation;
  Solution *s = task->solution;
  s->shift = s->space.is_all_natural ? coarse->shift : 0;
  space_interpolate(&coarse->space, coarse->u, 1, &s->space, s->u);
  return equation_interpolate(e, e->g, "g", &s->space, s->space.fixed, s->u, error);
}

const Mesh *useful_coarse_mesh(const Mesh *mesh) {
  return mesh->coarse && mesh_total_cells(mesh->coarse) >= COARSEST_CELLS ? mesh->coarse : NULL;
}

Status solve_coarser(Pool *pool, Task *task, const Solution **coarse, Error *error) {
  SCOPED Pool matrices = {0};
  const Mesh *below = useful_coarse_mesh(task->d->space.mesh);
  if (!below)
    return NVFEM_OK;
  Solution *solution;
  TRY(NEW(pool, solution, 1));
  const Status status =
      solve_on_mesh(pool, &matrices, below, task->equation, task->plan, NULL, solution, error);
  TRY(unless_recoverable(status, error));
  trace_line(task->plan->trace, "back to %d unknowns", nodal_count(&task->d->space));
  if (status == NVFEM_OK)
    *coarse = solution;
  else
    task->frugal = nodal_count(&task->d->space) > SMALL_DOFS;
  return NVFEM_OK;
}

Status checkpoint_save(Pool *pool, const Solution *solution, Checkpoint *checkpoint, Error *error) {
  if (!checkpoint->u)
    TRY(NEW(pool, checkpoint->u, solution->space.dofs));
  checkpoint->solution = *solution;
  vector_copy(solution->space.dofs, solution->u, checkpoint->u);
  return NVFEM_OK;
}

void checkpoint_restore(const Checkpoint *checkpoint, Solution *solution) {
  const Solution now = *solution;
  *solution = checkpoint->solution;
  solution->steps = now.steps;
  solution->iterations = now.iterations;
  solution->assembly_seconds = now.assembly_seconds;
  solution->solver_seconds = now.solver_seconds;
  vector_copy(solution->space.dofs, checkpoint->u, solution->u);
}
