/* Problems of probability and control, with f and g stated. Each value comes from a closed form,
 * which for some has an integral or the root of a scalar equation. */
#include "harness.h"

#include "solved.h"

#define LINE(box) "dim = 1\nbox = " box "\n"
#define DISC "mesh = catalogue:disc\nshape = x^2 + y^2 - 1\n"
#define ANNULUS "mesh = catalogue:annulus\nshape = (x^2 + y^2 - 1)*(x^2 + y^2 - 1/4)\n"
#define STOCK "let generator = 0.03125*x^2*uxx + 0.01*x*ux - 0.05*u\n"

static const struct {
  const char *name, *problem;
  double x, value;
} APPLICATIONS[] = {
    {"the exit time of an Ornstein-Uhlenbeck process", LINE("-2 2") "b1 = -x\nf = -1", 0,
     4.5016024},
    {"the exit time of a geometric Brownian motion",
     LINE("50 200") "a11 = 0.02*x^2\nb1 = 0.05*x\nf = -1", 100, 11.034724},
    {"the fixation of an allele", LINE("0 1") "a11 = x*(1 - x)/2\nb1 = 2*x*(1 - x)\ng = x", 0.25,
     0.64391426},
    {"the passage time of a square-root process",
     LINE("0 1") "a11 = x\nb1 = 2 - x\nf = -1\nnatural = nx < 0", 0, 0.59962032},
    {"the overflow time of a queue", LINE("0 2") "a11 = 0.5\nb1 = -1\nf = -1\nnatural = nx < 0", 0,
     24.799075},
    {"an annulus that reflects outside", ANNULUS "f = -1\nnatural = group(outer)", 0.75,
     0.12460755},
    {"oblique reflection with killing",
     DISC "f = -1\nnatural = true\nbeta1 = nx - 2*ny\nbeta2 = ny + 2*nx\nrobin = 1", 0, 0.75},
    {"a perpetual call",
     LINE("0 600") STOCK "g = max(x - 100, 0)\noperator = max(generator, g - u)", 100, 33.084334},
    {"a capped call",
     LINE("0 300") STOCK "g = clamp(x - 100, 0, 30)\noperator = max(generator, g - u)", 100,
     19.459715},
    {"a one-touch option",
     LINE("0 200") STOCK "g = x > 1\noperator = min(-generator, u - (x >= 120))", 100, 0.74022893},
    {"a Russian option",
     LINE("1 4") "operator = max(0.045*x^2*uxx - 0.05*x*ux - 0.05*u, x - u)\ng = x\nnatural = nx < "
                 "0",
     1, 1.3703972},
    {"a sequential test", LINE("0 1") "operator = min(x^2*(1 - x)^2*uxx + 0.1, min(x, 1 - x) - u)",
     0.5, 0.27059342},
    {"discounted stopping in the plane",
     "box = -4 4\ng = x^2 + y^2\noperator = max(laplace - u, g - u)", 0, 1.902566},
    {"the longest stay with a bounded drift", LINE("-1 1") "operator = uxx/2 + abs(ux)\nf = -1", 0,
     2.194528},
    {"the fastest exit from a disc", DISC "operator = laplace/2 - hypot(ux, uy)\nf = -1", 0,
     0.34036832},
    {"risk-sensitive control", DISC "f = ux^2 + uy^2 - 4", 0, 0.82399354},
    {"Merton's portfolio",
     LINE("1 4") "control p = 0 5\nf = -sqrt(x)\ng = sqrt(x)/0.07\n"
                 "operator = sup(0.02*p^2*x^2*uxx + (0.02 + 0.04*p)*x*ux) - 0.1*u",
     2, 20.203051}};

TEST(adapt_reaches_the_known_value_with_no_warning) {
  for (int k = 0; k < COUNT(APPLICATIONS); k++) {
    SCOPED Pool work = {0};
    const Index max_dofs = strstr(APPLICATIONS[k].problem, "dim = 1") ? 150 : 1500;
    Result *r;
    OK(adapted(&work, APPLICATIONS[k].problem,
               (nvfem_options){.degree = 2, .norm = "h1", .max_dofs = max_dofs}, &r, error));
    const double value = nvfem_result_probe(r, (double[]){APPLICATIONS[k].x, 0});
    if (r->warnings.count > 0 || !(fabs(value / APPLICATIONS[k].value - 1) <= 1e-3)) {
      printf("\n%s: %.8g, with %d warnings\n", APPLICATIONS[k].name, value, r->warnings.count);
      CU_FAIL("a wrong value or a false alarm");
    }
  }
}
