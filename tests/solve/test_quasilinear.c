/* Quasilinear problems find their own start, and change to Newton's method if they must. */
#include "harness.h"

#include "solved.h"

/* Each has coefficients that make no sense at u = 0 or Du = 0, and a solution that P2 holds. */
TEST(a_start_is_found_where_zero_is_of_no_use) {
  static const char *const problems[] = {
      "a11 = u\na22 = u\nexact = 3 + x + y^2", "c = -1/u^3\nexact = 2 + x^2 - y^2/2",
      "c = -log(u)\nexact = 3 + x*y",
      "let q = ux^2 + uy^2\na11 = 1 + ux^2/q\na12 = ux*uy/q\na22 = 1 + uy^2/q\nexact = 5*x + y^2",
      "a11 = u\na22 = u\nbox = 0 1\nf = 4*u\ng = 1 + x^2 + y^2\nexact = 1 + x^2 + y^2"};
  static const char *const iterations[] = {"fixed-point", "newton"};
  for (int k = 0; k < COUNT(problems); k++)
    for (int j = 0; j < COUNT(iterations); j++) {
      Result *r;
      OK(solved(pool, problems[k], (nvfem_options){2, 4, .iteration = iterations[j]}, &r, error));
      CLOSE(r->level[0].h1_error, 0, 1e-8);
    }
}

TEST(newton_takes_over_from_a_fixed_point_that_diverges) {
  static const char *const problems[] = {"f = u^3 - 100",
                                         "a11 = -0.05\na22 = -0.05\nf = 1 - sqrt(ux^2 + uy^2)"};
  for (int k = 0; k < COUNT(problems); k++) {
    Result *r, *newton;
    OK(solved(pool, problems[k], (nvfem_options){.n = 32}, &r, error));
    OK(solved(pool, problems[k], (nvfem_options){.n = 32, .iteration = "newton"}, &newton, error));
    CU_ASSERT_EQUAL(r->solution.way, AFTER_DIVERGENCE);
    CLOSE(r->level[0].u_norm, newton->level[0].u_norm, 1e-7);
  }
}

TEST(a_value_that_is_not_finite_is_blamed_on_what_caused_it) {
  Result *r;
  REFUSED(solved(pool, "f = 50 + sqrt(u)\ng = 1", (nvfem_options){.n = 4}, &r, error), NVFEM_FAILED,
          "did not converge");
  REFUSED(solved(pool, "f = log(u)\ng = -1", (nvfem_options){.n = 4}, &r, error), NVFEM_FAILED,
          "at an iterate");
  REFUSED(solved(pool, "a11 = 1 + u^2\nf = log(x)", (nvfem_options){.n = 4}, &r, error),
          NVFEM_BAD_INPUT, "f is not finite");
}

/* The penalty holds u above a tent, to within 1e-4. */
TEST(newton_passes_over_the_kink_of_a_penalty) {
  Result *r;
  OK(solved(pool, "dim = 1\nf = -1e8*max(1 - 4*abs(x) - u, 0)",
            (nvfem_options){.degree = 2, .levels = 4, .iteration = "newton"}, &r, error));
  CLOSE(nvfem_result_probe(r, (double[]){0.5}), 0.5, 2e-3);
}
