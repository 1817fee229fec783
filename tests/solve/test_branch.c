/* Fully nonlinear equations reach the solution on their elliptic branch, with no first guess. */
#include "harness.h"

#include "random.h"
#include "solved.h"
#include <math.h>

/* A convex function: a rotated quadratic whose eigenvalues are up to 100 apart, with a convex
 * exponential and a wave too weak to spoil the convexity. Every tenth is in 3-D. */
static Status random_convex(Pool *pool, gsl_rng *random, int dim, char **text, Error *error) {
  const double turn = uniform(random, 0, M_PI), tilt = dim == 3 ? uniform(random, 0, M_PI) : 0;
  const double stiff = pow(10, uniform(random, 0, 2)), middle = pow(stiff, uniform(random, 0, 1));
  const double height = uniform(random, 0, 2), phase = uniform(random, 0, 6);
  const double slope_x = uniform(random, -1, 1), slope_y = uniform(random, -1, 1);
  return pool_print(pool, text, error,
                    "dim = %d\nlet a = %.17g\nlet b = %.17g\nlet w = %s\n"
                    "let s = cos(a)*x + sin(a)*y\nlet t = cos(a)*y - sin(a)*x\n"
                    "exact = %.17g*(cos(b)*s + sin(b)*w)^2 + t^2 + %.17g*(cos(b)*w - sin(b)*s)^2"
                    " + %.17g*exp(%.17g*x + %.17g*y) + sin(x + 2*y + %.17g)/10\n",
                    dim, turn, tilt, dim == 3 ? "z" : "0", stiff, middle, height, slope_x, slope_y,
                    phase);
}

/* The yardstick is Poisson's equation with the same solution, which has no branches. A wrong root
 * has an error of the size of u itself, or with P2 at least that of P1. */
TEST(random_convex_solutions_are_all_found_by_p2_and_never_mistaken_by_p1) {
  enum { TRIALS = 100 };
  gsl_rng *random;
  int p1_solved = 0;
  OK(random_create(pool, 14, &random, error));
  for (int trial = 0; trial < TRIALS; trial++) {
    SCOPED Pool work = {0};
    const int dim = trial % 10 == 9 ? 3 : 2;
    char *poisson, *monge_ampere;
    OK(random_convex(&work, random, dim, &poisson, error));
    OK(pool_print(&work, &monge_ampere, error, "%soperator = det", poisson));
    for (int degree = 1; degree <= 2; degree++) {
      const nvfem_options options = {.degree = degree, .n = dim == 3 ? 3 : 7 + trial % 4};
      Result *yardstick, *r;
      const Status status = solved(&work, monge_ampere, options, &r, error);
      if (degree == 1 && status != NVFEM_OK) {
        REFUSED(status, NVFEM_FAILED, "use --degree 2");
        continue;
      }
      OK(status);
      OK(solved(&work, poisson, options, &yardstick, error));
      CLOSE(r->level[0].h1_error / yardstick->level[0].h1_error, 1, 0.5);
      CU_ASSERT(degree == 1 || r->level[0].steps <= 15);
      p1_solved += degree == 1;
    }
  }
  CU_ASSERT(p1_solved >= 90);
}

/* P2 holds a quadratic, so any error shows another root. */
TEST(hessian_equations_find_an_anisotropic_quadratic) {
  static const char *const planar[] = {"det",
                                       "-det/1e8",
                                       "sqrt(det)",
                                       "log(det) - u",
                                       "det/laplace",
                                       "-laplace/det",
                                       "det - ux/10",
                                       "(1 + uxx)*(1 + uyy) - uxy^2",
                                       "exp(uxx/9) + exp(uyy/9)"};
  static const char *const spatial[] = {"det(u)", "det^(1/3)", "log(det)",  "det - laplace(u)",
                                        "s2",     "det/s2",    "s2/laplace"};
  char *text;
  Result *r;
  for (int k = 0; k < COUNT(planar); k++) {
    OK(pool_print(pool, &text, error, "operator = %s\nexact = x^2 + x*y + 10*y^2", planar[k]));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .n = 6}, &r, error));
    CLOSE(r->level[0].h1_error, 0, 1e-9);
  }
  for (int k = 0; k < COUNT(spatial); k++) {
    OK(pool_print(pool, &text, error,
                  "dim = 3\nlet s2 = uxx*uyy + uxx*uzz + uyy*uzz - uxy^2 - uxz^2 - uyz^2\n"
                  "operator = %s\nexact = x^2 + x*y + 2*y^2 + 10*z^2",
                  spatial[k]));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .n = 3}, &r, error));
    CLOSE(r->level[0].h1_error, 0, 1e-9);
  }
}

TEST(the_convex_branch_is_taken_unless_the_file_is_concave) {
  static const struct {
    const char *problem;
    double centre; /* the solutions are x^2 + y^2 and 2 - x^2 - y^2, up to the polygon's error */
  } cases[] = {{"", 0}, {"initial = 1.5 - (x^2 + y^2)/2", 2}};
  for (int k = 0; k < COUNT(cases); k++) {
    char *text;
    Result *r;
    OK(pool_print(pool, &text, error, "operator = det\nf = 4\ng = 1\n%s", cases[k].problem));
    OK(solved(pool, text, (nvfem_options){.degree = 2, .mesh = "tests/cases/linear/disc.msh"}, &r,
              error));
    CLOSE(r->level[0].u_min + r->level[0].u_max - 1, cases[k].centre, 0.03);
  }
  Result *r;
  OK(solved(pool, "operator = det\nexact = -x^2 - 9*y^2", (nvfem_options){2, .n = 4}, &r, error));
  CLOSE(r->level[0].h1_error, 0, 1e-9);
}

/* On this box the P1 solution is indefinite all along the boundary, and is right all the same. */
TEST(p1_keeps_a_right_solution_with_indefinite_points_and_refuses_a_wrong_one) {
  Result *r;
  OK(solved(pool, "box = 0 4 0 1\noperator = det\nexact = exp(((x/4)^2 + y^2)/2)",
            (nvfem_options){.levels = 2}, &r, error));
  CU_ASSERT_EQUAL(r->solution.ellipticity.sign, 0);
  CLOSE(result_eoc(r, 1, L2_ERROR), 2, 0.05);
  REFUSED(solved(pool, "monge-ampere-unit", (nvfem_options){.n = 64}, &r, error), NVFEM_FAILED,
          "use --degree 2");
}

TEST(what_has_no_elliptic_solution_is_not_solved) {
  static const struct {
    const char *problem;
    Status status;
    const char *cause;
  } cases[] = {{"operator = uxx - uyy\nf = 1", NVFEM_BAD_INPUT, "not elliptic"},
               {"operator = x*uxx + uyy\nf = 1", NVFEM_FAILED, "no elliptic Hessian"},
               {"operator = det\nexact = x^2 - y^2", NVFEM_FAILED, "out of the operator's range"},
               {"operator = det\nf = x\ng = x^2 + y^2", NVFEM_FAILED, "no elliptic Hessian"},
               {"operator = laplace + 9*exp(u)\nf = 0", NVFEM_FAILED, "continuation"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Result *r;
    REFUSED(solved(pool, cases[k].problem, (nvfem_options){2, .n = 6}, &r, error), cases[k].status,
            cases[k].cause);
  }
}

TEST(obstacle_problems_take_few_steps_on_every_level) {
  static const char *const problems[] = {
      "obstacle", "operator = max(laplace/100, 5*(0.3 - x^2 - y^2) - 5*u)\nf = 0",
      "operator = max(min(-laplace - 20*sin(pi*x), u + 0.2), u - 0.3)\nf = 0"};
  for (int k = 0; k < COUNT(problems); k++)
    for (int degree = 1; degree <= 2; degree++) {
      Result *r;
      OK(solved(pool, problems[k], (nvfem_options){degree, 32 / degree, .levels = 2}, &r, error));
      for (int level = 0; level < r->levels; level++)
        CU_ASSERT(r->level[level].steps <= 6 && r->level[level].iterations <= 50);
    }
}

/* In the first pair the maximum over an angle is an eigenvalue. In the second, one control is at a
 * bound, and the other is inside or at a bound. The third has two hills of nearly equal height. */
TEST(the_search_over_controls_agrees_with_the_extreme_taken_on_paper) {
  static const char *const pairs[][2] = {
      {"control t = 0 pi\noperator = laplace + 2*sup(cos(t)^2*uxx + sin(2*t)*uxy + sin(t)^2*uyy)",
       "operator = 2*laplace + sqrt((uxx - uyy)^2 + 4*uxy^2)"},
      {"control a = 1 3\ncontrol b = -1 1\noperator = inf(a*uxx + uyy + b*ux + b^2)",
       "let b = max(-1, min(1, -ux/2))\noperator = min(uxx, 3*uxx) + uyy + b*ux + b^2"},
      {"control t = -2 2\noperator = laplace + sup(-abs(abs(t) - 1) + sign(t)*uxx/100)",
       "operator = laplace + abs(uxx)/100"}};
  for (int k = 0; k < COUNT(pairs); k++) {
    Result *r[2];
    for (int way = 0; way < 2; way++) {
      char *text;
      OK(pool_print(pool, &text, error, "%s\nf = 3*x + 1\ng = sin(2*x)*exp(y)", pairs[k][way]));
      OK(solved(pool, text, (nvfem_options){.degree = 2, .n = 4}, &r[way], error));
    }
    for (Index i = 0; i < r[0]->level[0].dofs; i++)
      CLOSE(r[0]->solution.u[i], r[1]->solution.u[i], 1e-8);
  }
}

TEST(misused_controls_are_refused_with_their_line) {
  static const char *const cases[][2] = {
      {"control t = 0 1\noperator = t*uxx + uyy", "test:2: operator has a control outside"},
      {"control t = 1 0\noperator = sup(t*laplace)", "test:1: a control takes its two bounds"},
      {"control t = 0 x\noperator = sup(t*laplace)", "test:1: the bound 'x' is not"},
      {"control t = 0 t\noperator = sup(t*laplace)", "test:1:"},
      {"operator = sup(laplace)", "has none that is free"},
      {"control t = 0 1\nexact = sup(t*x)", "test:2: exact may not have sup"},
      {"control a = 0 1\ncontrol b = 0 1\ncontrol d = 0 1\noperator = sup(a*b*d + laplace)",
       "limit of 2 controls"},
      {"a11 = det", "second derivatives belong in 'operator'"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Result *r;
    REFUSED(solved(pool, cases[k][0], (nvfem_options){.n = 2}, &r, error), NVFEM_BAD_INPUT,
            cases[k][1]);
  }
}

TEST(a_file_may_use_the_short_names_for_its_own_formulas) {
  Result *r;
  OK(solved(pool,
            "let det = 2\nlet laplace = uxx + 3*uyy\nlet sup = 1\nlet control = x\n"
            "operator = det*laplace + sup*control\nf = 16 + x\nexact = x^2 + y^2",
            (nvfem_options){.degree = 2, .n = 2}, &r, error));
  CLOSE(r->level[0].h1_error, 0, 1e-10);
}

/* With s = 1 or -1, det(I + s D^2u) = f has a branch for each sign of I + s D^2u. */
TEST(the_branch_is_that_of_the_operator_at_exact_whatever_its_convexity) {
  static const char *const operators[] = {
      "operator = det + s*laplace + 1",
      "dim = 3\nlet s2 = uxx*uyy + uxx*uzz + uyy*uzz - uxy^2 - uxz^2 - uyz^2\n"
      "operator = s*det + s2 + s*laplace + 1"};
  static const double curvatures[] = {0.2, -0.2, 2, -2};
  for (int dim = 2; dim <= 3; dim++)
    for (int k = 0; k < 2 * COUNT(curvatures); k++) {
      char *text;
      Result *r;
      OK(pool_print(pool, &text, error, "%s\nlet s = %d\nexact = %g*(x^2 + y^2 + %s) + x*y/50",
                    operators[dim - 2], k % 2 ? -1 : 1, curvatures[k / 2], dim == 3 ? "z^2" : "0"));
      OK(solved(pool, text, (nvfem_options){.degree = 2, .n = 2}, &r, error));
      CLOSE(r->level[0].h1_error, 0, 1e-8);
    }
  Result *r; /* This Hessian is -I at the centre, from where det is elliptic all the way to I. */
  OK(solved(pool, "dim = 3\noperator = det\nexact = -exp((x^2 + y^2 + z^2)/2)",
            (nvfem_options){.degree = 2}, &r, error));
  CU_ASSERT(r->level[0].l2_error < 0.01 * r->level[0].u_norm);
}

TEST(a_series_that_tends_to_another_solution_gets_a_warning) {
  static const char *const problems[] = {
      "dim = 1\noperator = uxx^2\nexact = exp(x)\ninitial = -x^2", "dim = 1\nexact = abs(x)"};
  for (int k = 0; k < 2 * COUNT(problems); k++) {
    const bool adaptive = k % 2 == 1;
    const Study study = {.options = {.degree = 2, .levels = adaptive ? 8 : 2},
                         .adaptive = adaptive};
    Result *r;
    OK(studied(pool, problems[k / 2], study, &r, error));
    CU_ASSERT(r->warnings.count > 0 && (adaptive || warning_of(r, "stalled")));
  }
}
