/* The errors that a solve reports are those of the exact discrete solution, to 0.1 %. */
#include "harness.h"

#include "random.h"
#include "solved.h"
#include <math.h>

/* Writes a mesh of the unit square with n cells a side. Along each axis, the last cell is `ratio`
 * times as wide as the first. */
static const char *graded_mesh(int n, const double ratio[2]) {
  const char *path = scratch_file("graded.msh", NULL);
  FILE *out = fopen(path, "w");
  if (!out)
    harness_stop();
  fprintf(out, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", (n + 1) * (n + 1));
  for (int v = 0; v < (n + 1) * (n + 1); v++) {
    const int index[2] = {v % (n + 1), v / (n + 1)};
    fprintf(out, "%d", v + 1);
    for (int a = 0; a < 2; a++) {
      const double growth = log(ratio[a]) / (n - 1);
      fprintf(out, " %.17g", expm1(growth * index[a]) / expm1(growth * n));
    }
    fputs(" 0\n", out);
  }
  fprintf(out, "$EndNodes\n$Elements\n%d\n", 2 * n * n);
  for (int c = 0; c < n * n; c++) {
    const int v = c / n * (n + 1) + c % n + 1;
    fprintf(out, "%d 2 0 %d %d %d\n", 2 * c + 1, v, v + 1, v + n + 2);
    fprintf(out, "%d 2 0 %d %d %d\n", 2 * c + 2, v, v + n + 2, v + n + 1);
  }
  fputs("$EndElements\n", out);
  fclose(out);
  return path;
}

/* Asserts that the errors of `r` are `factor` times those of `reference`, to 0.1 %. */
static void assert_same_errors(const Result *r, double factor, const Result *reference) {
  for (ErrorKind kind = 0; kind < ERROR_KINDS; kind++)
    if (!isnan(level_error(reference->level, kind)))
      CLOSE(level_error(r->level, kind) / factor / level_error(reference->level, kind), 1, 1e-3);
}

/* The discrete solution of scale (offset + v) is scale (offset + V), so the direct solve of v alone
 * gives the right errors. A case may be excused only by a warning about rounding, and few are. */
TEST(random_problems_have_the_errors_of_a_direct_solve) {
  enum { TRIALS = 40 };
  static const char *const coefficients[] = {
      "a22 = 2 + sin(9*k*x*y)", "a11 = 3 + x*y\na12 = sin(5*k*x + y)\na22 = 2 + y^2",
      "a22 = if(y > x^3 + k/2, 100^k, 1)", "a22 = 2 + x\nb1 = 3*k*y\nc = -100*k",
      "a11 = -1e-7*(1 + k)\na22 = -1e-7*(2 + x)\nc = 1e-7"};
  static const char *const solutions[] = {"exp(x)*cos(y)", "sin(pi*x)*sin(2*pi*y)",
                                          "exp(-10*(x^2 + y^2))"};
  gsl_rng *random;
  OK(random_create(pool, 11, &random, error));
  int excused = 0;
  for (int trial = 0; trial < TRIALS; trial++) {
    const int degree = 1 + trial % 4, n = 28 / (degree + 1);
    const double k = uniform(random, 0, 1), scale = pow(10, uniform(random, -200, 200));
    const double offset = pow(10, uniform(random, -2, 7 - degree));
    nvfem_options options = {.degree = degree, .n = 2 * n, .h2_error = true, .hessian_error = true};
    if (trial / 4 % 2) {
      const double ratio[2] = {pow(10, uniform(random, 0.1, 2)), pow(10, uniform(random, 0.1, 6))};
      options = (nvfem_options){.degree = degree, .mesh = graded_mesh(n, ratio), .refine = 1};
    }
    char *plain, *moved;
    Result *r, *direct;
    const char *coefficient = coefficients[trial % COUNT(coefficients)];
    const char *solution = solutions[trial % COUNT(solutions)];
    OK(pool_print(pool, &plain, error, "let k = %.17g\n%s\nexact = %s", k, coefficient, solution));
    OK(pool_print(pool, &moved, error, "let k = %.17g\n%s\nexact = %.17g*(%.17g + %s)", k,
                  coefficient, scale, offset, solution));
    OK(solved(pool, moved, options, &r, error));
    options.solver = "lu";
    options.rtol = 1e-16;
    OK(solved(pool, plain, options, &direct, error));
    if (warning_of(r, "rounding"))
      excused++;
    else
      assert_same_errors(r, scale, direct);
  }
  CU_ASSERT(excused <= TRIALS / 10);
}

TEST(an_offset_changes_no_error) {
  static const struct {
    const char *problem, *method, *iteration;
    int degree, n;
    double offset;
  } cases[] = {
      {"a22 = 2 + sin(5*x*y)\nexact = k + exp(x)*cos(y)", "nvfem", NULL, 1, 32, 1e8},
      {"a22 = 2 + sin(5*x*y)\nexact = k + exp(x)*cos(y)", "nvfem", NULL, 3, 32, 300},
      {"a22 = 2 + sin(5*x*y)\nexact = k + exp(x)*cos(y)", "fem", NULL, 2, 32, 1e5},
      {"a22 = 2 + sin(5*x*y)\nexact = k + exp(x)*cos(y)", "c0ip", NULL, 2, 16, 1e6},
      {"a22 = 2 + x\nexact = k*(x - y) + exp(x)*cos(y)", "nvfem", NULL, 2, 32, 1e5},
      {"dim = 1\na11 = 2 + x\nexact = k + sin(3*x)", "nvfem", NULL, 1, 10000, 1e4},
      {"dim = 3\na33 = 2 + x\nexact = k + sin(x + y)*exp(z)", "nvfem", NULL, 2, 6, 1e7},
      {"operator = uxx*uyy - uxy^2\nexact = k + exp((x^2 + y^2)/2)", "nvfem", NULL, 2, 16, 1e6},
      {"a11 = 1 + ux^2\nexact = k + sin(x)*cos(y)", "nvfem", "fixed-point", 3, 8, 1e4},
      {"a11 = 1 + ux^2\nexact = k + sin(x)*cos(y)", "nvfem", "newton", 3, 8, 1e4}};
  for (int c = 0; c < COUNT(cases); c++) {
    nvfem_options options = {.degree = cases[c].degree,
                             .n = cases[c].n,
                             .method = cases[c].method,
                             .iteration = cases[c].iteration};
    char *plain, *moved;
    Result *r, *reference;
    OK(pool_print(pool, &plain, error, "let k = 0\n%s", cases[c].problem));
    OK(pool_print(pool, &moved, error, "let k = %g\n%s", cases[c].offset, cases[c].problem));
    OK(solved(pool, moved, options, &r, error));
    options.rtol = 1e-16;
    OK(solved(pool, plain, options, &reference, error));
    assert_same_errors(r, 1, reference);
    CU_ASSERT_EQUAL(r->warnings.count, 0);
  }
}

/* The jump of the first guess lies at the boundary, far from that of the coefficient. A mass solve
 * that stops short of the way between them gives the wrong residual. */
TEST(a_distant_inclusion_feels_the_boundary_values) {
  const char *text = "let s = if(x^2 + y^2 < 0.4, 1000, 1)\na11 = s\na22 = s\nexact = exp(x*y)";
  Result *r, *direct;
  OK(solved(pool, text, (nvfem_options){.n = 24}, &r, error));
  OK(solved(pool, text, (nvfem_options){.n = 24, .solver = "lu"}, &direct, error));
  assert_same_errors(r, 1, direct);
}

/* The fixed point of u'' = -2.4 u + f gains only 3 % in each step. */
TEST(a_slow_fixed_point_is_not_stopped_by_its_small_steps) {
  Result *slow, *linear;
  const nvfem_options options = {.degree = 4, .n = 16};
  OK(solved(pool, "dim = 1\nf = -2.4*u + 3.4*exp(x)\nexact = exp(x)", options, &slow, error));
  OK(solved(pool, "dim = 1\nc = 2.4\nexact = exp(x)", options, &linear, error));
  CU_ASSERT(slow->level[0].steps > 500);
  assert_same_errors(slow, 1, linear);
}

static void count_line(const char *line, void *count) {
  *(int *)count += strstr(line, "GMRES step") != NULL;
}

TEST(the_caller_can_loosen_limit_and_trace_the_iteration) {
  static const char *const problems[] = {"test1", "test4", "monge-ampere"};
  for (int k = 0; k < COUNT(problems); k++) {
    Result *r, *loose;
    OK(solved(pool, problems[k], (nvfem_options){.degree = 2, .n = 15}, &r, error));
    OK(solved(pool, problems[k], (nvfem_options){.degree = 2, .n = 15, .rtol = 1e-3}, &loose,
              error));
    CU_ASSERT(loose->level[0].iterations < r->level[0].iterations);
    const double range = r->level[0].u_max - r->level[0].u_min;
    for (Index i = 0; i < r->level[0].dofs; i++)
      CLOSE(loose->solution.u[i], r->solution.u[i], 2e-3 * range);
    REFUSED(
        solved(pool, problems[k], (nvfem_options){.degree = 2, .n = 15, .max_steps = 2}, &r, error),
        NVFEM_FAILED, "limit of 2 steps");
  }
  Result *r;
  int lines = 0;
  OK(solved(pool, "test1",
            (nvfem_options){.n = 32, .verbose = count_line, .verbose_context = &lines}, &r, error));
  CU_ASSERT_EQUAL(lines, r->level[0].iterations);
  REFUSED(solved(pool, "test1", (nvfem_options){.rtol = NAN}, &r, error), NVFEM_BAD_INPUT, "rtol");
  REFUSED(solved(pool, "test1", (nvfem_options){.max_steps = -1}, &r, error), NVFEM_BAD_INPUT,
          "steps");
}
