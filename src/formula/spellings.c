#include "formula/spellings.h"

#include "base/text.h"
#include <string.h>

/* `words` is a list with single spaces between its entries. */
typedef struct {
  const char *text;
  const char *words;
} Entry;

/* Our spelling, and those that mean the same wherever they are used. */
static const Entry ALIASES[] = {
    {"+", ".+"},
    {"-", ".-"},
    {"*", ".* ∗"},
    {"/", "./ ∕"},
    {"^", "** .^"},
    {"<", ".<"},
    {">", ".>"},
    {"<=", ".<= ≤"},
    {">=", ".>= ≥"},
    {"==", ".=="},
    {"!=", "~= .!= ≠"},
    {"&&", "and"},
    {"||", "or"},
    {"&", ".&"},
    {"|", ".|"},
    {"!", "~ .!"},
    {"pi", "π m_pi dolfin_pi"},
    {"e", "ℯ m_e"},
    {"abs", "fabs absolute"},
    {"sign", "sgn signum"},
    {"ceil", "ceiling"},
    {"trunc", "fix"},
    {"fmod", "rem"},
    {"min", "fmin minimum min_value"},
    {"max", "fmax maximum max_value"},
    {"clamp", "clip"},
    {"if", "where ifelse conditional"},
    {"heaviside", "heavisidetheta"},
    {"pow", "power"},
    {"square", "abs2"},
    {"cbrt", "cuberoot"},
    {"log", "ln"},
    {"asin", "arcsin"},
    {"acos", "arccos"},
    {"atan", "arctan"},
    {"atan2", "arctan2 atan_2"},
    {"csc", "cosec"},
    {"asec", "arcsec"},
    {"acsc", "arccsc"},
    {"acot", "arccot"},
    {"asinh", "arcsinh arsinh"},
    {"acosh", "arccosh arcosh"},
    {"atanh", "arctanh artanh"},
    {"asech", "arcsech"},
    {"acsch", "arccsch"},
    {"acoth", "arccoth"},
    {"besselj", "bessel_j cyl_bessel_j jv jn"},
    {"j0", "besselj0"},
    {"j1", "besselj1"},
    {"laplace", "laplacian"},
    {"lt", "less"},
    {"le", "less_equal"},
    {"gt", "greater"},
    {"ge", "greater_equal"},
    {"eq", "equal"},
    {"ne", "not_equal"},
    {"constant", "float double integer boole"},
};

/* The advice, and the spellings that get it. Most of them mean different things in different
 * languages. */
static const Entry ADVICE[] = {
    {"it is a remainder in Python and a comment in MATLAB; write mod(a, b), or start a comment "
     "with #",
     "%"},
    {"it is a division in Python and Julia and a comment in C; write floor(a/b) or a/b, or start "
     "a comment with #",
     "//"},
    {"start a comment with #", "/*"},
    {"write a/b, or floor(a/b) for a whole quotient", "÷"},
    {"write sqrt(a)", "√"},
    {"write abs(a) for an absolute value", "|"},
    {"write == to compare, and give each statement a line of its own", "="},
    {"it continues a formula only at the end of a line, with the rest on the next", "..."},
    {"LaTeX is not read; write (a)/(b) for \\frac{a}{b}, x^(a) for x^{a}, and sin(pi*x)", "\\ $"},
    {"group with round brackets, and write cases as if(condition, a, b)", "{ ["},
    {"write only the formula, as in sin(pi*x)", "expression inline lambda @ ->"},
    {"write log(a) for the natural logarithm, or log(a)/log(base); languages differ in which "
     "argument is the base",
     "log"},
    {"write atan2(y, x) for the angle of a point; languages differ in the order of x and y",
     "atan angle arg"},
    {"write if(a == 0, 1, sin(a)/a), with pi*a for a if it comes from MATLAB, NumPy or Julia",
     "sinc"},
    {"languages round halves differently; write floor(a + 0.5)", "round rint nint"},
    {"write mod(a, b) for the sign of b, or fmod(a, b) for the sign of a", "remainder modulo"},
    {"write a^2 or sqrt(a)", "sqr"},
    {"write a^(1/n), or cbrt(a) for a cube root", "root nthroot surd real_root"},
    {"angles are in radians; write sin(pi*a/180) for degrees", "sind cosd tand deg2rad radians"},
    {"write (a >= 0), or heaviside(a), which is 1/2 at 0", "step"},
    {"write abs(a - b) < 1e-12", "near isclose isapprox"},
    {"write a != b for two conditions", "xor logical_xor"},
    {"write hypot(x, y), or the sum in full", "norm dot inner sum"},
    {"write min(a, b, ...) or max(a, b, ...)", "reduce functools.reduce"},
    {"write a constant as a plain number", "ones zeros full ones_like zeros_like full_like"},
    {"write the derivatives of u as ux, uy, uxx, uxy and so on; f follows from exact by itself",
     "diff derivative dx dy dz grad div u_x u_y u_z u_xx u_xy u_yy u_zz"},
    {"a formula must be a function; state exact, and f follows without the delta",
     "diracdelta dirac"},
    {"formulas are real; write out the real part with cos and sin", "i re im real imag conj"},
    {"the only Bessel function is besselj(order, a)",
     "bessely besseli besselk bessel_y bessel_i bessel_k yv iv kv"},
    {"there is no gamma function; write its value, or define a constant with 'let'",
     "gamma tgamma factorial"},
    {"a formula needs a finite value everywhere", "nan none oo zoo infinity"},
    {"define it, as in 'let r = hypot(x, y)'", "r"},
    {"define it, as in 'let theta = atan2(y, x)'", "theta"},
    {"the coordinates are x, y and z", "x0 x1 x2 x3 x_0 x_1 x_2 x_3"},
};

static const char *const MODULES[] = {
    "np.",  "numpy.",     "math.",   "scipy.", "special.", "constants.", "sp.",
    "sym.", "sympy.",     "mpmath.", "ufl.",   "dolfin.",  "df.",        "fenics.",
    "fe.",  "firedrake.", "fd.",     "jnp.",   "torch.",   "std::",      "numbers::"};

/* Returns the word after the first one of a list, or the list's final zero. */
static const char *next_word(const char *words) {
  words += strcspn(words, " ");
  return words + strspn(words, " ");
}

static const char *look_up(const Entry *table, int count, const char *word) {
  const size_t length = strlen(word);
  for (int k = 0; k < count; k++)
    for (const char *known = table[k].words; *known; known = next_word(known))
      if (strncmp(known, word, length) == 0 && strcspn(known, " ") == length)
        return table[k].text;
  return NULL;
}

/* The length of the longest word of the table that `text` starts with, or 0. */
static int longest_match(const Entry *table, int count, const char *text) {
  size_t longest = 0;
  for (int k = 0; k < count; k++)
    for (const char *known = table[k].words; *known; known = next_word(known)) {
      const size_t length = strcspn(known, " ");
      if (strncmp(known, text, length) == 0)
        longest = MAX(longest, length);
    }
  return (int)longest;
}

const char *spelling_alias(const char *word) {
  return look_up(ALIASES, COUNT(ALIASES), word);
}

const char *spelling_advice(const char *word) {
  return look_up(ADVICE, COUNT(ADVICE), word);
}

const char *spelling_module(const char *text) {
  for (int k = 0; k < COUNT(MODULES); k++)
    if (text_starts_with(text, MODULES[k]))
      return MODULES[k];
  return NULL;
}

int spelling_symbol_length(const char *text) {
  const int alias = longest_match(ALIASES, COUNT(ALIASES), text);
  const int advised = longest_match(ADVICE, COUNT(ADVICE), text);
  return MAX(alias, advised);
}
