#include "harness.h"

#include "formula/formulas.h"
#include "formula/token.h"
#include "random.h"
#include <math.h>
#include <string.h>

/* `count` times `left`, then `middle`, then `count` times `right`. */
static char *nested(Pool *pool, int count, const char *left, const char *middle,
                    const char *right) {
  Error error;
  const size_t size = (size_t)count * (strlen(left) + strlen(right)) + strlen(middle) + 1;
  char *text = pool_allocate(pool, size, 1, &error), *end = text;
  for (int k = -count; text && k <= count; k++)
    end = stpcpy(end, k < 0 ? left : k == 0 ? middle : right);
  return text;
}

TEST(precedence_and_grouping) {
  static const struct {
    const char *text;
    double value; /* at x = 2, y = 3 */
  } cases[] = {{"-x^2", -4},        {"x^y^x", 512},      {"x**y**x", 512},
               {"x^-1", 0.5},       {"1 - x - y", -4},   {"12/x/y", 2},
               {"1 + x*y^2", 19},   {"x - -y", 5},       {"(-x)^3", -8},
               {"x + 1 <= y", 1},   {"x + 1 < y", 0},    {"x > y", 0},
               {"y >= x", 1},       {"x != y", 1},       {"x == 2", 1},
               {"min(y, 5, x)", 2}, {"max(x,y)", 3},     {"if(x > y, log(-x), 7)", 7},
               {".5e1*x", 10},      {"cbrt(-4*x)", -2},  {"ln(e) + cos(pi)", 0},
               {"sign(x - 2)", 0},  {"floor(-y/x)", -2}, {"4*atan2(x, x)", M_PI}};
  for (int k = 0; k < COUNT(cases); k++) {
    Graph g;
    Formula f;
    OK(parse(pool, cases[k].text, &g, &f, error));
    CLOSE(at(&g, f, 2, 3), cases[k].value, 1e-14);
  }
}

TEST(syntax_errors_give_column_and_cause) {
  static const char *const cases[][2] = {{"1 +", "text:1:4: expected a number"},
                                         {"(x + 1", "text:1:7: expected an operator or ')'"},
                                         {"2x", "text:1:2: expected an operator"},
                                         {"x + foo", "text:1:5: unknown name 'foo'"},
                                         {"sin x", "text:1:5: expected '('"},
                                         {"atan2(x)", "atan2 takes 2 arguments, not 1"},
                                         {"0 < x < 1", "text:1:7: comparisons do not chain"},
                                         {"1,5*x", "text:1:2: a decimal comma"},
                                         {"sin(0,5)", "text:1:6: a decimal comma"},
                                         {"min(x, 0,5)", "text:1:9: a decimal comma"},
                                         {"1e999", "too large"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Graph g;
    Formula f;
    REFUSED(parse(pool, cases[k][0], &g, &f, error), NVFEM_BAD_INPUT, cases[k][1]);
  }
}

TEST(limits_are_exact) {
  Graph g;
  Formula f;
  OK(parse(pool, nested(pool, MAX_NESTING - 1, "(", "x", ")"), &g, &f, error));
  REFUSED(parse(pool, nested(pool, MAX_NESTING, "(", "x", ")"), &g, &f, error), NVFEM_BAD_INPUT,
          "limit of 200 levels");
  REFUSED(parse(pool, nested(pool, MAX_NESTING, "-", "x", ""), &g, &f, error), NVFEM_BAD_INPUT,
          "limit of 200 levels");
  REFUSED(parse(pool, nested(pool, MAX_NESTING, "x?1:", "x", ""), &g, &f, error), NVFEM_BAD_INPUT,
          "limit of 200 levels");
  OK(parse(pool, nested(pool, MAX_FORMULA_LENGTH / 2 - 1, "x+", "10", ""), &g, &f, error));
  CLOSE(at(&g, f, 1, 0), 5009, 0);
  REFUSED(parse(pool, nested(pool, MAX_FORMULA_LENGTH / 2, "x+", "1", ""), &g, &f, error),
          NVFEM_BAD_INPUT, "limit of 10000 characters");
  REFUSED(parse(pool, nested(pool, MAX_NAME, "q", "q", ""), &g, &f, error), NVFEM_BAD_INPUT,
          "limit of 63 characters");
}

TEST(second_derivatives_grow_linearly_at_the_limits) {
  const char *texts[] = {nested(pool, MAX_NESTING - 1, "sin(y*", "x", ")"),
                         nested(pool, MAX_NESTING / 2 - 1, "(x+y)^(x*", "y", ")"),
                         nested(pool, MAX_FORMULA_LENGTH / 4 - 1, "x/y*", "x", "")};
  for (int k = 0; k < COUNT(texts); k++) {
    Graph g;
    Formula f;
    OK(parse(pool, texts[k], &g, &f, error));
    const Index before = g.count;
    CU_ASSERT(graph_derivative(&g, graph_derivative(&g, f, VAR_X), VAR_X + 1) != ZERO);
    OK(graph_status(&g, error));
    CU_ASSERT(g.count < 30 * before);
  }
}

/* Each keeps its arguments where it is smooth, so any composition is smooth. */
static const char *const SMOOTH[][3] = {{"(", "+", ")"},
                                        {"(", "-", ")"},
                                        {"(", "*", ")"},
                                        {"(", "/(2+sin(", ")))"},
                                        {"(2+cos(", "))^sin(", ")"},
                                        {"atan2(", ", 2+sin(", "))"},
                                        {"max(sin(", "), 2+cos(", "))"},
                                        {"min(sin(", "), 2+cos(", "))"},
                                        {"if(x<9, ", ", ", ")"},
                                        {"(-", ")"},
                                        {"abs(sin(", ")-2)"},
                                        {"sqrt(1+(", ")^2)"},
                                        {"cbrt(sin(", ")-2)"},
                                        {"exp(sin(", "))"},
                                        {"log(2+sin(", "))"},
                                        {"log10(2+cos(", "))"},
                                        {"tan(sin(", "))"},
                                        {"asin(sin(", ")/2)"},
                                        {"acos(sin(", ")/2)"},
                                        {"atan(", ")"},
                                        {"sinh(sin(", "))"},
                                        {"cosh(sin(", "))"},
                                        {"tanh(", ")"},
                                        {"erf(", ")"},
                                        {"(2+sin(", "))^-3"},
                                        {"(2+sin(", "))^1.7"},
                                        {"sec(sin(", "))"},
                                        {"csc(2+sin(", ")/2)"},
                                        {"cot(2+sin(", ")/2)"},
                                        {"sech(", ")"},
                                        {"csch(2+sin(", "))"},
                                        {"coth(2+sin(", "))"},
                                        {"asec(sin(", ")-3)"},
                                        {"acsc(3+sin(", "))"},
                                        {"acot(sin(", ")-2)"},
                                        {"asinh(", ")"},
                                        {"acosh(3+sin(", "))"},
                                        {"atanh(sin(", ")/2)"},
                                        {"asech(0.5+sin(", ")/4)"},
                                        {"acsch(sin(", ")-2)"},
                                        {"acoth(3+sin(", "))"},
                                        {"erfc(", ")"},
                                        {"log2(2+sin(", "))"},
                                        {"log1p(sin(", ")/2)"},
                                        {"expm1(sin(", "))"},
                                        {"exp2(sin(", "))"},
                                        {"sinpi(sin(", ")/3)"},
                                        {"cospi(sin(", ")/3)"},
                                        {"square(sin(", "))"},
                                        {"hypot(", ", 2+sin(", "))"},
                                        {"mod(sin(", ")-6, 4+sin(", ")/4)"},
                                        {"fmod(sin(", ")-6, 4+sin(", ")/4)"},
                                        {"ceil(0.5+sin(", ")/4)"},
                                        {"trunc(sin(", ")/4-1.5)"},
                                        {"copysign(2+sin(", "), sin(", ")-2)"},
                                        {"clamp(sin(", "), -2, 2)"},
                                        {"heaviside(2+sin(", "))"},
                                        {"j0(", ")"},
                                        {"j1(5+", ")"},
                                        {"besselj(-3, ", ")"},
                                        {"besselj(2/3, 2+sin(", "))"},
                                        {"besselj(1/2, 7+sin(", "))"}};

static char *random_formula(gsl_rng *random, int depth, char *end) {
  static const char *const leaves[] = {"x", "y", "x", "y", "0.7", "1"};
  if (depth == 0)
    return stpcpy(end, leaves[gsl_rng_uniform_int(random, COUNT(leaves))]);
  const char *const *parts = SMOOTH[gsl_rng_uniform_int(random, COUNT(SMOOTH))];
  end = stpcpy(end, parts[0]);
  for (int k = 1; k < 3 && parts[k]; k++)
    end = stpcpy(random_formula(random, depth - 1, end), parts[k]);
  return end;
}

/* The central difference of fourth order. */
static double difference(const Graph *g, Formula f, int axis, double x, double y) {
  const double h = 1e-4, dx = axis ? 0 : h, dy = axis ? h : 0;
  return (8 * (at(g, f, x + dx, y + dy) - at(g, f, x - dx, y - dy)) -
          (at(g, f, x + 2 * dx, y + 2 * dy) - at(g, f, x - 2 * dx, y - 2 * dy))) /
         (12 * h);
}

TEST(derivatives_of_random_formulas_match_differences) {
  gsl_rng *random;
  OK(random_create(pool, 1, &random, error));
  for (int trial = 0; trial < 2000; trial++) {
    char text[1024];
    Graph g;
    Formula f;
    random_formula(random, 1 + trial % 4, text);
    OK(parse(pool, text, &g, &f, error));
    const double x = trial % 5 ? 2 * gsl_rng_uniform(random) - 1 : 0;
    const double y = 2 * gsl_rng_uniform(random) - 1;
    for (int order = 1; order <= 2; order++) {
      const int axis = (int)gsl_rng_uniform_int(random, 2);
      const Formula slope = graph_derivative(&g, f, VAR_X + axis);
      const double expected = difference(&g, f, axis, x, y);
      CLOSE(at(&g, slope, x, y), expected, 1e-8 * (1 + fabs(expected)));
      f = slope;
    }
  }
}

TEST(derivatives_are_finite_where_a_plain_chain_rule_is_not) {
  static const struct {
    const char *text;
    double x, first, second;
  } cases[] = {
      {"sqrt(1 + x^2)", 0, 0, 1},    {"(1 + x^2)^1.5", 0, 0, 3}, {"max(x, 0)^0.5", -1, 0, 0},
      {"(x^2 + y^2)^1.25", 0, 0, 0}, {"hypot(x, y)^3", 0, 0, 0}, {"j1(x^2)", 0, 0, 1},
      {"sech(1000*x)", 1, 0, 0},     {"csch(1000*x)", 1, 0, 0},  {"acot(x)", 0, -1, 0}};
  for (int k = 0; k < COUNT(cases); k++) {
    Graph g;
    Formula f;
    OK(parse(pool, cases[k].text, &g, &f, error));
    const Formula slope = graph_derivative(&g, f, VAR_X);
    CLOSE(at(&g, slope, cases[k].x, 0), cases[k].first, 1e-15);
    CLOSE(at(&g, graph_derivative(&g, slope, VAR_X), cases[k].x, 0), cases[k].second, 1e-15);
  }
}

TEST(only_what_can_jump_is_marked_so) {
  static const struct {
    const char *text;
    bool may_jump;
  } cases[] = {{"ceil(x)", true},
               {"trunc(x)", true},
               {"mod(x, 1)", true},
               {"fmod(x, 1)", true},
               {"heaviside(x)", true},
               {"unitstep(x)", true},
               {"copysign(1, x)", true},
               {"acot(x)", true},
               {"x && y", true},
               {"x ? 1 : 2", true},
               {"erfc(sign(x))", true},
               {"j0(floor(x))", true},
               {"x*mod(7, 2) + heaviside(1)", false},
               {"hypot(x, y) + clamp(x, 0, 1)", false},
               {"besselj(0.5, x) + erfc(x) + log2(x)", false},
               {"sec(x) + cot(x) + sech(x) + asinh(x) + acoth(x)", false}};
  for (int k = 0; k < COUNT(cases); k++) {
    Graph g;
    Formula f;
    OK(parse(pool, cases[k].text, &g, &f, error));
    CU_ASSERT_EQUAL(g.node[f].may_jump, cases[k].may_jump);
  }
}
