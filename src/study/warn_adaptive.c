/* Warnings about the start of an adaptive study, from which it will not converge. */
#include "study/warnings.h"

/* Sets `direction` to F' / trace F' at the values `at`. It is NaN where F' vanishes. */
static Status direction_at(const Equation *e, const double at[VARIABLES],
                           double direction[MAX_PAIRS], Error *error) {
  double trace = 0;
  for (int k = 0; k < pair_count(e->dim); k++) {
    TRY(formula_evaluate(&e->graph, e->newton.a[k], at, &direction[k], error));
    if (PAIR[k][0] == PAIR[k][1])
      trace += direction[k];
  }
  for (int k = 0; k < pair_count(e->dim); k++)
    direction[k] /= trace;
  return NVFEM_OK;
}

/* Sets *turns if F' is not a multiple of one matrix at the point x, judged by some Hessians of all
 * sizes and of either sign. */
static Status find_turning(const Equation *e, const double *x, bool *turns, Error *error) {
  enum { HESSIANS = 12 };
  double at[VARIABLES] = {[VAR_U] = 0.5}, low[MAX_PAIRS], high[MAX_PAIRS];
  for (int k = 0; k < MAX_PAIRS; k++)
    low[k] = high[k] = NAN;
  for (int a = 0; a < e->dim; a++)
    at[VAR_X + a] = x[a];
  for (int i = 0; i < HESSIANS && !*turns; i++) {
    double direction[MAX_PAIRS] = {0};
    for (int k = 0; k < pair_count(e->dim); k++)
      at[VAR_HESSIAN + k] = ldexp(sin(pow(MAX_PAIRS * i + k + 1, 2)), i - HESSIANS / 3);
    TRY(direction_at(e, at, direction, error));
    for (int k = 0; k < pair_count(e->dim); k++) {
      low[k] = fmin(low[k], direction[k]);
      high[k] = fmax(high[k], direction[k]);
      *turns |= high[k] - low[k] > 1e-6;
    }
  }
  return NVFEM_OK;
}

/* On a bisected mesh, H[U] of P1 is right only in the mean: it swings by O(1) from node to node. An
 * operator that is a function of one combination A : H, as the obstacle problem's is, holds that
 * combination steady. Any other turns the swings into an error that does not vanish. */
Status warn_about_degree(Result *r, const Mesh *mesh, Error *error) {
  enum { PLACES = 8 };
  if (r->degree > 1 || r->equation.kind != NONLINEAR)
    return NVFEM_OK;
  bool turns = false;
  for (int k = 0; k < PLACES; k++) {
    const Index cell = (Index)(fmod(k * M_LN2, 1) * mesh->cells);
    TRY(find_turning(&r->equation, mesh_corner(mesh, cell, 0), &turns, error));
  }
  if (!turns)
    return NVFEM_OK;
  return warnings_add(&r->pool, &r->warnings, "degree", NVFEM_EVERY_LEVEL, error,
                      "%s: on bisected meshes the Hessian of P1 is too rough for this operator, so "
                      "the error stalls even while the estimate falls. Use --degree 2.",
                      r->equation.file);
}

Status warn_about_stretching(Result *r, const Mesh *mesh, Error *error) {
  const double allowed = 50;
  double worst = 0;
  Index thinnest = 0;
  for (Index c = 0; c < mesh->cells; c++) {
    const Frame frame = mesh_frame(mesh, c);
    const double stretch = mesh_diameter(mesh, c, WHOLE_CELL) / frame_height(&frame);
    if (stretch > worst) {
      worst = stretch;
      thinnest = c;
    }
  }
  if (worst <= allowed)
    return NVFEM_OK;
  char place[80];
  return warnings_add(&r->pool, &r->warnings, "stretched", NVFEM_EVERY_LEVEL, error,
                      "the first mesh has a cell that is %.3g times as long as it is high, at %s. "
                      "Bisection gives such cells angles near 180 degrees, which can raise the "
                      "error, and the estimate overstates it. Start from a mesh of round cells, or "
                      "refine uniformly.",
                      worst, point_text(r->dim, mesh_corner(mesh, thinnest, 0), place));
}
