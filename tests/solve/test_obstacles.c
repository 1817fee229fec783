/* Obstacles with kinks and jumps, and those that the boundary values violate. */
#include "harness.h"

#include "random.h"
#include "solved.h"

static double value_at(const Result *r, double x) {
  return nvfem_result_probe(r, (double[]){x, 0, 0});
}

/* In 1-D the solution is the least concave function above the obstacle, whatever the diffusion. For
 * a step or a tent of height 1, it is 1/2 midway between that and the right end. An odd n has no
 * coarser mesh to start from. */
TEST(random_steps_and_tents_are_solved_in_any_degree_in_steps_that_do_not_count_cells) {
  gsl_rng *random;
  OK(random_create(pool, 25, &random, error));
  for (int trial = 0; trial < 24; trial++) {
    SCOPED Pool work = {0};
    const double centre = uniform(random, -0.4, 0.4), width = uniform(random, 0.1, 0.4);
    const bool is_step = trial / MAX_DEGREE % 2 == 0, adaptive = trial >= 16;
    char *text;
    Result *r;
    OK(pool_print(&work, &text, error,
                  "dim = 1\nlet s = abs(x - %.17g)/%.17g\noperator = min(-%g*(2 + x)*uxx, u - %s)",
                  centre, width, pow(10, uniform(random, -6, 6)),
                  is_step ? "(s < 1)" : "max(1 - s, 0)"));
    nvfem_options options = {.degree = 1 + trial % MAX_DEGREE, .n = 201};
    if (adaptive)
      options = (nvfem_options){.degree = options.degree, .norm = "h1", .target = 0.01};
    OK(studied(&work, text, (Study){.options = options, .adaptive = adaptive}, &r, error));
    CLOSE(value_at(r, (centre + (is_step ? width : 0) + 1) / 2), 0.5, adaptive ? 2e-4 : 0.02);
    CU_ASSERT(r->level[0].steps <= 60);
  }
}

/* The first mesh has no quadrature point at which the second tent is above U. */
TEST(adapt_finds_a_peak_between_the_quadrature_points) {
  Result *r;
  const Study study = {.options = {.degree = 2, .norm = "h1", .target = 1e-3}, .adaptive = true};
  OK(studied(pool, "dim = 1\noperator = max(uxx, max(1 - 4*abs(x), 0.7 - 99*abs(x - 0.4)) - u)",
             study, &r, error));
  CLOSE(value_at(r, 0.7), 0.35, 1e-5);
}

/* u is not in H2, so that estimate drives the cells at the step down to where Newton's method
 * cycles. The other cells stay coarse. u falls from 0.558 at x = -0.3 to 0.55 at x = 0.704. */
TEST(adapt_keeps_its_last_result_where_rounding_stops_newtons_method) {
  Result *r;
  OK(adapted(pool,
             "dim = 1\nlet plateau = 0.55*min(1, 2 - 2*abs(x - 0.534)/0.34)\n"
             "let step = 0.62*(1 + x/3)*(abs(x + 0.61) < 0.31)\n"
             "operator = min(-1e-4*(2 + x)*uxx, u - max(0, plateau, step))",
             (nvfem_options){.degree = 2, .max_dofs = 600}, &r, error));
  CU_ASSERT_EQUAL(r->solution.space.dofs, r->level[r->levels - 1].dofs);
  CLOSE(value_at(r, 0.2), 0.554, 0.01);
  CU_ASSERT_PTR_NOT_NULL(warning_of(r, "stopped"));
}

TEST(u_attains_the_obstacle_where_g_violates_it) {
  static const struct {
    const char *problem;
    double value; /* at x = 0 */
  } cases[] = {{"dim = 1\noperator = min(-uxx, u - x)", 0.5},
               {"dim = 1\noperator = -3*max(uxx, x*(x < 1) - u)", 0.5},
               {"dim = 1\noperator = min(-uxx, exp(u) - exp(x))", 0.5},
               {"dim = 1\noperator = max(min(-uxx, u + 0.2), u - 0.3)\ng = x", 0.05},
               {"operator = min(-laplace, -uxx - 2*uyy, u - x)\nnatural = abs(ny) > 0.5", 0.5}};
  for (int k = 0; k < COUNT(cases); k++) {
    Result *r;
    OK(solved(pool, cases[k].problem, (nvfem_options){.degree = 2, .n = 4}, &r, error));
    CLOSE(value_at(r, 0), cases[k].value, 1e-8);
    CU_ASSERT_PTR_NOT_NULL(warning_of(r, "obstacle"));
  }
  Result *r;
  OK(solved(pool, "dim = 1\noperator = min(-uxx, u - 1 + x^2)", (nvfem_options){0}, &r, error));
  CU_ASSERT_EQUAL(r->warnings.count, 0); /* this obstacle only touches g */
}

TEST(the_estimate_has_the_units_of_u_alone) {
  static const double scales[][3] = {{1, 1, 1}, {1e6, 1e-5, 1}, {1e-9, 3, 1e8}};
  double first = 0;
  for (int k = 0; k < COUNT(scales); k++) {
    char *text;
    Result *r;
    OK(pool_print(pool, &text, error,
                  "operator = min(-%g*(1 + x^2)*laplace, %g*(u - %g*(0.5 - 2*abs(x) - 2*y^2)))",
                  scales[k][0], scales[k][1], scales[k][2]));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .n = 8, .estimate = true}, &r, error));
    first = k == 0 ? r->level[0].estimate : first;
    CLOSE(r->level[0].estimate / scales[k][2] / first, 1, 1e-6);
  }
}
