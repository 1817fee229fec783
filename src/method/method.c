#include "method/method.h"

#include "base/parallel.h"
#include "base/text.h"
#include "method/iteration.h"
#include <math.h>

const Method METHODS[METHOD_COUNT] = {
    {"nvfem", assemble_nvfem, .has_hessian = true},
    {"nvfem-lumped", assemble_lumped, .has_hessian = false},
    {"fem", assemble_fem, .has_hessian = false},
    {"c0ip", assemble_form, .form = &C0IP},
};

Status method_find(const char *name, const Method **method, Error *error) {
  const char *names[COUNT(METHODS)];
  int choice;
  for (int k = 0; k < COUNT(METHODS); k++)
    names[k] = METHODS[k].name;
  TRY(text_choose("method", name, names, COUNT(METHODS), &choice, error));
  *method = &METHODS[choice];
  return NVFEM_OK;
}

void system_weigh(const System *s, const double *weight) {
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++) {
    const double w = s->fixed[i] ? 0 : weight ? weight[i] : 1;
    for (Index e = s->P.start[i]; e < s->P.start[i + 1]; e++) {
      s->P.value[e] = s->fixed[i] ? s->P.column[e] == i : w * s->P.value[e];
      for (int k = 0; k < s->blocks; k++)
        s->B[k][e] *= w;
    }
    s->f[i] *= w;
  }
}

Status system_normalise(const System *s, Error *error) {
  SCOPED Pool work = {0};
  const Index n = s->P.rows;
  double *weight, mean = 0;
  NEW(&work, weight, n);
  for (Index i = 0; i < n; i++)
    mean += fabs(s->P.value[sparse_find(&s->P, i, i)]) / n;
  PARALLEL_FOR(n)
  for (Index i = 0; i < n; i++)
    weight[i] = mean > 0 ? 1 / mean : 1;
  system_weigh(s, weight);
  return NVFEM_OK;
}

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

Status linear_step(Discretisation *d, Equation *equation, const Plan *plan, const Linear *linear,
                   State state, double reduction, double *u, Solution *solution, Error *error) {
  SCOPED Pool work = {0};
  System system;
  Progress progress = {.reduction = reduction};
  const double start = omp_get_wtime();
  TRY(plan->method.assemble(&work, d, equation, linear, state, &system, error));
  const double assembled = omp_get_wtime();
  for (Index i = 0; i < d->space.dofs; i++)
    if (system.fixed[i])
      system.f[i] = u[i];
  TRY(system_solve(&system, d->solver, d->hierarchy, u, &progress, error));
  solution->iterations += progress.steps;
  solution->steps++;
  solution->ellipticity = equation->ellipticity;
  solution->assembly_seconds += assembled - start;
  solution->solver_seconds += omp_get_wtime() - assembled;
  return NVFEM_OK;
}

Status first_guess(const Discretisation *d, const Equation *e, double *u, Error *error) {
  if (e->kind != LINEAR)
    TRY(equation_interpolate(e, e->initial != ABSENT ? e->initial : ZERO, "initial", &d->space,
                             NULL, u, error));
  return equation_interpolate(e, e->g, "g", &d->space, d->space.fixed, u, error);
}

Status solve(Pool *pool, const Mesh *mesh, Equation *equation, const Plan *plan,
             const Solution *coarse, Solution *solution, Error *error) {
  /* Far below the error of the discretisation, which falls with the degree. */
  static const double REDUCTION[MAX_DEGREE] = {1e-9, 1e-10, 1e-12, 1e-13};
  SCOPED Pool work = {0};
  Discretisation d;
  if (plan->newton && !plan->method.has_hessian)
    return NOT_APPLICABLE("%s: Newton's method needs the method nvfem", equation->file);
  const double start = omp_get_wtime();
  TRY(discretise(pool, mesh, plan, &d, error));
  d.pool = &work; /* M and C do not outlive the solve */
  *solution = (Solution){.space = d.space, .h = d.h, .space_seconds = omp_get_wtime() - start};
  NEW(pool, solution->u, d.space.dofs);
  if (plan->newton) {
    NEW(pool, solution->hessian, d.space.dofs * pair_count(mesh->dim));
    return newton(&d, equation, plan, coarse, solution, error);
  }
  TRY(first_guess(&d, equation, solution->u, error));
  if (equation->kind != LINEAR)
    return fixed_point(&d, equation, plan, solution, error);
  return linear_step(&d, equation, plan, &equation->frozen, (State){0}, REDUCTION[plan->degree - 1],
                     solution->u, solution, error);
}
