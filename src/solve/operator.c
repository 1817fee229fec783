/* The way to the solution of a fully nonlinear equation on its elliptic branch. */
#include "solve/newton.h"

#include "fem/nodal.h"
#include "problem/bellman.h"
#include "problem/branch.h"
#include "problem/obstacle.h"
#include "solve/roots.h"

/* The centres of some cells, and the value midway between the extremes of the first guess. */
static SurveySites survey_sites(const Solution *s) {
  const Mesh *mesh = s->space.mesh;
  const Team *team = mesh_team(mesh);
  SurveySites sites = {.u = interval_middle(nodal_range(&s->space, s->u))};
  for (int i = 0; i < SURVEY_POINTS; i++) {
    const Index cell = (Index)(fmod(i * M_LN2, 1) * mesh->cells);
    sites.label[i] = mesh->cell_label ? mesh->cell_label[cell] : 0;
    for (int k = 0; k <= mesh->dim; k++)
      for (int a = 0; a < MIN(mesh->dim, 3); a++)
        sites.x[i][a] += mesh_corner(mesh, cell, k)[a] / (mesh->dim + 1);
    const bool is_mine = i % team_size(team) == team_rank(team); /* the processes take turns */
    team_choose(team, is_mine, sites.x[i], sizeof sites.x[i]);
    team_choose(team, is_mine, &sites.label[i], sizeof sites.label[i]);
  }
  return sites;
}

/* The Laplacian of the start, as a formula of x alone. */
static Formula start_laplacian(const Task *task, double level) {
  Graph *g = &task->equation->graph;
  const Formula with[VARIABLES] = {[VAR_U] = graph_constant(g, level)};
  return graph_substitute(g, branch_laplacian(task->equation), USES_SOLUTION, with);
}

/* Sets the solution to the problem's `initial`, or else solves Poisson's equation. */
static Status cold_start(const Task *task, Formula laplacian, Error *error) {
  TRY(first_guess(task, error));
  if (task->equation->initial != ABSENT)
    return NVFEM_OK;
  return solve_poisson(task, laplacian, error);
}

/* The diameter of a typical cell. Most cells of a bisected mesh are far smaller than the largest,
 * so there it is their geometric mean. */
static double typical_size(const Discretisation *d) {
  const Mesh *mesh = d->space.mesh;
  if (!mesh->origin)
    return d->h;
  double sum = 0;
  for (Index c = 0; c < mesh->cells; c++)
    sum += log(mesh_diameter(mesh, c, WHOLE_CELL));
  return exp(sum / mesh->cells);
}

/* The equation of Newton's correction for the problem as it is stated. A constraint on Du has no
 * upwinding, and is less stable still if its weight changes from cell to cell. */
static Linear stated_form(const Task *task) {
  Equation *e = task->equation;
  const Weighing weighing = {.cell_size = is_obstacle_problem(e) ? 0 : typical_size(task->d)};
  return balanced_correction(e, task->plan->degree, weighing);
}

/* Newton's method on the equation as it is stated, from the task's solution. */
static Status try_as_stated(const Task *task, Temper temper, History *residuals, Error *error) {
  trace_line(task->plan->trace, " Newton's method on the equation as stated");
  const Linear stated = stated_form(task);
  TRY(newton_run(task, &stated, temper, residuals, error));
  return check_branch(task, error);
}

/* The two forms weigh the residual differently, so their roots differ by a part of the
 * discretisation error. A solution at which the stated form is elliptic is finished in that form,
 * so that it does not depend on the way to it. */
static Status finish_as_stated(const Task *task, Error *error) {
  SCOPED Pool work = {0};
  Solution *s = task->solution;
  Equation *e = task->equation;
  s->way = SHIFTED_FORM;
  const Status elliptic = check_coefficients(task, &e->newton, state_of(s), error);
  if (elliptic != NVFEM_OK || !e->ellipticity.definite || e->ellipticity.sign != e->branch.sign)
    return unless_recoverable(elliptic, error);
  Checkpoint shifted = {0};
  History residuals;
  TRY(checkpoint_save(&work, s, &shifted, error));
  const Status status = try_as_stated(task, HASTY, &residuals, error);
  if (status == NVFEM_OK) {
    s->way = STATED_FORM;
    return NVFEM_OK;
  }
  TRY(unless_recoverable(status, error));
  checkpoint_restore(&shifted, s);
  return newton_update_hessian(task, error);
}

/* The shifted form, from the task's solution. */
static Status try_shifted(const Task *task, History *residuals, Error *error) {
  trace_line(task->plan->trace, " Newton's method on the shifted form");
  const Linear shifted = branch_correction(task->equation);
  TRY(newton_run(task, &shifted, PATIENT, residuals, error));
  return finish_as_stated(task, error);
}

/* Goes the way that led to the solution on the mesh before, from that solution. */
static Status from_coarse(const Task *task, const Solution *coarse, History *residuals,
                          Error *error) {
  Equation *e = task->equation;
  if (coarse->way == SHIFTED_FORM) {
    const Linear shifted = branch_correction(e);
    TRY(newton_start_from(task, &shifted, coarse, error));
    return try_shifted(task, residuals, error);
  }
  /* Where the operator is not elliptic at the coarse Hessian, it may lead to another solution. */
  if (coarse->ellipticity.sign == 0)
    return FAILED("the coarse solution is no guide");
  const Linear stated = stated_form(task);
  TRY(newton_start_from(task, &stated, coarse, error));
  return try_as_stated(task, e->branch.everywhere ? BOLD : HASTY, residuals, error);
}

/* With P1, H[U] is wrong by O(1) along the boundary. If the operator has branches, it is often off
 * the elliptic one there. Then neither form finds the solution from afar, the shifted one may have
 * no root, and a solution on a coarser mesh is no guide. */
static bool is_too_rough(const Task *task) {
  return task->plan->degree == 1 && !task->equation->branch.everywhere;
}

/* Solves with P2, on the mesh before if there is one, and looks for a root of P1 near that. */
static Status from_degree_two(const Task *task, History *residuals, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = task->equation;
  const Mesh *mesh = task->d->space.mesh, *below = useful_coarse_mesh(mesh);
  Plan plan = *task->plan;
  Solution guide;
  plan.degree = 2;
  *residuals = (History){0};
  Status status = solve_on_mesh(&work, &work, below ? below : mesh, e, &plan, NULL, &guide, error);
  if (status == NVFEM_FAILED)
    return FAILED("it found no root on the elliptic branch, with degree 1 or with degree 2");
  TRY(status);
  trace_line(plan.trace, "back to degree 1");
  Task near = *task;
  near.frugal = true;
  const Linear stated = stated_form(task), first = e->branch.side ? branch_correction(e) : stated;
  status = newton_start_from(&near, &first, &guide, error);
  if (status == NVFEM_OK)
    status = newton_run(&near, &stated, PATIENT, residuals, error);
  if (status == NVFEM_OK)
    status = check_near(&near, &guide, error);
  if (e->branch.side && may_try_again(task, status)) {
    status = newton_start_from(&near, &first, &guide, error);
    if (status == NVFEM_OK)
      status = try_shifted(&near, residuals, error);
  }
  if (status == NVFEM_FAILED)
    return FAILED("%s. The Hessian of P1 is too rough for this problem, but degree 2 solves it: "
                  "use --degree 2",
                  error->message);
  return status;
}

/* Full steps suit an operator with one branch. One with several has its shifted form to fall back
 * on, unless the user has chosen the start. */
static Temper first_temper(const Equation *e) {
  if (e->branch.everywhere)
    return BOLD;
  return e->branch.side && e->initial == ABSENT ? HASTY : PATIENT;
}

/* Continuation where there is no shifted form. If it fails too, the cause that `error` holds, which
 * says why there is none, is the one to report. */
static Status continue_as_stated(const Task *task, Formula laplacian, History *residuals,
                                 Error *error) {
  const Error cause = *error;
  const Linear stated = stated_form(task);
  Status status =
      newton_continue(task, &stated, laplacian, task->equation->branch.sign, residuals, error);
  if (status == NVFEM_OK)
    status = check_branch(task, error);
  if (status == NVFEM_FAILED)
    return FAILED("%s, and continuation did not help", cause.message);
  return status;
}

/* Tries the stated form, the shifted form and continuation in turn, each from the cold start. */
static Status from_scratch(const Task *task, Formula laplacian, History *residuals, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = task->equation;
  Solution *s = task->solution;
  Checkpoint start = {0};
  TRY(cold_start(task, laplacian, error));
  TRY(checkpoint_save(&work, s, &start, error));
  Status status = try_as_stated(task, first_temper(e), residuals, error);
  if (!may_try_again(task, status))
    return status;
  if (is_too_rough(task))
    return from_degree_two(task, residuals, error);
  if (e->branch.side) {
    checkpoint_restore(&start, s);
    status = try_shifted(task, residuals, error);
  }
  /* If the operator depends on u, the start may have strayed to where no shift solves it. */
  if (e->branch.side && residuals->count == 0 && may_try_again(task, status)) {
    TRY(cold_start(task, ZERO, error));
    status = try_shifted(task, residuals, error);
  }
  if (task->frugal || !may_try_again(task, status))
    return status;
  checkpoint_restore(&start, s);
  if (!e->branch.side || residuals->count == 0)
    return continue_as_stated(task, laplacian, residuals, error);
  const Linear shifted = branch_correction(e);
  TRY(newton_continue(task, &shifted, laplacian, 1, residuals, error));
  return finish_as_stated(task, error);
}

/* For an obstacle problem with one branch: a few steps of Newton's method, then the central path,
 * and last continuation. */
static Status with_obstacle(const Task *task, const Solution *coarse, Formula laplacian,
                            History *residuals, Error *error) {
  const Solution *s = task->solution;
  const Linear stated = stated_form(task);
  Status status =
      coarse ? newton_start_from(task, &stated, coarse, error) : cold_start(task, laplacian, error);
  if (status == NVFEM_OK)
    status = try_as_stated(task, BRIEF, residuals, error);
  if (!may_try_again(task, status))
    return status;
  const Interval range = nodal_range(&s->space, s->u);
  TRY(cold_start(task, laplacian, error));
  TRY(newton_follow_path(task, range.high - range.low, residuals, error));
  status = try_as_stated(task, DOGGED, residuals, error);
  if (task->frugal || !may_try_again(task, status))
    return status;
  TRY(cold_start(task, laplacian, error));
  return continue_as_stated(task, laplacian, residuals, error);
}

/* Tries the ways that suit the operator in turn. */
static Status find_root(const Task *task, const Solution *coarse, Formula laplacian,
                        History *residuals, Error *error) {
  if (task->equation->branch.everywhere && is_obstacle_problem(task->equation))
    return with_obstacle(task, coarse, laplacian, residuals, error);
  if (coarse) {
    const Status status = from_coarse(task, coarse, residuals, error);
    if (!may_try_again(task, status))
      return status;
  }
  return from_scratch(task, laplacian, residuals, error);
}

/* Whether it seems that the equation has no root even as an algebraic equation for H. */
static bool seems_unsolvable(const Equation *e) {
  return !e->branch.side && !(graph_uses(&e->graph, e->residual) & (USES_U | USES_GRADIENT));
}

/* Policy iteration, for a method that takes second derivatives within the cells. Each step solves
 * the linear equation of the alternatives that are best at the last iterate. */
static Status solve_by_policies(const Task *task, const Solution *coarse, Formula laplacian,
                                Error *error) {
  Equation *e = task->equation;
  Formula residual;
  if (!e->branch.everywhere)
    return NOT_APPLICABLE(
        "%s: %s needs an operator that is elliptic at every Hessian, as a Bellman "
        "equation is; nvfem solves the others",
        e->file, task->plan->method.name);
  TRY(bellman_residual(e, &residual, error));
  const Linear correction = linearise(&e->graph, residual, e->dim);
  const Linear policy = for_new_iterate(&e->graph, &correction, e->dim);
  TRY(coarse ? start_from_coarse(task, coarse, error) : cold_start(task, laplacian, error));
  const Status status = iterate_frozen(task, &policy, "policy iteration", error);
  if (status != NVFEM_FAILED)
    return status;
  return FAILED("%s\n  Policy iteration can also cycle, as with a sum of two sup or inf, or with a "
                "form whose test function or facet terms depend on A. The method nvfem uses "
                "Newton's method instead.",
                error->message);
}

Status solve_operator(const Task *given, const Solution *coarse, Error *error) {
  SCOPED Pool work = {0};
  Task task = *given;
  Equation *e = task.equation;
  TRY(check_data(&task, &(Linear){.f = e->frozen.f}, error));
  TRY(first_guess(&task, error));
  const SurveySites sites = survey_sites(task.solution);
  if (!e->branch.is_known)
    TRY(branch_survey(e, &sites, error));
  if (task.plan->method.hessian == CELL_HESSIAN)
    return solve_by_policies(&task, coarse, start_laplacian(&task, sites.u), error);
  if (!coarse && !is_too_rough(&task))
    TRY(solve_coarser(&work, &task, &coarse, error));
  task.frugal |= seems_unsolvable(e);
  TRY(newton_prepare(&task, error));
  History residuals = {0};
  const Status status =
      find_root(&task, coarse, start_laplacian(&task, sites.u), &residuals, error);
  if (status != NVFEM_FAILED)
    return status;
  if (seems_unsolvable(e))
    error_set(error,
              "%s. No multiple of the identity is an elliptic root for D^2u, so f seems to be out "
              "of the operator's range",
              error->message);
  else if (task.plan->degree == 1 && !is_too_rough(&task) && !is_linear_in_hessian(e))
    error_set(error, "%s. The Hessian of P1 is too rough for many such equations: try degree 2",
              error->message);
  return give_up(&task, "Newton's method", "residuals", &residuals, error);
}
