/* Physical groups, from the file to the formulas. */
#include "harness.h"
#include "solved.h"

#include "fem/integrals.h"
#include <math.h>

static const char *const PLATES[] = {
    "tests/io/files/plate-text22.msh", "tests/io/files/plate-binary22.msh",
    "tests/io/files/plate-text41.msh", "tests/io/files/plate-binary41.msh",
    "tests/io/files/plate-parts41.msh"};

/* Sets sums[0] to the integral of f over the cells, and sums[1] to that of the flux over the
 * natural facets. */
static Status integrate_data(Pool *pool, Result *r, double sums[2], Error *error) {
  const Equation *e = &r->equation;
  Field inside = {.file = e->file}, outside = {.file = e->file};
  Integrals cells, facets;
  TRY(program_compile(pool, &e->graph, &e->frozen.f, 1, &inside.program, error));
  TRY(program_compile(pool, &e->graph, &e->natural.flux, 1, &outside.program, error));
  TRY(field_integrate(&r->solution.space, &inside, (State){0}, 2, &cells, error));
  TRY(field_integrate_natural(&r->solution.space, &outside, (State){0}, 2, &facets, error));
  sums[0] = cells.sum[0];
  sums[1] = facets.sum[0];
  return NVFEM_OK;
}

TEST(groups_choose_the_same_cells_and_facets_in_every_format_and_on_every_level) {
  static const struct {
    const char *f, *flux;
    double inside, outside;
  } cases[] = {{"x*group(steel)", "y*group(left side)", 0.5, 0.5},
               {"x*group(Kupfer ü)", "x*group( WALLS )", 1.5, 4},
               {"group(plate) + group(1)", "group('not (left)') + group(walls)", 3, 9},
               {"x*group(2)", "x*group(3) + 10*group(1)", 1.5, 12}, /* a number is of its site */
               {"x*group(1)", "f", 0.5, 1}, /* but f means the same in the flux as inside */
               {"group(7)", "group(steel)", 2, 3},
               {"group(steel) && !group(plate)", "group(walls) & group(\"steel\")", 0, 2}};
  for (int m = 0; m < COUNT(PLATES); m++)
    for (int k = 0; k < COUNT(cases); k++) {
      char *text;
      Result *r;
      double sums[2];
      OK(pool_print(pool, &text, error, "c = -1\nnatural = true\nf = %s\nflux = %s", cases[k].f,
                    cases[k].flux));
      OK(solved(pool, text, (nvfem_options){.mesh = PLATES[m], .refine = k % 3}, &r, error));
      OK(integrate_data(pool, r, sums, error));
      CLOSE(sums[0], cases[k].inside, 1e-11);
      CLOSE(sums[1], cases[k].outside, 1e-11);
    }
}

/* The solution is linear in x, whatever the materials are. */
TEST(groups_choose_materials_and_boundary_values) {
  const char *text = "a11 = if(group(steel), 1000, 1)\nnatural = group(walls)\n"
                     "g = 3*group(Left side) + 7*group(3)";
  for (int degree = 1; degree <= 3; degree++) {
    Result *r;
    const nvfem_options options = {.degree = degree, .mesh = PLATES[2], .refine = 1};
    OK(solved(pool, text, options, &r, error));
    for (Index i = 0; i < r->solution.space.dofs; i++)
      CLOSE(r->solution.u[i], 3 + 2 * r->solution.space.lattice.x[2 * i], 1e-8);
  }
}

TEST(a_group_that_selects_nothing_is_refused_with_the_reason) {
  static const char *const cases[][2] = {
      {"f = 1\nnatural = group(wall)",
       "test:2: group(wall): the mesh has no such physical group. Its groups are point 9 \"pin\", "
       "curve 1 \"Left side\", curve 2 \"walls\", curve 3, curve 4"},
      {"f = group(walls)", "that is a physical curve, but this formula needs a surface"},
      {"g = 0*group(pit)", "no such physical group"},
      {"natural = group(pin)", "no natural condition can hold at a point"},
      {"natural = true\nflux = group(seam)",
       "test:2: group(seam): no natural condition can hold inside"},
      {"f = group()", "group takes the name or the number"},
      {"f = group('steel)", "no closing quote"}};
  Result *r;
  for (int k = 0; k < COUNT(cases); k++)
    REFUSED(solved(pool, cases[k][0], (nvfem_options){.mesh = PLATES[0]}, &r, error),
            NVFEM_BAD_INPUT, cases[k][1]);
  REFUSED(solved(pool, "f = group(1)", (nvfem_options){0}, &r, error), NVFEM_BAD_INPUT,
          "a box has no");
}

/* The seam is the line x = 1, and u is linear on each side of it. */
TEST(g_holds_on_a_group_inside_the_domain) {
  static const char *const texts[] = {
      "exact = 3*(1 - abs(x - 1))\ng = exact + 0*group(seam)\na11 = 2 + y",
      "let seam = group(seam)\nnatural = abs(ny) > 0.5 || x == 1\ng = 3*seam"};
  static const char *const methods[] = {"nvfem", "fem", "nvfem-dg", "c0ip"};
  for (int k = 0; k < 2 * COUNT(PLATES); k++) {
    const bool has_natural = k % 2;
    const Study study = {.options = {.mesh = PLATES[k / 2],
                                     .method = methods[k / 2 % (has_natural ? 2 : 4)],
                                     .degree = 2 + k % 2,
                                     .levels = 3,
                                     .rtol = 1e-12},
                         .adaptive = k % 3 == 0};
    Result *r;
    OK(studied(pool, texts[has_natural], study, &r, error));
    CU_ASSERT(r->notice && strstr(r->notice, "inside the domain, where g holds too"));
    for (Index i = 0; i < r->solution.space.dofs; i++)
      CLOSE(r->solution.u[i], 3 * (1 - fabs(r->solution.space.lattice.x[2 * i] - 1)), 1e-7);
  }
}

TEST(a_group_that_g_does_not_name_is_not_held) {
  Result *r;
  OK(solved(pool, "let w = group(seam) + group(pin)\nnatural = group(walls)\ng = x*group(3)",
            (nvfem_options){.mesh = PLATES[0], .refine = 1}, &r, error));
  for (Index i = 0; i < r->solution.space.dofs; i++)
    CLOSE(r->solution.u[i], r->solution.space.lattice.x[2 * i], 1e-8);
}

/* The pin is at the origin, and fixes the constant in u = x + 7. */
TEST(g_holds_at_a_point_with_a_warning) {
  const char *text = "natural = true\nflux = nx\ng = 7*group(pin)";
  Result *r;
  for (int degree = 1; degree <= 3; degree++) {
    const nvfem_options options = {.mesh = PLATES[degree], .degree = degree, .levels = 3};
    OK(studied(pool, text, (Study){.options = options, .adaptive = degree == 2}, &r, error));
    CU_ASSERT_PTR_NOT_NULL(warning_of(r, "group"));
    for (Index i = 0; i < r->solution.space.dofs; i++)
      CLOSE(r->solution.u[i], r->solution.space.lattice.x[2 * i] + 7, 1e-6);
  }
  REFUSED(solved(pool, "g = group(pin)", (nvfem_options){.mesh = PLATES[0], .method = "nvfem-dg"},
                 &r, error),
          NVFEM_NOT_APPLICABLE, "cannot hold g at a point");
}
