/* Warnings about measured errors that are not those of the discretisation alone. */
#include "study/warnings.h"

#include "fem/resolution.h"
#include <float.h>

/* A measured error may be off by this share. */
static const double PROMISE = 1e-3;

typedef struct {
  const char *name;
  double value;    /* negative if it was not measured */
  int derivatives; /* -1 for the maximum norm */
} Measured;

enum { MEASURED = 5 };

/* What spoils the solution, as sizes at the nodes. */
typedef struct {
  double smooth; /* a function that varies over the length of the domain */
  double ragged; /* independent at each node */
} Pollution;

/* An estimate of the share by which the pollution changes a measured error. A smooth part may add
 * to the error in full. A ragged part is nearly orthogonal to it, so there the squares add up, but
 * for a little chance correlation. */
static double share_of(Pollution p, Measured error, const Space *space, const Resolution *mesh) {
  const int s = error.derivatives;
  if (p.smooth + p.ragged == 0)
    return 0;
  if (s < 0)
    return (p.smooth + 2 * p.ragged) / error.value;
  const Box bounds = mesh_bounds(space->mesh);
  /* The smooth part is taken as one bump, whose root mean square is half its height. The factor of
   * the ragged part is that of the inverse inequality, as measured on polynomial solutions. */
  const double smooth = p.smooth / 2 * mesh->roughness[0] * pow(4 / box_diagonal(&bounds), s);
  const double inverse = s == 0 ? 1 : 0.4 * pow(space->degree * space->degree + 1, s);
  const double ragged = p.ragged * mesh->roughness[s] * inverse;
  return (smooth + 0.03 * ragged) / error.value + hypot(1, ragged / error.value) - 1;
}

/* Names in `names` the errors that the pollution changes by more than the promise, and returns the
 * largest share, or 0 if there are none. */
static double list_spoiled(const Result *r, Pollution pollution, const Resolution *mesh,
                           char names[80]) {
  const nvfem_level *l = &r->level[r->levels - 1];
  const Measured errors[MEASURED] = {{"L2", l->l2_error, 0},
                                     {"H1", l->h1_error, 1},
                                     {"H2", l->h2_error, 2},
                                     {"Hessian", l->hessian_error, 2},
                                     {"maximum", l->max_error, -1}};
  double most = 0;
  int length = 0;
  for (int k = 0; k < MEASURED; k++) {
    const double share = share_of(pollution, errors[k], &r->solution.space, mesh);
    if (errors[k].value < 0 || !(share > PROMISE))
      continue;
    length += snprintf(names + length, 16, "%s%s", length ? ", " : "", errors[k].name);
    most = fmax(most, share);
  }
  return most;
}

static const char *extent_of(double share, char text[80]) {
  if (share >= 1)
    return "entirely";
  snprintf(text, 80, "by up to about %.1g %%", 100 * share);
  return share >= 0.095 ? "by a tenth or more" : text;
}

Status warn_about_accuracy(Result *r, const Plan *plan, Error *error) {
  const Solution *s = &r->solution;
  const nvfem_level *l = &r->level[r->levels - 1];
  if (l->l2_error < 0)
    return NVFEM_OK;
  const Resolution mesh = resolution_of(&s->space, s->u);
  const double largest = fmax(fabs(l->u_min), fabs(l->u_max));
  const Pollution rounding = {.smooth = s->rounding_error, .ragged = DBL_EPSILON / 2 * largest};
  char names[80], extent[80];
  double share = list_spoiled(r, rounding, &mesh, names);
  if (share > 0) {
    const bool offset = largest > 100 * (l->u_max - l->u_min);
    TRY(warnings_add(&r->pool, &r->warnings, "rounding", r->levels - 1, error,
                     "with %d unknowns the errors are at rounding level, so their EOC means "
                     "nothing: u is uncertain by about %.0e, which may change the error (%s) %s. "
                     "%s coarser meshes, a lower degree, or a solution that the elements do not "
                     "hold exactly.",
                     l->dofs, rounding.smooth + rounding.ragged, names, extent_of(share, extent),
                     offset ? "Take the large constant out of u, or use" : "Use"));
  }
  /* The paper's rule is meant to leave an error, and an error below the rounding adds nothing. */
  if (plan->stop != STOP_WHEN_ACCURATE ||
      s->iteration_error <= rounding.smooth + 8 * rounding.ragged)
    return NVFEM_OK;
  share = list_spoiled(r, (Pollution){.smooth = s->iteration_error}, &mesh, names);
  if (share == 0)
    return NVFEM_OK;
  return warnings_add(&r->pool, &r->warnings, "iteration", r->levels - 1, error,
                      "with %d unknowns the iteration has left an error of about %.0e in u, which "
                      "may change the error (%s) %s. Give a smaller --rtol%s.",
                      l->dofs, s->iteration_error, names, extent_of(share, extent),
                      plan->rtol > 0 ? ", or none" : ", such as 1e-15");
}
