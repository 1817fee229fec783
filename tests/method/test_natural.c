/* Natural boundary conditions. */
#include "harness.h"
#include "solved.h"

#include <math.h>

#define SMOOTH "a11 = 3 + x*y\na12 = sin(2*x + y)\na22 = 2 + y^2\nexact = exp(x)*sin(2*y + x)\n"
#define THREE_SIDES "natural = x > -1 + 1e-9\n"

static const char *const CONDITIONS[] = {
    THREE_SIDES, "natural = true\n", "natural = true\nrobin = 2 + x\n",
    "natural = nx > -0.5\nbeta1 = -nx*(3 + x) + 0.4\nrobin = -1\n"};

TEST(polynomials_are_solved_exactly_with_any_condition) {
  static const char *const operators[] = {
      "dim = 1\na11 = -2 - x\nb1 = x\nlet s = 0.3 + x",
      "dim = 2\na11 = 3 + x*y\na12 = x/2\nb2 = 1\nlet s = 0.3 + x - y/2",
      "dim = 3\na22 = 2 + z\na13 = y/3\nlet s = 0.3 + x - y/2 + z/3"};
  static const char *const methods[] = {"nvfem", "fem"};
  for (int dim = 1; dim <= 3; dim++)
    for (int p = 1; p <= (dim < 3 ? MAX_DEGREE : 2); p++)
      for (int k = 0; k < COUNT(CONDITIONS) * COUNT(methods); k++) {
        char *text;
        Result *r;
        OK(pool_print(pool, &text, error, "%s\nexact = s^%d\n%s", operators[dim - 1], p,
                      CONDITIONS[k / 2]));
        OK(solved(pool, text, (nvfem_options){.degree = p, .n = 2, .method = methods[k % 2]}, &r,
                  error));
        CLOSE(r->level[0].h1_error + r->level[0].max_error, 0, 1e-10);
      }
}

TEST(the_solvers_agree) {
  for (int k = 0; k < COUNT(CONDITIONS); k++) {
    char *text;
    Result *fast, *direct;
    OK(pool_print(pool, &text, error, SMOOTH "f = 1 + x\n%s", CONDITIONS[k]));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .n = 12}, &fast, error));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .n = 12, .solver = "lu"}, &direct, error));
    CLOSE(fast->level[0].l2_error, direct->level[0].l2_error, 1e-7);
    CLOSE(fast->solution.shift, direct->solution.shift, 1e-7);
  }
}

/* H[U] holds the Hessian of a quadratic, so P2 has no error for any equation. */
TEST(nonlinear_equations_and_conditions_keep_a_quadratic) {
  static const char *const equations[] = {
      "operator = det\n", "operator = max(laplace, 2*uxx + uxy + (2 + x)*uyy)\n",
      "operator = laplace + ux^2/9 - u^3\n", "a11 = 1 + u^2/9\n", "a22 = 1 + ux^2/9\nc = -u\n"};
  static const char *const conditions[] = {THREE_SIDES, "natural = true\n",
                                           "natural = true\nrobin = u^2\nbeta1 = nx - ny/3\n",
                                           THREE_SIDES "beta2 = ny + nx*ux/9\n"};
  for (int k = 0; k < COUNT(equations); k++)
    for (int j = 0; j < COUNT(conditions); j++)
      for (int newton = k < 3 ? 1 : 0; newton <= 1; newton++) {
        char *text;
        Result *r;
        OK(pool_print(pool, &text, error, "exact = 1 + x^2/2 + x*y/4 + y^2/3\n%s%s", equations[k],
                      conditions[j]));
        const nvfem_options options = {.degree = 2, .n = 3, .iteration = newton ? "newton" : NULL};
        OK(solved(pool, text, options, &r, error));
        CLOSE(r->level[0].max_error, 0, 1e-9);
      }
}

/* In the second condition the normal derivative has the factor -1, although beta is n. */
TEST(conditions_that_use_the_gradient_keep_the_optimal_order) {
  static const char *const conditions[] = {"beta1 = 1 + ux^2", "flux = 2*ux - exact",
                                           "robin = hypot(ux, uy)"};
  for (int k = 0; k < COUNT(conditions); k++)
    for (int newton = 0; newton <= 1; newton++) {
      char *text;
      Result *r;
      OK(pool_print(pool, &text, error, "natural = nx > 0.5\nexact = exp(x + y/2)\n%s",
                    conditions[k]));
      const nvfem_options options = {
          .degree = 2, .n = 4, .levels = 2, .iteration = newton ? "newton" : NULL};
      OK(solved(pool, text, options, &r, error));
      CLOSE(log2(r->level[0].l2_error / r->level[1].l2_error), 3, 0.15);
    }
}

/* u'' = -1 and u' n = 300^4 - u^4, in units of 1e8, have u(1)^4 = 300^4 + 1e8. */
TEST(radiation_finds_its_level_with_no_first_guess) {
  const char *text = "dim = 1\nf = -1\nnatural = true\nflux = (300^4 - u^4)/1e8";
  for (int newton = 0; newton <= 1; newton++) {
    Result *r;
    OK(solved(pool, text, (nvfem_options){.degree = 2, .iteration = newton ? "newton" : NULL}, &r,
              error));
    CLOSE(r->level[0].u_min, pow(pow(300, 4) + 1e8, 0.25), 1e-8);
    CU_ASSERT(r->solution.steps < 12);
  }
}

/* On the square, the flux 1/2 balances f = 1, and then u = (x^2 + y^2)/4 - 1/6 has the mean 0. */
TEST(a_floating_problem_has_mean_zero_and_tells_how_far_it_is_from_compatible) {
  const double excesses[] = {0, 0.25, -3};
  for (int k = 0; k < COUNT(excesses); k++) {
    char *text;
    Result *r;
    OK(pool_print(pool, &text, error, "natural = yes\nflux = 1/2\nf = 1 + %g", excesses[k]));
    OK(solved(pool, text, (nvfem_options){.degree = 2}, &r, error));
    CLOSE(r->solution.shift, excesses[k], 1e-10);
    CLOSE(r->level[0].u_min, -1.0 / 6, 1e-10);
    CLOSE(r->level[0].u_max, 1.0 / 3, 1e-10);
    CU_ASSERT_EQUAL(warning_of(r, "incompatible") != NULL, excesses[k] != 0);
  }
}

/* With the flux 2, u = x^2 + y^2 - 2/3 solves these equations up to a constant in f. */
TEST(a_nonlinear_floating_problem_tells_it_too) {
  static const struct {
    const char *equation, *iteration;
    double shift;
  } cases[] = {{"operator = det\nf = 1", NULL, -3},
               {"a11 = 3 + uy^2/9\na22 = 1 - uy^2/18\nf = 4*y^2/9", NULL, -8},
               {"a11 = 3 + uy^2/9\na22 = 1 - uy^2/18\nf = 4*y^2/9", "newton", -8}};
  for (int k = 0; k < COUNT(cases); k++) {
    char *text;
    Result *r;
    OK(pool_print(pool, &text, error, "natural = true\nflux = 2\n%s", cases[k].equation));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .iteration = cases[k].iteration}, &r,
              error));
    CLOSE(r->level[0].f_shift, cases[k].shift, 1e-8);
    CLOSE(r->level[0].u_min, -2.0 / 3, 1e-8);
  }
}

TEST(doubtful_conditions_are_warned_of) {
  static const char *const cases[][2] = {
      {"f = 1\nnatural = x > 2", "natural"},
      {"exact = x^3\nnatural = x > 0.99\nflux = -3", "exact-flux"},
      {"f = x\nnatural = true\nc = pi^2/4", "singular"},
      {SMOOTH "natural = true\nrobin = 1e-8", "singular"}};
  Result *r;
  for (int k = 0; k < COUNT(cases); k++) {
    OK(solved(pool, cases[k][0], (nvfem_options){0}, &r, error));
    CU_ASSERT_PTR_NOT_NULL(warning_of(r, cases[k][1]));
  }
  OK(solved(pool, "exact = x^3\nnatural = true\nflux = 3*nx\nlet robin = 1\nf = robin*6*x",
            (nvfem_options){0}, &r, error));
  CU_ASSERT_EQUAL(r->warnings.count, 0);
}

TEST(conditions_that_make_no_sense_are_refused) {
  static const char *const cases[][2] = {
      {"natural = y > 0.99\nbeta1 = 1\nbeta2 = 0",
       "tangential to the boundary, or zero, at (-1, 1)"},
      {"natural = y > 0.99\nbeta1 = 9\nbeta2 = x - 0.3",
       "tangential to the boundary, or zero, at (0.2999"},
      {"dim = 1\nnatural = true\nbeta1 = 1 - x", "or zero, at (1)"},
      {"natural = nx > 0.5\nbeta1 = ux\nflux = 1", "give the key `initial` a guess"},
      {"natural = true\nflux = log(x)", "is not finite at"},
      {"robin = 1", "'robin' needs the key 'natural'"},
      {"natural = u > 0", "natural may not depend on u"},
      {"f = nx", "the normal belongs in natural"},
      {"dim = 2\nnatural = true\nflux = nz", "nz needs 3 dimensions"}};
  Result *r;
  for (int k = 0; k < COUNT(cases); k++)
    REFUSED(solved(pool, cases[k][0], (nvfem_options){.n = 4}, &r, error), NVFEM_BAD_INPUT,
            cases[k][1]);
  REFUSED(solved(pool, THREE_SIDES, (nvfem_options){.degree = 2, .method = "c0ip"}, &r, error),
          NVFEM_NOT_APPLICABLE, "does not apply to a natural");
  const char *pieces = scratch_file(
      "pieces.msh", "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 2 0 0\n4 "
                    "3 0 0\n$EndNodes\n$Elements\n2\n1 1 0 1 2\n2 1 0 3 4\n$EndElements\n");
  REFUSED(
      solved(pool, "natural = x > 0.5", (nvfem_options){.mesh = pieces, .refine = 1}, &r, error),
      NVFEM_BAD_INPUT, "2 pieces, and the one at (2) has no Dirichlet part");
}

TEST(a_let_hides_the_new_names) {
  Result *r;
  OK(solved(pool, "let nx = 2\nlet group = 3\nlet flux = 4\nexact = x*nx + group",
            (nvfem_options){.n = 2}, &r, error));
  CLOSE(r->level[0].u_max, 5, 1e-14);
  CU_ASSERT_PTR_NULL(warning_of(r, "name"));
}

TEST(stating_the_shifted_f_gives_the_same_solution_and_no_shift) {
  static const char capillary[] =
      "let q = 1 + ux^2 + uy^2\na11 = 1 - ux^2/q\na12 = -ux*uy/q\na22 = 1 - uy^2/q\n"
      "diffusivity = 1/sqrt(q)\nflux = 0.7";
  static const struct {
    const char *problem;
    nvfem_options options;
    Approach way;
  } cases[] = {{"a22 = 2 + x*y\nb1 = 1", {0}, STATED_FORM},
               {capillary, {.method = "fem"}, STATED_FORM},
               {capillary, {.iteration = "newton"}, STATED_FORM},
               {"operator = log(det)\nflux = 3", {0}, STATED_FORM},
               {"box = 0 1\nlet m = 1 + 20/cosh(200*((ux - 0.5)^2 + (uy - 0.5)^2 - 0.16))^2\n"
                "operator = m*det\nflux = x*nx + y*ny\ninitial = (x^2 + y^2)/2",
                {0},
                SHIFTED_FORM}};
  for (int k = 0; k < COUNT(cases); k++) {
    nvfem_options options = cases[k].options;
    options.degree = 2;
    options.n = 12;
    Result *r[2];
    for (int run = 0; run < 2; run++) {
      char *text;
      OK(pool_print(pool, &text, error, "%s\nnatural = true\nf = 1 + x/9 - %.17g", cases[k].problem,
                    run ? r[0]->level[0].f_shift : 0));
      OK(solved(pool, text, options, &r[run], error));
      CU_ASSERT_EQUAL(r[run]->solution.way, cases[k].way);
    }
    CU_ASSERT(fabs(r[0]->level[0].f_shift) > 0.1);
    CLOSE(r[1]->level[0].f_shift, 0, 1e-7);
    CLOSE(r[1]->level[0].u_norm, r[0]->level[0].u_norm, 1e-7);
  }
}
