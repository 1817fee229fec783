/* Formulas as other languages write them. The texts are in lower case, as the parser gets them. */
#include "harness.h"

#include "formula/formulas.h"

TEST(pastes_equal_their_plain_spelling) {
  static const char *const cases[][2] = {
      /* MATLAB */
      {"@(x,y) x.^2.*y./(2 + y);", "x^2*y/(2 + y)"},
      {"2.^x.*.5 + 1./y", "2^x/2 + 1/y"},
      {"(x > 0 & y < 0 | x < -0.5).*y + ~(x ~= y)", "max((x > 0)*(y < 0), x < -0.5)*y + (x == y)"},
      {"rem(7*x, 2) + fix(3*y)", "7*x - 2*sign(x)*floor(abs(3.5*x)) + sign(y)*floor(abs(3*y))"},
      {"'sin(pi*x)'", "sin(pi*x)"},
      /* NumPy and Python */
      {"lambda x, y: np.sin(np.pi*x)*numpy.arctan2(y, math.e)", "sin(pi*x)*atan2(y, e)"},
      {"np.where((x > 0) & ~(y > 0), np.maximum(x, 0.5), y)",
       "if((x > 0)*(y <= 0), max(x, 0.5), y)"},
      {"x if x > 0 and not y > 0 else y if y > 0 or x > 9 else 7",
       "if((x > 0)*(y <= 0), x, if(y > 0, y, 7))"},
      {"numpy.select([numpy.logical_and.reduce((numpy.greater(x, 0),numpy.less(y, 0))),true], "
       "[x,y], default=numpy.nan)",
       "if((x > 0)*(y < 0), x, y)"},
      {"np.heaviside(x-0.5,0.5)", "x > 0.5"},
      {"np.select([x > 0], [y])", "if(x > 0, y, 0)"},
      {"numpy.amax((0,x,y), axis=0) + np.clip(x, -0.1, 0.1,)",
       "max(0, x, y) + min(max(x, -0.1), 0.1)"},
      {"x[0]**2**2/2 + 1/2", "x^4/2 + 0.5"},
      {"scipy.special.jv(1/2, 2 + x)", "sqrt(2/(pi*(2 + x)))*sin(2 + x)"},
      /* SymPy */
      {"piecewise((x**4, (x > 0) & ne(x, y)), (y, or(y > 0, false)), (0, true))",
       "if(x > 0, x^4, if(y > 0, y, 0))"},
      {"rational(1,3)*mod(7*x, 2) + ceiling(3*y)", "(7*x - 2*floor(3.5*x))/3 - floor(-3*y)"},
      {"heaviside(x) + heaviside(0) + heaviside(0*y, 7)", "(x > 0) + 7.5"},
      /* FEniCS, UFL and C */
      {"x[0] > 0 && !(x[1] > 0) || x[0] < -0.5 ? m_pi : x[1] > 0 ? 1.0/2 : 4/2",
       "if(max((x > 0)*(y <= 0), x < -0.5), pi, if(y > 0, 0.5, 2))"},
      {"\"std::pow(fabs(x[0]), m_sqrt2)*dolfin_pi\"", "abs(x)^sqrt(2)*pi"},
      {"ufl.conditional(and(ge(x[0], 0), le(x[1], 0)), constant(2), 3)",
       "if((x >= 0)*(y <= 0), 2, 3)"},
      /* Mathematica, FreeFEM, Julia and print */
      {"sin[pi*x]*arcsinh[y] + unitstep[0]", "sin(pi*x)*log(y + sqrt(y^2 + 1)) + 1"},
      {"square(y)*(x > 0 ? 1 : 2);", "y^2*if(x > 0, 1, 2)"},
      {"sinpi.(x) .+ cospi(y) .* ℯ", "sin(pi*x) + cos(pi*y)*e"},
      {"-x² + 2^y² + π*(2 + x)⁻¹⁰ + (x ≤ y)", "-(x^2) + 2^(y^2) + pi/(2 + x)^10 + (x <= y)"},
      /* The functions, by their definitions */
      {"sec(x) + 2*csc(x) + 3*cot(x)", "1/cos(x) + 2/sin(x) + 3/tan(x)"},
      {"sech(x) + 2*csch(x) + 3*coth(x)", "1/cosh(x) + 2/sinh(x) + 3/tanh(x)"},
      {"asec(1/x) + 2*acsc(1/x) + 3*acot(x)", "acos(x) + 2*asin(x) + 3*atan(1/x)"},
      {"acosh(cosh(x)) + 2*atanh(tanh(y))", "abs(x) + 2*y"},
      {"asech(1/cosh(x)) + 2*acsch(1/sinh(x)) + 4*acoth(1/tanh(y))", "abs(x) + 2*x + 4*y"},
      {"erfc(x) + hypot(x, y, 2) + copysign(x, y)",
       "1 - erf(x) + sqrt(x^2 + y^2 + 4) + abs(x)*sign(y)"},
      {"log2(2 + x) + log1p(y) + expm1(x) + exp2(y)",
       "log(2 + x)/log(2) + log(1 + y) + exp(x) - 1 + 2^y"}};
  static const double points[][2] = {{0.3, 0.7}, {-0.45, 0.35}, {0.85, -0.6}, {-0.7, -0.2}};
  for (int k = 0; k < COUNT(cases); k++) {
    Graph pasted_graph, plain_graph;
    Formula pasted, plain;
    OK(parse(pool, cases[k][0], &pasted_graph, &pasted, error));
    OK(parse(pool, cases[k][1], &plain_graph, &plain, error));
    for (int i = 0; i < COUNT(points); i++) {
      const double x = points[i][0], y = points[i][1];
      CLOSE(at(&pasted_graph, pasted, x, y), at(&plain_graph, plain, x, y), 1e-13);
    }
  }
}

TEST(a_piecewise_formula_has_no_value_outside_its_cases) {
  Graph g;
  Formula f;
  OK(parse(pool, "piecewise((y, x > 0))", &g, &f, error));
  CLOSE(at(&g, f, 1, 2), 2, 0);
  CU_ASSERT(isnan(at(&g, f, -1, 2)));
}

TEST(what_languages_read_differently_is_refused_with_our_spelling) {
  static const char *const cases[][2] = {
      {"x.^2.^3", "text:1:2: MATLAB reads a^b^c as (a^b)^c"},
      {"2^-x^2;", "MATLAB reads a^b^c"},
      {"pow(x[0], 2/3)", "text:1:12: this formula looks like C"},
      {"(1 + 2)/2*m_pi", "write 1.0/2"},
      {"(x > 0) & (y > 0) == 0", "write && or ||"},
      {"x | y", "write && or ||"},
      {"!x > 0", "write !(x > 0)"},
      {"not(x > 0)*y", "write !(x > 0)"},
      {"x % 2", "write mod(a, b), or start a comment with #"},
      {"x // 2", "write floor(a/b)"},
      {"remainder(x, 2)", "fmod(a, b)"},
      {"log(x, 2)", "log(a)/log(base)"},
      {"arctan[x, y]", "write atan2(y, x)"},
      {"sinc(x)", "sin(a)/a"},
      {"round(x)", "floor(a + 0.5)"},
      {"heaviside(x - 0,5)", "a decimal comma"},
      {"@(y, x) x", "only be x, y and z, in that order"},
      {"x[3]", "x[0], x[1] and x[2]"},
      {"cos(p[0])", "unknown name 'p': for the coordinates of a point, write x, y and z, or x[0]"},
      {"p(:,1)", "or x[0]"},
      {"pts[..., 1]", "or x[0]"},
      {"p(0)", "or x[0]"},
      {"location.y", "or x[0]"},
      {"gamma(2)", "no gamma function"},
      {"x(:,1)", "write the coordinates as x, y and z"},
      {"π*π*2π", "text:1:6: expected an operator"},
      {"2 x", "write a product with '*'"},
      {"sin²(x)", "sin(x)^2"},
      {"√x", "write sqrt(a)"},
      {"sin(ð*x)", "save it as UTF-8"},
      {"|x|", "write abs(a)"},
      {"\\frac{x}{2}", "LaTeX is not read"},
      {"1.0d-3", "write an exponent with e"},
      {"self.k", "leave out 'self.'"},
      {"piecewise(x < 0, 1, 2)", "each case is a pair"},
      {"select([x > 0], [1, 2])", "one value for each condition"},
      {"amax((x, y), axis=1)", "expected axis=0"},
      {"besselj(x, 1)", "the order, a constant from -40 to 40"},
      {"besselj(41, x)", "the order, a constant from -40 to 40"},
      {"x; y", "text after the closing ';'"}};
  for (int k = 0; k < COUNT(cases); k++) {
    Graph g;
    Formula f;
    REFUSED(parse(pool, cases[k][0], &g, &f, error), NVFEM_BAD_INPUT, cases[k][1]);
  }
}
