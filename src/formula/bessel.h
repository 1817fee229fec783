/* The Bessel function of the first kind. */
#pragma once

/* The largest |order| in a formula. Each derivative raises the order by one. */
enum { MAX_BESSEL_ORDER = 40 };

/* Returns J_order(x). The result is NaN if it is not real (a fractional order and x < 0), or if
 * |order| exceeds MAX_BESSEL_ORDER by more than 10. No argument reaches GSL's error handler, and
 * threads may call this at the same time. */
double bessel_j(double order, double x);
