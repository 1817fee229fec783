/* Warnings about a mesh or data that cannot be what the user meant. */
#include "study/warnings.h"

#include "fem/integrals.h"
#include "fem/nodal.h"
#include "mesh/defects.h"
#include <float.h>
#include <string.h>

Status warn_about_mesh(Result *r, const Mesh *mesh, const char *path, Error *error) {
  static const char *const CAUSE[] = {
      [PARTS_TOUCH] = "parts of the mesh touch without being joined",
      [HANGING_NODE] = "the mesh has hanging nodes",
      [PARTS_OVERLAP] = "parts of the mesh overlap without being joined"};
  static const char *const EFFECT[] = {
      [PARTS_TOUCH] = "The seam counts as boundary, with u = g on it. Unless you mean such a slit,",
      [HANGING_NODE] =
          "The facets there count as boundary, with u = g on them. Refine conformingly, or",
      [PARTS_OVERLAP] = "Each part is solved as a domain of its own. To make them one,"};
  Defect defect;
  char place[80];
  TRY(mesh_find_defect(mesh, &defect, error));
  if (defect.kind == NO_DEFECT)
    return NVFEM_OK;
  return warnings_add(&r->pool, &r->warnings, "mesh", NVFEM_EVERY_LEVEL, error,
                      "%s: %s, at %s and in %d cell%s in all. %s join the parts in Gmsh with "
                      "BooleanFragments (or Coherence) before meshing.",
                      path, CAUSE[defect.kind], point_text(mesh->dim, defect.x, place),
                      defect.cells, defect.cells == 1 ? "" : "s", EFFECT[defect.kind]);
}

/* The sum of the sizes of the terms of the equation, which is the scale of its rounding. A term is
 * measured as |v dF/dv|, for each of u and its derivatives v. The gradient over the domain's
 * `length` stands in for second derivatives that cancel to zero within `exact`. */
static Formula size_of_terms(Equation *e, double length) {
  Graph *g = &e->graph;
  Formula sum = graph_apply1(g, OP_ABS, e->frozen.f), slope = ZERO;
  for (int a = 0; a < e->dim; a++)
    slope = graph_add(g, slope, graph_apply1(g, OP_ABS, graph_variable(g, VAR_GRADIENT + a)));
  for (int v = VAR_U; v < VAR_DET; v++) {
    Formula size = graph_apply1(g, OP_ABS, graph_variable(g, v));
    if (v >= VAR_HESSIAN)
      size = graph_add(g, size, graph_scale(g, 1e-4 / length, slope));
    const Formula factor = graph_apply1(g, OP_ABS, graph_derivative(g, e->residual, v));
    sum = graph_add(g, sum, graph_multiply(g, size, factor));
  }
  return sum;
}

/* The outputs of the field that tests f: the sizes of the residual, of the residual with -f in the
 * place of f, of f, and of all the terms. */
enum { GAP, OPPOSITE_GAP, F, TERMS, OUTPUTS };

/* Integrates those outputs with u = exact, and finds the peak of GAP. */
static Status integrate_gaps(Equation *e, const Space *space, Integrals *all, Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &e->graph;
  const Box bounds = mesh_bounds(space->mesh);
  Formula output[OUTPUTS] = {[GAP] = e->residual,
                             [OPPOSITE_GAP] =
                                 graph_add(g, e->residual, graph_scale(g, 2, e->frozen.f)),
                             [F] = e->frozen.f,
                             [TERMS] = size_of_terms(e, box_diagonal(&bounds))};
  for (int k = 0; k < OUTPUTS; k++)
    output[k] = finite_or_zero(g, graph_apply1(g, OP_ABS, at_exact(g, output[k], e->exact)));
  Field field = {.file = e->file, .watched = 1U << GAP};
  TRY(program_compile(&work, g, output, OUTPUTS, &field.program, error));
  return field_integrate(space, &field, (State){0}, SURVEY_QUADRATURE, all, error);
}

Status warn_about_f(Result *r, Error *error) {
  Equation *e = &r->equation;
  if (e->exact == ABSENT || !e->f_is_stated)
    return NVFEM_OK;
  Integrals all;
  TRY(integrate_gaps(e, &r->solution.space, &all, error));
  /* A gap this small may be the rounding of the terms. */
  const double tolerance = 1e-11 * all.sum[TERMS];
  if (all.sum[GAP] <= tolerance)
    return NVFEM_OK;
  char place[80], share[80] = "";
  if (all.sum[F] > 0)
    snprintf(share, sizeof share, ", and in the mean by %.3g %% of |f|",
             100 * all.sum[GAP] / all.sum[F]);
  const bool opposite = all.sum[OPPOSITE_GAP] <= 1e-3 * all.sum[GAP];
  return warnings_add(
      &r->pool, &r->warnings, "exact-f", r->levels - 1, error,
      "%s: exact does not solve the equation: the two sides differ by up to %.3g, at %s%s. The "
      "errors will not tend to zero. %s, or leave f out so that it follows from exact.",
      e->file, all.peak[GAP].value, point_text(e->dim, all.peak[GAP].x, place), share,
      opposite ? "It would with the opposite sign, -f: there is no minus sign before the second "
                 "derivatives here. Change the sign of f"
               : "Correct f or exact");
}

/* Finds the largest difference between g and the nodal `values` at the Dirichlet nodes. */
static Status largest_gap(const Equation *e, const Space *space, const double *values, Peak *worst,
                          Error *error) {
  SCOPED Pool work = {0};
  double *g;
  TRY(NEW(&work, g, space->dofs));
  TRY(equation_interpolate(e, e->g, "g", space, space->fixed, g, error));
  *worst = (Peak){0};
  for (Index i = 0; i < space->dofs; i++)
    if (space->fixed[i] && fabs(g[i] - values[i]) > worst->value) {
      worst->value = fabs(g[i] - values[i]);
      memcpy(worst->x, space->lattice.x + i * e->dim, (size_t)e->dim * sizeof(double));
    }
  team_choose(mesh_team(space->mesh), worst->value, worst, sizeof *worst);
  return NVFEM_OK;
}

Status warn_about_obstacle(Result *r, Error *error) {
  SCOPED Pool work = {0};
  const Equation *e = &r->equation;
  const Space *space = &r->solution.space;
  const nvfem_level *level = &r->level[r->levels - 1];
  if (e->g == e->stated_g)
    return NVFEM_OK;
  double *stated;
  Peak worst;
  TRY(NEW(&work, stated, space->dofs));
  TRY(equation_interpolate(e, e->stated_g, "g", space, space->fixed, stated, error));
  TRY(largest_gap(e, space, stated, &worst, error));
  if (worst.value <= 1e-6 * (level->u_max - level->u_min) + 1000 * DBL_EPSILON * fabs(level->u_max))
    return NVFEM_OK;
  char place[80];
  return warnings_add(
      &r->pool, &r->warnings, "obstacle", r->levels - 1, error,
      "%s: g is on the wrong side of the obstacle, by up to %.3g at %s, so u cannot "
      "attain it. The result has the values of the obstacle there, which are the "
      "limit of u from inside. Correct g or the obstacle if you did not mean that.",
      e->file, worst.value, point_text(e->dim, worst.x, place));
}

Status warn_about_g(Result *r, Error *error) {
  SCOPED Pool work = {0};
  const Equation *e = &r->equation;
  const Space *space = standard_space(&r->solution.space);
  const nvfem_level *level = &r->level[r->levels - 1];
  if (e->exact == ABSENT || e->stated_g == e->exact)
    return NVFEM_OK;
  double *exact;
  Peak worst;
  TRY(NEW(&work, exact, space->dofs));
  TRY(equation_interpolate(e, e->exact, "exact", space, NULL, exact, error));
  TRY(largest_gap(e, space, exact, &worst, error));
  const double gap = worst.value;
  const Interval range = nodal_range(space, exact);
  const double size = fmax(nodal_largest(space, exact), level->max_error);
  const bool is_rounding = gap <= 1000 * DBL_EPSILON * size;
  /* Such a gap shows neither in the values of u nor in the errors. */
  const bool is_invisible = gap <= fmin(1e-6 * (range.high - range.low), 1e-3 * level->max_error);
  if (is_rounding || is_invisible)
    return NVFEM_OK;
  char place[80];
  return warnings_add(
      &r->pool, &r->warnings, "exact-g", r->levels - 1, error,
      "%s: g and exact differ on the mesh's boundary by up to %.3g, at %s, so the error cannot "
      "fall below that. %sCorrect g, or leave it out so that it follows from exact.",
      e->file, gap, point_text(e->dim, worst.x, place),
      level->n || space->mesh->curves ? ""
                                      : "A mesh of a curved domain is a polygon, also when it is "
                                        "refined, unless the key `shape` curves it. ");
}
