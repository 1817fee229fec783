#include "harness.h"

#include "solved.h"
#include <math.h>

TEST(each_doubt_gets_its_warning_with_the_cause_and_the_size) {
  static const struct {
    const char *problem, *code, *part;
    nvfem_options options;
  } cases[] = {
      {"exact = sin(x)*sin(y)\nf = 2*exact", "exact-f", "opposite sign", {0}},
      {"exact = 1e-30*(x^4 + y)\nf = 1e-30*12.001*x^2", "exact-f", "0.00833 % of |f|", {0}},
      {"exact = 1e9 + x^4\nf = 0", "exact-f", "Correct f", {0}},
      {"c = -1\nexact = exp(x)\nf = exp(x)", "exact-f", "100 % of |f|", {0}},
      {"operator = uxx*uyy - uxy^2\nexact = x^2 + y^2\nf = 3",
       "exact-f",
       "up to 1,",
       {.degree = 2}},
      {"test4-mismatch", "exact-f", "Correct f", {0}},
      {"exact = exp(-10*(x^2 + y^2))\ng = 0", "exact-g", "4.54e-05", {0}},
      {"dim = 1\nexact = 1e8 + sin(x)\ng = 1e8", "exact-g", "0.841", {0}},
      {"tests/cases/linear/disc.nvf", "exact-g", "polygon", {.refine = 1}},
      {"dim = 1\na11 = 1e-3\nb1 = 1\nf = 1", "drift", "is 62.5 at", {0}},
      {"box = 0 1\na22 = 1e-3\nb2 = -1\nf = 1", "drift", "is 31.2 at", {0}},
      {"dim = 3\nb3 = 100\nf = 1", "drift", "is 25 at", {.degree = 2}},
      {"degenerate = yes\na22 = 0\nb2 = -1\nf = 1", "drift", "infinite", {.n = 5}},
      {"b1 = 100 + u\nf = 1", "drift", "is 6.25 at", {0}},
      {"tests/cases/linear/resonance.nvf", "singular", "cannot tell", {0}},
      {"tests/cases/linear/resonance.nvf", "singular", "has 19.7", {.degree = 4}},
      {"box = 0 1\nc = 5*pi^2\nexact = x*exp(y)", "singular", "has 49.", {.degree = 2}},
      {"dim = 1\na11 = -1e-9\nc = -1e-9*pi^2\nf = x", "singular", "has 9.87", {.degree = 2}},
      {"dim = 1\na11 = 0.02\nb1 = -x\ng = x", "singular", "eigenvalue", {.degree = 2, .n = 64}},
      {"exact = x^2 - x*y", "rounding", "(L2, H1, maximum) entirely", {.degree = 2}},
      {"exact = 1e13 + sin(x)*exp(y)", "rounding", "large constant", {0}},
      {"line", "rounding", "EOC means nothing", {.degree = 4, .n = 1024}},
      {"g = x - y", "rounding", "EOC means nothing", {.levels = 2}},
      {"test1", "iteration", "--rtol", {.degree = 2, .n = 32, .rtol = 1e-2}}};
  for (int k = 0; k < COUNT(cases); k++) {
    Result *r;
    OK(solved(pool, cases[k].problem, cases[k].options, &r, error));
    const char *message = warning_of(r, cases[k].code);
    if (!message || !strstr(message, cases[k].part)) {
      printf("\n%s: %s\n", cases[k].problem, message ? message : "no such warning");
      CU_FAIL("a warning is missing or wrong");
    }
  }
}

static void assert_no_warning(Pool *pool, const char *problem, nvfem_options options,
                              Error *error) {
  Result *r;
  OK(solved(pool, problem, options, &r, error));
  if (r->warnings.count > 0) {
    printf("\n%s: %s\n", problem, r->warnings.item[0].message);
    CU_FAIL("a false alarm");
  }
}

TEST(sound_problems_get_no_warning) {
  static const char *const problems[] = {
      "examples/disc.nvf",
      "examples/l-shape.nvf",
      "tests/cases/linear/layer.nvf",
      "tests/cases/linear/vanishing.nvf",
      "exact = sin(pi*x)*sin(pi*y)\nf = -2*pi^2*exact\ng = 0",
      "exact = exp(x)*cos(y)\nf = 0",
      "exact = 1e6 + log((x + 2)^2 + y^2)\nf = 0\ng = 1e6 + 2*log(sqrt((x + 2)^2 + y^2))",
      "exact = exp(-30*(x^2 + y^2))\ng = 0",
      "box = 0 1\nc = 15\nf = 1",
      "box = 0 1\nc = 30\nf = 1",
      "c = -1e6\nf = 1",
      "a11 = -1\na22 = -1\nc = 50\nf = 1",
      "box = 0 1\nb1 = 1/x\nf = 1",
      "box = 0 1\nb1 = 10*y\nb2 = -10*x\nf = 1",
      "box = 0 1e-6\nexact = sin(1e6*x)*cos(2e6*y)",
      "box = 1000 1001\nexact = sin(x)*cos(y)"};
  for (int k = 0; k < COUNT(problems); k++)
    for (int degree = 1; degree <= 2; degree++)
      assert_no_warning(pool, problems[k], (nvfem_options){.degree = degree, .levels = 2}, error);
}

TEST(the_catalogue_gets_no_warning_but_for_its_mismatch) {
  for (const CatalogueEntry *entry = CATALOGUE; entry->name; entry++)
    if (strcmp(entry->name, "test4-mismatch") != 0)
      for (int degree = 1; degree <= 2; degree++)
        assert_no_warning(pool, entry->name, (nvfem_options){.degree = degree}, error);
}

TEST(a_coefficient_may_vanish_only_if_it_is_called_degenerate) {
  Result *r;
  OK(solved(pool, "tests/cases/linear/vanishing.nvf", (nvfem_options){.levels = 3}, &r, error));
  CLOSE(result_eoc(r, 2, L2_ERROR), 2, 0.05);
  OK(solved(pool, "degenerate = yes\na11 = 0\na22 = 0\nc = 2\nexact = x*y",
            (nvfem_options){.degree = 2}, &r, error));
  CLOSE(r->level[0].max_error, 0, 1e-14);
  OK(solved(pool, "a11 = exp(-200*x^2)\na22 = a11\nc = -1\nexact = x*y",
            (nvfem_options){.degree = 2}, &r, error));
  CLOSE(r->level[0].max_error, 0, 1e-13);
  REFUSED(solved(pool, "a11 = max(x, 0)\na22 = a11\nc = -1", (nvfem_options){0}, &r, error),
          NVFEM_BAD_INPUT, "`degenerate = yes` allows");
  REFUSED(
      solved(pool, "degenerate = yes\na11 = 0\na22 = 0\na12 = 1", (nvfem_options){0}, &r, error),
      NVFEM_BAD_INPUT, "not semidefinite");
}

/* u = 1 + x^2 - y, or its like, lies in the space, so all that is said of it is exact. */
TEST(the_range_the_norm_and_the_probes_are_those_of_the_solution) {
  static const char *const problems[] = {"dim = 1\nf = 2\ng = 1 + x^2", "f = 2\ng = 1 + x^2 - y",
                                         "dim = 3\nf = 2\ng = 1 + x^2 - z"};
  const double squared_norm[] = {56.0 / 15, 132.0 / 15, 264.0 / 15}, point[] = {0.3, -1, 0.7};
  for (int dim = 1; dim <= 3; dim++) {
    Result *r;
    OK(solved(pool, problems[dim - 1], (nvfem_options){.degree = 2, .n = 6}, &r, error));
    CLOSE(r->level[0].u_min, dim == 1 ? 1 : 0, 1e-13);
    CLOSE(r->level[0].u_max, dim == 1 ? 2 : 3, 1e-13);
    CLOSE(r->level[0].u_norm, sqrt(squared_norm[dim - 1]), 1e-13);
    CLOSE(nvfem_result_probe(r, point), 1.09 - (dim == 1 ? 0 : point[dim - 1]), 1e-13);
    CU_ASSERT(isnan(nvfem_result_probe(r, (double[]){1.001, 0, 0})));
    CU_ASSERT(isnan(nvfem_result_probe(r, (double[]){NAN, 0, 0})));
  }
}
