/* Whole problem files, solved on 8 x 8 squares. */
#include "harness.h"

#include "problem/problem.h"
#include <limits.h>
#include <string.h>
#include <unistd.h>

static Status l2_error_of(const char *folder, const char *name, double *l2_error, Error *error) {
  char path[128];
  nvfem_problem *problem;
  nvfem_result *result;
  snprintf(path, sizeof path, "tests/problem/files/%s/%s.nvf", folder, name);
  TRY(nvfem_problem_load(path, &problem, PUBLIC_ERROR));
  const Status status = nvfem_solve(problem, &(nvfem_options){.n = 8}, &result, PUBLIC_ERROR);
  nvfem_problem_destroy(problem);
  TRY(status);
  *l2_error = nvfem_result_level(result, 0)->l2_error;
  nvfem_result_destroy(result);
  return NVFEM_OK;
}

typedef struct {
  const char *name;
  double l2_error;
} Case;

/* The errors are known to four digits. */
TEST(pasted_files_give_the_errors_of_their_formulas) {
  static const Case cases[] = {
      {"matlab", 4.949e-02},          {"numpy", 3.502e-02},           {"fenics", 4.209e-02},
      {"sympy-functions", 3.938e-02}, {"sympy-piecewise", 6.676e-02}, {"paper", 4.962e-02},
      {"two-lines", 6.457e-02},       {"freefem", 4.962e-02},         {"mathematica", 1.017e-01}};
  for (int k = 0; k < COUNT(cases); k++) {
    double l2_error = 0;
    OK(l2_error_of("pastes", cases[k].name, &l2_error, error));
    CLOSE(l2_error, cases[k].l2_error, 5e-4 * cases[k].l2_error);
  }
}

/* The errors are those that the first release printed, to seven digits. */
TEST(files_of_the_first_release_keep_their_meaning) {
  static const Case cases[] = {{"free-text", 5.053977e-02},
                               {"new-names", 6.250110e-02},
                               {"operators", 1.035688e-01},
                               {"let-e", 5.421957e+01}};
  for (int k = 0; k < COUNT(cases); k++) {
    double l2_error = 0;
    OK(l2_error_of("released", cases[k].name, &l2_error, error));
    CLOSE(l2_error, cases[k].l2_error, 1e-6 * cases[k].l2_error);
  }
}

TEST(nested_extremes_are_refused_past_the_limit) {
  const char *eight = "control t = 0 1\nlet a = sup(t*x + inf(t*y + sup(t - x + sup(t*uxx + "
                      "sup(t*x + inf(t*y + sup(t - x + sup(t*uxx))))))))\n";
  char *text;
  nvfem_problem *problem;
  OK(pool_print(pool, &text, error, "%soperator = laplace + a + sup(t*uyy)", eight));
  OK(nvfem_problem_parse("test", text, &problem, PUBLIC_ERROR));
  nvfem_problem_destroy(problem);
  OK(pool_print(pool, &text, error, "%soperator = laplace + sup(a + t*uyy)", eight));
  REFUSED(nvfem_problem_parse("test", text, &problem, PUBLIC_ERROR), NVFEM_BAD_INPUT,
          "test:3:22: sup and inf are nested deeper than the limit of 8");
}

TEST(a_file_with_a_built_in_name_gets_a_warning) {
  char here[PATH_MAX], *folder;
  Problem *problem;
  const char *path = scratch_file("smooth", "title = Mine\nf = 1");
  OK(pool_print(pool, &folder, error, "%.*s", (int)(strrchr(path, '/') - path), path));
  CU_ASSERT_FATAL(getcwd(here, sizeof here) && chdir(folder) == 0);
  const Status status = problem_open(pool, "smooth", NULL, 0, &problem, error);
  CU_ASSERT(chdir(here) == 0);
  OK(status);
  OK(problem_set(problem, "f=2", error));
  CU_ASSERT_STRING_EQUAL(problem->title, "Mine");
  CU_ASSERT(problem->warnings.count == 1 && strstr(problem->warnings.item->message, "./smooth"));
}
