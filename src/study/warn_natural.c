/* Warnings about a natural boundary condition. */
#include "study/warnings.h"

#include "fem/integrals.h"
#include "fem/resolution.h"
#include "problem/natural.h"
#include "problem/normal_diffusion.h"
#include "study/missed.h"

static bool has_natural_facet(const Space *space) {
  for (Index c = 0; c < space->mesh->cells; c++)
    if (space->natural[c] != 0)
      return true;
  return false;
}

/* Integrates the sizes of formulas over the cells, or over the natural facets. The peak of the
 * first is found too. */
static Status integrate_sizes(Result *r, bool on_facets, Formula *output, int count, Integrals *all,
                              Error *error) {
  SCOPED Pool work = {0};
  Graph *g = &r->equation.graph;
  const Solution *s = &r->solution;
  const State state = state_of(s);
  Field field = {.file = r->equation.file, .watched = 1U << 0};
  for (int k = 0; k < count; k++)
    output[k] = finite_or_zero(g, graph_apply1(g, OP_ABS, output[k]));
  TRY(program_compile(&work, g, output, count, &field.program, error));
  if (on_facets)
    return field_integrate_natural(&s->space, &field, state, SURVEY_QUADRATURE, all, error);
  return field_integrate(&s->space, &field, state, SURVEY_QUADRATURE, all, error);
}

static Status warn_about_flux(Result *r, Error *error) {
  enum { GAP, TERMS, OUTPUTS };
  Equation *e = &r->equation;
  Graph *g = &e->graph;
  const Formula reaction = graph_multiply(g, e->natural.robin, graph_variable(g, VAR_U));
  Formula gap = graph_subtract(g, reaction, e->natural.flux), beta = ZERO, gradient = ZERO;
  for (int a = 0; a < e->dim; a++) {
    const Formula slope = graph_variable(g, VAR_GRADIENT + a);
    gap = graph_add(g, gap, graph_multiply(g, e->natural.beta[a], slope));
    beta = graph_apply2(g, OP_HYPOT, beta, e->natural.beta[a]);
    gradient = graph_apply2(g, OP_HYPOT, gradient, slope);
  }
  /* The gradient may vanish on the boundary, so it is given a typical size as well. */
  const nvfem_level *level = &r->level[r->levels - 1];
  const Box bounds = mesh_bounds(r->solution.space.mesh);
  const double typical = (level->u_max - level->u_min) / box_diagonal(&bounds);
  gradient = graph_add(g, gradient, graph_constant(g, typical));
  const Formula terms =
      graph_add(g, graph_multiply(g, beta, gradient), graph_apply1(g, OP_ABS, reaction));
  gap = graph_apply(g, OP_IF, natural_is_void(e), ZERO, gap);
  Formula output[OUTPUTS] = {at_exact(g, gap, e->exact), at_exact(g, terms, e->exact)};
  Integrals all;
  TRY(integrate_sizes(r, true, output, OUTPUTS, &all, error));
  /* A smaller gap may be rounding or, on curved cells, the error of their normals. */
  const double share =
      r->solution.space.mesh->curves ? r->solution.h / box_diagonal(&bounds) : 1e-11;
  if (all.sum[GAP] <= share * all.sum[TERMS])
    return NVFEM_OK;
  char place[80];
  return warnings_add(&r->pool, &r->warnings, "exact-flux", r->levels - 1, error,
                      "%s: exact does not meet the natural condition: beta . Du + robin u and flux "
                      "differ by up to %.3g, at %s. The errors will not tend to zero. The normal "
                      "points outwards, and A has no part in the condition. Correct flux, or leave "
                      "it out so that it follows from exact.",
                      e->file, all.peak[GAP].value, point_text(e->dim, all.peak[GAP].x, place));
}

/* Sets *share to the size of the shift, beside those of the sources inside and on the boundary. An
 * operator may hold its own source, so the second-order terms stand in for f there. */
static Status share_of_shift(Result *r, double *share, Error *error) {
  Equation *e = &r->equation;
  Graph *g = &e->graph;
  Linear linear = e->kind == NONLINEAR ? e->newton : e->frozen;
  linear.unknown = THE_SOLUTION;
  Formula inside[] = {e->frozen.f, ONE}, flux = natural_term(e, &linear).f;
  if (e->kind == NONLINEAR)
    for (int k = 0; k < pair_count(e->dim); k++) {
      const Formula term = graph_multiply(g, linear.a[k], graph_variable(g, VAR_HESSIAN + k));
      inside[0] = graph_apply2(g, OP_HYPOT, inside[0], term);
    }
  Integrals cells, facets;
  TRY(integrate_sizes(r, false, inside, COUNT(inside), &cells, error));
  TRY(integrate_sizes(r, true, &flux, 1, &facets, error));
  *share = fabs(r->solution.shift) * cells.sum[1] / (cells.sum[0] + facets.sum[0]);
  return NVFEM_OK;
}

/* Compatible data leave a shift too, which is of the size of the discretisation error. */
static Status warn_if_incompatible(Result *r, Error *error) {
  const Solution *s = &r->solution;
  const Equation *e = &r->equation;
  const bool follow_from_exact = e->exact != ABSENT && !e->f_is_stated && !e->flux_is_stated;
  if (follow_from_exact || s->shift == 0)
    return NVFEM_OK;
  double share;
  TRY(share_of_shift(r, &share, error));
  const Box bounds = mesh_bounds(s->space.mesh);
  const double explained = fmin(
      pow(s->h / box_diagonal(&bounds), 2) + resolution_of(&s->space, s->u).relative_energy, 0.1);
  if (!(share > explained))
    return NVFEM_OK;
  return warnings_add(&r->pool, &r->warnings, "incompatible", r->levels - 1, error,
                      "%s: the problem has no solution: with no Dirichlet part and no zeroth-order "
                      "term, f and flux must balance, but they miss that by %.3g %% of their size. "
                      "The result solves it with f %c %.6g in the place of f. Correct f or flux, "
                      "or give u a Dirichlet part.%s",
                      e->file, 100 * fmin(share, 1), s->shift > 0 ? '-' : '+', fabs(s->shift),
                      s->space.mesh->n || s->space.mesh->curves
                          ? ""
                          : " If the domain is meant to be curved, state `shape`.");
}

static Status warn_if_missed(Result *r, Error *error) {
  SCOPED Pool work = {0};
  Equation *e = &r->equation;
  const Space *space = &r->solution.space;
  Missed missed;
  TRY(find_missed(&work, e, space, &missed, error));
  if (missed.cells.count == 0)
    return NVFEM_OK;
  char place[80];
  return warnings_add(&r->pool, &r->warnings, "natural", r->levels - 1, error,
                      "%s: with %d unknowns the %s part of the boundary at %s is ignored, since it "
                      "holds the centre of no facet. Refine the mesh there, as nvfem adapt does.",
                      e->file, space->dofs, missed.is_natural ? "natural" : "Dirichlet",
                      point_text(e->dim, missed.x, place));
}

static Status warn_if_degenerate(Result *r, Error *error) {
  Equation *e = &r->equation;
  Formula is_lost = natural_is_lost(e), is_weak = natural_is_weak(e);
  Integrals lost, weak;
  TRY(integrate_sizes(r, true, &is_lost, 1, &lost, error));
  TRY(integrate_sizes(r, true, &is_weak, 1, &weak, error));
  char place[80];
  if (lost.sum[0] > 0)
    return warnings_add(
        &r->pool, &r->warnings, "degenerate", r->levels - 1, error,
        "%s: the natural condition has no effect at %s, since n . A n vanishes "
        "there. But the equation needs a condition, as the drift points outwards or "
        "no term is left. State g there, or add diffusion.",
        e->file, point_text(e->dim, lost.peak[0].x, place));
  if (weak.sum[0] > 0)
    return warnings_add(&r->pool, &r->warnings, "degenerate", r->levels - 1, error,
                        "%s: the natural condition has only a weak effect at %s, since n . A n "
                        "vanishes there like a power s < 1 of the distance. The error falls like "
                        "h^(1 - s) in every degree. Use nvfem adapt --norm h1, or a graded mesh.",
                        e->file, point_text(e->dim, weak.peak[0].x, place));
  return NVFEM_OK;
}

Status warn_about_natural(Result *r, Error *error) {
  const Equation *e = &r->equation;
  const Space *space = &r->solution.space;
  if (!space->natural)
    return NVFEM_OK;
  if (!has_natural_facet(space))
    return warnings_add(&r->pool, &r->warnings, "natural", r->levels - 1, error,
                        "%s: `natural` holds at the centre of no boundary facet, so all of the "
                        "boundary has u = g. Allow for rounding, as in x > 1 - 1e-9, and on a "
                        "curved boundary for the centres lying off the curve.",
                        e->file);
  TRY(warn_if_missed(r, error));
  TRY(warn_if_degenerate(r, error));
  if (e->exact != ABSENT && e->flux_is_stated)
    TRY(warn_about_flux(r, error));
  return warn_if_incompatible(r, error);
}
