/* Coefficients that vanish or jump, at the boundary or inside. */
#include "harness.h"

#include "solved.h"

#define UNIT_LINE "dim = 1\nbox = 0 1\nnatural = nx < 0\n"

/* Each solution is exp(x), whose slope at 0 is not the stated flux. */
TEST(a_void_condition_changes_nothing_and_gets_no_warning) {
  static const char *const operators[] = {"x*uxx + ux/4 - u", "x*uxx + 20*ux - u",
                                          "x^2*uxx + x*ux - u",
                                          "max(x*uxx + ux/4 - u - (x - 0.75)*exp(x), -u)"};
  static const char *const sources[] = {"x - 0.75", "x + 19", "x^2 + x - 1", "0"};
  for (int k = 0; k < COUNT(operators); k++) {
    char *text;
    Result *r;
    OK(pool_print(pool, &text, error,
                  UNIT_LINE "operator = %s\nf = (%s)*exp(x)\nflux = 0\nexact = exp(x)",
                  operators[k], sources[k]));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .levels = 2}, &r, error));
    CLOSE(r->level[1].max_error, 0, 5e-5);
    CU_ASSERT_EQUAL(r->warnings.count, 0);
  }
}

/* The cells are far longer than the domain is high, and the solution is y. */
TEST(a_void_condition_is_recognised_on_stretched_cells) {
  Result *r;
  OK(solved(
      pool,
      "box = 0 1000 0 1\na11 = 1e6\na22 = y*(1 - y)\nb2 = 0.5 - y\nc = -1\nf = 0.5 - 2*y\ng = y\n"
      "natural = abs(ny) > 0.5",
      (nvfem_options){.degree = 2}, &r, error));
  CLOSE(nvfem_result_probe(r, (double[]){500, 0}), 0, 1e-8);
  CU_ASSERT_EQUAL(r->warnings.count, 0);
}

/* Heston's equation in the price, whose A is far from a multiple of I. The solution is x. */
TEST(hestons_equation_is_not_taken_for_a_singular_one) {
  Result *r;
  OK(solved(pool,
            "box = 0 400 0 1\na11 = y*x^2/2\na12 = -0.175*x*y\na22 = y/8\nb1 = x/20\n"
            "b2 = 2*(0.04 - y)\nc = -0.1\nf = -x/20\ng = x\nnatural = ny < -0.5",
            (nvfem_options){.degree = 2}, &r, error));
  CLOSE(nvfem_result_probe(r, (double[]){100, 0}), 100, 1e-6);
  CU_ASSERT_EQUAL(r->warnings.count, 0);
}

TEST(a_condition_that_is_needed_where_the_diffusion_vanishes_gets_a_warning) {
  static const char *const cases[][2] = {
      {UNIT_LINE "a11 = x^0.25\nc = -1\nf = 1", "weak effect at (0)"},
      {UNIT_LINE "a11 = -x^0.9\nc = 1\nf = 1", "weak effect at (0)"},
      {"a22 = sqrt(1 - y)\nnatural = ny > 0.5\nflux = 1", "weak effect at ("},
      {UNIT_LINE "a11 = x\nb1 = -0.5\nc = -1\nf = 1", "no effect at (0)"},
      {UNIT_LINE "a11 = -x\nb1 = 0.5\nc = 1\nf = 1", "no effect at (0)"},
      {UNIT_LINE "a11 = x*(2 - x)\nf = -1", "no effect at (0)"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Result *r;
    OK(solved(pool, cases[k][0], (nvfem_options){0}, &r, error));
    const char *message = warning_of(r, "degenerate");
    CU_ASSERT(message && strstr(message, cases[k][1]));
  }
}

/* Both solutions are 1 - x. The second A is not even finite on the boundary. */
TEST(the_boundary_term_takes_the_coefficient_from_inside) {
  static const char *const cases[][2] = {{"if(x > 0, 100, 1)", "nvfem"}, {"2 + x/abs(x)", "fem"}};
  for (int k = 0; k < COUNT(cases); k++) {
    char *text;
    Result *r;
    OK(pool_print(pool, &text, error, UNIT_LINE "a11 = %s\nflux = 1", cases[k][0]));
    OK(solved(pool, text, (nvfem_options){.method = cases[k][1]}, &r, error));
    CLOSE(r->level[0].u_max, 1, 1e-8);
  }
}

TEST(the_estimate_follows_the_error_of_an_analytic_solution) {
  static const char *const problems[] = {
      "dim = 1\nbox = 0 1\na11 = x^4\nc = -1\nexact = exp(x)",
      "box = 0 1\na11 = x^2\na22 = x^2\nb1 = x\nc = -1\nexact = exp(x + y)",
      "box = 0 1\na22 = y\nb2 = 1\nnatural = ny < -0.5\nflux = 0\nexact = exp(x + y)"};
  for (int k = 0; k < COUNT(problems); k++) {
    Result *r;
    OK(adapted(pool, problems[k], (nvfem_options){.degree = 2, .max_dofs = 2000}, &r, error));
    const nvfem_level *last = &r->level[r->levels - 1];
    CLOSE(last->estimate / last->h2_error, 1, 0.3);
    CU_ASSERT(result_fitted_order(r, H2_ERROR) > 0.9);
  }
}

/* From the centre of the unit disc, the mean time to a window of the half angle w is 1/4 - log sin
 * (w / 2), for the generator Laplace. The first mesh has no Dirichlet facet at all. */
TEST(adapt_finds_a_narrow_part_of_either_kind) {
  const nvfem_options options = {.degree = 2, .norm = "h1", .max_dofs = 4000};
  Result *r;
  OK(adapted(pool,
             "mesh = catalogue:disc\nshape = x^2 + y^2 - 1\nf = -1\n"
             "natural = abs(atan2(y, x) - 1) > 0.004",
             options, &r, error));
  CLOSE(nvfem_result_probe(r, (double[]){0, 0}), 0.25 - log(sin(0.002)), 5e-3);
  CU_ASSERT_EQUAL(r->warnings.count, 0);
  /* In the middle of a narrow window with a flux of 1, u is the half width. */
  static const char heated[] = "natural = nx > 0.5 && abs(y - 0.3) < 0.003\nflux = 1";
  OK(adapted(pool, heated, options, &r, error));
  CLOSE(nvfem_result_probe(r, (double[]){1, 0.3}), 0.003, 3e-5);
  OK(solved(pool, "dim = 3\nf = 1\nnatural = hypot(x - 0.2, y - 0.13) < 0.04", (nvfem_options){0},
            &r, error));
  const char *message = warning_of(r, "natural");
  CU_ASSERT_PTR_NOT_NULL(message);
}

TEST(fem_tells_a_jump_from_a_steep_or_rough_coefficient_by_its_values) {
  static const char *const jumps[] = {"x/sqrt(x^2)",
                                      "atan2(y - 0.1, x)/2",
                                      "tanh(1e20*x)",
                                      "atan(1/(x + y - 0.3))",
                                      "sin(9*x*y) + (x - 0.123)/abs(x - 0.123)/1000",
                                      "(hypot(x, y) - 0.2)/abs(hypot(x, y) - 0.2)"};
  static const char *const others[] = {"tanh(1e6*x)", "abs(x - 0.3)^0.1", "x*y/(x^2 + y^2)",
                                       "1/sqrt(abs(x - 0.01))", "abs(x)"};
  const nvfem_options fem = {.method = "fem"};
  char *text;
  Result *r;
  for (int k = 0; k < COUNT(jumps); k++) {
    OK(pool_print(pool, &text, error, "a22 = 2 + %s\nf = 1", jumps[k]));
    REFUSED(solved(pool, text, fem, &r, error), NVFEM_NOT_APPLICABLE, "a22 jumps by");
  }
  for (int k = 0; k < COUNT(others); k++) {
    OK(pool_print(pool, &text, error, "a22 = 2 + %s\nf = 1", others[k]));
    OK(solved(pool, text, fem, &r, error));
  }
}
