/* GSL reports a domain error or an underflow through a global handler, which aborts by default and
 * belongs to the host program. So small arguments go to a power series, and GSL is called only for
 * 0 <= order <= 50 and a finite x > 3 with x^2 >= 10 order, where J is far from underflow.
 */
#include "formula/bessel.h"

#include <gsl/gsl_sf_bessel.h>
#include <math.h>
#include <stdbool.h>

/* J_v(x) = (x/2)^v / Gamma(v + 1) times the sum of (-x^2/4)^k / (k! (v + 1) ... (v + k)). For
 * x^2 < 10 (|v| + 1), the terms are negligible 30 places after v + k has become positive. */
static double power_series(double order, double x) {
  const int terms = 30 + (order < 0 ? (int)-order : 0);
  double term = 1;
  double sum = 1;
  for (int k = 1; k <= terms; k++) {
    term *= -x * x / (4 * k * (order + k));
    sum += term;
  }
  return pow(x / 2, order) / tgamma(order + 1) * sum;
}

/* A negative order is reached from positive ones by J_(v-1) = (2 v / x) J_v - J_(v+1). GSL's own
 * way, through Y_v, gives the wrong sign at some points, such as J_-1.5(12.5 pi). */
static double fractional_order(double order, double x) {
  if (order > 0)
    return gsl_sf_bessel_Jnu(order, x);
  const int steps = (int)ceil(-order);
  double above = gsl_sf_bessel_Jnu(order + steps + 1, x);
  double value = gsl_sf_bessel_Jnu(order + steps, x);
  for (int k = steps; k > 0; k--) {
    const double below = 2 * (order + k) / x * value - above;
    above = value;
    value = below;
  }
  return value;
}

double bessel_j(double order, double x) {
  if (isnan(x) || isnan(order) || fabs(order) > MAX_BESSEL_ORDER + 10)
    return NAN;
  const bool is_whole = order == floor(order);
  if (is_whole && (order < 0 || x < 0)) {
    /* J_-n(x) = J_n(-x) = (-1)^n J_n(x). */
    const bool changes_sign = (int)order % 2 != 0 && (order < 0) != (x < 0);
    const double value = bessel_j(fabs(order), fabs(x));
    return changes_sign ? -value : value;
  }
  if (x < 0)
    return NAN;
  if (x * x < 10 * (fabs(order) + 1))
    return power_series(order, x);
  if (isinf(x))
    return 0;
  if (is_whole)
    return gsl_sf_bessel_Jn((int)order, x);
  /* GSL divides 0 by 0 if x is exactly a zero of the function that it normalises with. The next
   * floating-point number is then as good an argument. */
  const double value = fractional_order(order, x);
  return isfinite(value) ? value : fractional_order(order, nextafter(x, INFINITY));
}
