#include "harness.h"

#include "solved.h"

TEST(newton_and_the_fixed_point_reach_one_solution) {
  Result *fixed, *r;
  OK(solved(pool, "test4", (nvfem_options){2, .n = 16}, &fixed, error));
  OK(solved(pool, "test4", (nvfem_options){2, 16, .iteration = "newton"}, &r, error));
  CLOSE(r->level[0].l2_error, fixed->level[0].l2_error, 1e-8);
  CU_ASSERT(r->level[0].steps < fixed->level[0].steps);
}

TEST(newton_finds_the_convex_solution_of_monge_ampere) {
  Table expected;
  OK(table_read(pool, "reference/monge_ampere.csv", &expected, error));
  CU_ASSERT_EQUAL(expected.rows, 3);
  for (Index row = 0; row < expected.rows; row++) {
    Result *r;
    double l2;
    OK(table_number(&expected, row, "l2_error", &l2, error));
    OK(solved(pool, "monge-ampere", (nvfem_options){row + 1, .n = 32}, &r, error));
    CLOSE(r->level[0].l2_error / l2, 1, 2e-3);
    CU_ASSERT(r->level[0].steps <= 6);
  }
}

/* H[U] is exact for a quadratic, so that solves the discrete problem. */
TEST(quadratics_are_solved_exactly_by_smooth_and_semismooth_newton) {
  static const char *const operators[] = {
      "uxx*uyy - uxy^2 - u*ux/20", "max(2*uxx + uyy, uxx + 3*uyy + 8*x)",
      "min(uxx + uyy, 2*uxx + uxy + uyy - 4*y)", "2*(uxx + uyy) + abs(uxx - uyy + 3*x)"};
  for (int k = 0; k < COUNT(operators); k++) {
    char *text;
    Result *r;
    OK(pool_print(pool, &text, error, "operator = %s\nexact = x^2 + x*y/2 + 2*y^2 - x",
                  operators[k]));
    OK(solved(pool, text, (nvfem_options){2, 4, .levels = 2}, &r, error));
    CLOSE(r->level[0].h1_error + r->level[1].h1_error, 0, 1e-8);
  }
}

TEST(a_linear_operator_gives_the_linear_solution) {
  Result *linear, *r;
  OK(solved(pool, "a22 = 2 + x\nb1 = 3\nf = 1", (nvfem_options){2, .n = 4}, &linear, error));
  OK(solved(pool, "operator = uxx + (2 + x)*uyy + 3*ux\nf = 1", (nvfem_options){2, .n = 4}, &r,
            error));
  for (Index i = 0; i < r->level[0].dofs; i++)
    CLOSE(r->solution.u[i], linear->solution.u[i], 1e-9);
  CU_ASSERT(r->level[0].steps <= 3); /* the first solve is good to four digits only */
}

TEST(the_level_before_is_a_better_start_than_poisson) {
  Result *warm, *cold;
  OK(solved(pool, "pucci", (nvfem_options){2, 4, .levels = 2}, &warm, error));
  OK(solved(pool, "pucci", (nvfem_options){2, .n = 8}, &cold, error));
  CLOSE(warm->level[1].l2_error / cold->level[0].l2_error, 1, 1e-5);
  CU_ASSERT(warm->level[1].steps < cold->level[0].steps);
}

TEST(a_failure_gives_its_cause_and_the_residuals) {
  static const struct {
    const char *problem, *cause;
  } cases[] = {
      {"operator = uxx^2 + uyy^2 + 1\nf = 0", "residuals"},
      {"operator = atan(uxx + uyy)\nf = 2\ninitial = 0", "did not converge"},
      {"operator = (uxx + uyy)^9\nf = 0\ninitial = (1 - x^2)*(1 - y^2)", "did not converge"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Result *r;
    REFUSED(solved(pool, cases[k].problem, (nvfem_options){.n = 4}, &r, error), NVFEM_FAILED,
            cases[k].cause);
    CU_ASSERT(strstr(error->message, "residuals:") && strstr(error->message, "try another"));
  }
}
