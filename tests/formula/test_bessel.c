/* GSL's default error handler is in place here, so a call that reached it would abort the tests. */
#include "harness.h"

#include "formula/bessel.h"
#include <float.h>
#include <math.h>

TEST(values_match_those_of_mpmath) {
  static const struct {
    double order, x, value;
  } cases[] = {{0, 0, 1.0},
               {0, 1, 0.7651976865579666},
               {1, -2.5, -0.497094102464274},
               {-3, 12, -0.1951369395310927},
               {40, 3, 1.282792651080675e-41},
               {40, 55, 0.118878076850388},
               {2, 5000, 0.006645337289162889},
               {2.0 / 3, 0.25, 0.2743443899886516},
               {2.0 / 3, 9, 0.1664706801299443},
               {-4.0 / 3, 0.5, -1.842538040325315},
               {-4.0 / 3, 20, -0.142813345083888},
               {-30.5, 10, 17430603448.43935}};
  for (int k = 0; k < COUNT(cases); k++)
    CLOSE(bessel_j(cases[k].order, cases[k].x), cases[k].value, 1e-12 * fabs(cases[k].value));
}

/* GSL's recurrence for the order 3/2 divides by J_1/2 or J_-1/2, which vanish at these points. */
TEST(half_orders_match_their_closed_form_at_multiples_of_half_pi) {
  for (int k = 1; k < 700; k++) {
    const double x = k * M_PI_2;
    const double size = sqrt(2 / (M_PI * x));
    CLOSE(bessel_j(1.5, x), size * (sin(x) / x - cos(x)), 1e-12);
    CLOSE(bessel_j(-1.5, x), -size * (cos(x) / x + sin(x)), 1e-12);
  }
}

TEST(every_size_of_argument_gives_a_bounded_value) {
  int faults = 0;
#pragma omp parallel for reduction(+ : faults) num_threads(2)
  for (int thirds = -150; thirds <= 150; thirds++) {
    const double order = thirds / 3.0;
    for (int exponent = -1074; exponent <= 1023; exponent++) {
      const double value = bessel_j(order, ldexp(1.3, exponent));
      if (isnan(value) || (order >= 0 && fabs(value) > 1))
        faults++;
    }
  }
  CU_ASSERT_EQUAL(faults, 0);
}

TEST(arguments_outside_the_domain_give_nan) {
  CU_ASSERT(isnan(bessel_j(1, NAN)));
  CU_ASSERT(isnan(bessel_j(NAN, 1)));
  CU_ASSERT(isnan(bessel_j(0.5, -1)));
  CU_ASSERT(isnan(bessel_j(DBL_MAX, 1)));
  CU_ASSERT(isnan(bessel_j(-INFINITY, 1)));
  CLOSE(bessel_j(2, -INFINITY), 0, 0);
}
