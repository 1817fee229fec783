#include "fem/broken.h"
#include "harness.h"
#include "random.h"
#include "solved.h"
#include "study/mark.h"
#include <math.h>
#include <omp.h>

static const char POINT[] = "examples/point-singularity.nvf";

static const nvfem_level *finest(const Result *r) {
  return &r->level[r->levels - 1];
}

/* U = |x - 1/2| on the unit box has a jump of 2 on the plane x = 1/2, and none elsewhere. */
TEST(a_kink_has_its_jump_in_any_dimension_and_degree) {
  const Box unit = {.high = {1, 1, 1}};
  for (int dim = 1; dim <= 3; dim++)
    for (int p = 1; p <= MAX_DEGREE; p++) {
      Mesh *mesh;
      Space space;
      double *u, *squares, sum = 0;
      OK(mesh_box(pool, dim, unit, 2, &mesh, error));
      OK(space_create(pool, mesh, p, &space, error));
      OK(NEW(pool, u, space.dofs));
      OK(NEW(pool, squares, mesh->cells));
      for (Index i = 0; i < space.dofs; i++)
        u[i] = 7 + fabs(space.lattice.x[i * dim] - 0.5);
      OK(broken_add_jumps(&space, u, 1, squares, error));
      for (Index c = 0; c < mesh->cells; c++)
        sum += squares[c];
      CLOSE(sum, 4 / (dim == 3 ? sqrt(0.5) : 0.5), 1e-10);
    }
}

/* With A = 3 I, gamma A is the identity, so the residual is the error of the Laplacian. In 1-D that
 * is the whole Hessian. */
TEST(in_one_dimension_the_estimate_is_the_broken_h2_error) {
  for (int p = 2; p <= MAX_DEGREE; p++) {
    Result *r;
    const nvfem_options o = {.degree = p, .n = 3, .levels = 4, .quadrature = 2 * p + 4};
    OK(adapted(pool, "dim = 1\na11 = 3 + x\nexact = exp(3*x)", o, &r, error));
    CLOSE(finest(r)->estimate / finest(r)->h2_error, 1, 1e-8);
  }
}

TEST(the_estimate_scales_with_u_and_not_with_the_equation) {
  static const char *const TEXT[] = {
      "a11 = 2 + x\na22 = 1\nb1 = 1\nc = -1\nf = 1 + x",
      "a11 = -1e9*(2 + x)\na22 = -1e9\nb1 = -1e9\nc = 1e9\nf = -1e9*(1 + x)",
      "a11 = 2 + x\na22 = 1\nb1 = 1\nc = -1\nf = 1e-200*(1 + x)"};
  for (int p = 1; p <= 2; p++) {
    Result *r[3];
    for (int k = 0; k < 3; k++)
      OK(solved(pool, TEXT[k], (nvfem_options){.degree = p, .n = 6, .estimate = true}, &r[k],
                error));
    CLOSE(r[1]->level->estimate / r[0]->level->estimate, 1, 1e-6);
    CLOSE(1e200 * r[2]->level->estimate / r[0]->level->estimate, 1, 1e-6);
    double sum = 0;
    for (Index c = 0; c < r[0]->level->cells; c++)
      sum += pow(nvfem_result_estimate(r[0], c), 2);
    CLOSE(sqrt(sum) / r[0]->level->estimate, 1, 1e-12);
    CU_ASSERT(isnan(nvfem_result_estimate(r[0], r[0]->level->cells)));
  }
}

TEST(marking_takes_the_fewest_cells_and_equal_ones_together) {
  gsl_rng *random;
  Result *r;
  OK(random_create(pool, 0, &random, error));
  OK(solved(pool, "test1", (nvfem_options){.n = 8, .estimate = true}, &r, error));
  const Solution *s = &r->solution;
  const Index cells = s->space.mesh->cells;
  for (int trial = 0; trial < 20; trial++) {
    const double theta = uniform(random, 0.05, 0.95);
    double total = 0, taken = 0, least = INFINITY, at_least = 0;
    Marking m;
    for (Index c = 0; c < cells; c++) {
      r->indicator[c] = (double)(1 + gsl_rng_uniform_int(random, 12));
      total += pow(r->indicator[c], 2);
    }
    OK(mark_cells(pool, &s->space, s->u, H1, r->indicator, theta, &m, error));
    for (Index k = 0; k < m.count; k++) {
      taken += pow(r->indicator[m.cell[k]], 2);
      least = fmin(least, r->indicator[m.cell[k]]);
    }
    Index above = 0;
    for (Index c = 0; c < cells; c++) {
      above += r->indicator[c] >= least;
      at_least += r->indicator[c] == least ? least * least : 0;
    }
    CLOSE(m.count, above, 0);
    CU_ASSERT(taken >= theta * total && taken - at_least < theta * total);
  }
}

TEST(a_point_singularity_gets_the_optimal_order) {
  for (int p = 1; p <= 3; p++) {
    Result *r;
    OK(adapted(pool, POINT, (nvfem_options){.degree = p, .n = 4, .max_dofs = 10000}, &r, error));
    CU_ASSERT(result_fitted_order(r, p == 1 ? H1_ERROR : H2_ERROR) > MAX(p - 1, 1) - 0.15);
    CU_ASSERT(finest(r)->dofs <= 10000 && finest(r)->dofs >= 9000);
    CLOSE(r->warnings.count, 0, 0);
    if (p > 1)
      CLOSE(finest(r)->estimate / finest(r)->h2_error, 0.9, 0.1);
  }
}

TEST(no_mesh_exceeds_the_limit_on_the_unknowns) {
  static const char *const PROBLEM[] = {"line", "test1", "cube"};
  for (int dim = 1; dim <= 3; dim++)
    for (int p = 1; p <= MAX_DEGREE; p++) {
      const Index limit = dim == 1 ? 60 : 1200;
      Result *r;
      OK(adapted(pool, PROBLEM[dim - 1], (nvfem_options){.degree = p, .max_dofs = limit}, &r,
                 error));
      CU_ASSERT(finest(r)->dofs <= limit && finest(r)->dofs > limit / 2);
    }
}

TEST(it_stops_at_the_target_and_warns_if_it_misses_it) {
  Result *r;
  OK(adapted(pool, POINT, (nvfem_options){.degree = 2, .n = 4, .target = 0.3}, &r, error));
  CU_ASSERT(finest(r)->estimate <= 0.3 && finest(r)[-1].estimate > 0.3);
  CU_ASSERT_PTR_NULL(warning_of(r, "stopped"));
  OK(adapted(pool, POINT, (nvfem_options){.target = 1e-9, .max_dofs = 500}, &r, error));
  CU_ASSERT(warning_of(r, "stopped") && strstr(warning_of(r, "stopped"), "limit of 500 unknowns"));
  OK(adapted(pool, POINT, (nvfem_options){.n = 4, .levels = 3}, &r, error));
  CU_ASSERT(r->levels == 3 && r->warnings.count == 0);
}

TEST(it_stops_where_only_rounding_is_left) {
  static const char *const EXACT[] = {"exact = 0", "a22 = 2 + x\nexact = 1 + x*y - y^2",
                                      "dim = 3\nexact = 1e6 + x*z", "dim = 1\nexact = x^2"};
  Result *r;
  for (int k = 0; k < COUNT(EXACT); k++)
    for (int p = 2; p <= 3; p++) {
      OK(adapted(pool, EXACT[k], (nvfem_options){.degree = p, .n = 3}, &r, error));
      CU_ASSERT(r->levels == 1 && (k == 0 || warning_of(r, "stopped")));
    }
  /* This u is not in H2, so all refinement goes to one point. */
  OK(adapted(pool, "dim = 1\nbox = 1 2\nexact = (x - 1)^1.2", (nvfem_options){.degree = 2}, &r,
             error));
  CU_ASSERT(r->levels < 50 && warning_of(r, "stopped"));
}

TEST(every_method_and_kind_of_problem_adapts) {
  static const struct {
    const char *problem;
    nvfem_options options;
  } RUN[] = {{POINT, {.method = "nvfem-lumped"}},
             {POINT, {.method = "fem", .degree = 2}},
             {POINT, {.method = "c0ip", .degree = 2}},
             {POINT, {.method = "smears-suli", .degree = 2}},
             {POINT, {.solver = "lu", .degree = 2}},
             {"test4", {.degree = 2}},
             {"test4", {.iteration = "newton"}},
             {"monge-ampere", {.degree = 2}},
             {"pucci", {.degree = 2}}};
  for (int k = 0; k < COUNT(RUN); k++) {
    nvfem_options o = RUN[k].options;
    Result *r;
    o.n = 4;
    o.max_dofs = 1500;
    OK(adapted(pool, RUN[k].problem, o, &r, error));
    /* The best order is 1, and meshes as coarse as the first ones may gain more. */
    CU_ASSERT(result_fitted_order(r, r->norm == H1 ? H1_ERROR : H2_ERROR) > 0.85);
    CU_ASSERT(result_fitted_order(r, ESTIMATE) > 0.85);
  }
}

TEST(the_results_are_the_same_with_any_number_of_threads) {
  const int threads = omp_get_max_threads();
  Result *r[2];
  for (int k = 0; k < 2; k++) {
    omp_set_num_threads(1 + 2 * k);
    const Status status =
        adapted(pool, POINT, (nvfem_options){.degree = 2, .max_dofs = 15000}, &r[k], error);
    omp_set_num_threads(threads);
    OK(status);
  }
  CU_ASSERT_FATAL(finest(r[0])->dofs == finest(r[1])->dofs);
  CLOSE(finest(r[0])->estimate, finest(r[1])->estimate, 0);
  Index differences = 0;
  for (Index i = 0; i < finest(r[0])->dofs; i++)
    differences += r[0]->solution.u[i] != r[1]->solution.u[i];
  CLOSE(differences, 0, 0);
}

TEST(bad_options_are_refused) {
  Result *r;
  REFUSED(adapted(pool, POINT, (nvfem_options){.theta = 1.5}, &r, error), NVFEM_BAD_INPUT, "theta");
  REFUSED(adapted(pool, POINT, (nvfem_options){.target = NAN}, &r, error), NVFEM_BAD_INPUT,
          "target");
  REFUSED(adapted(pool, POINT, (nvfem_options){.max_dofs = -1}, &r, error), NVFEM_BAD_INPUT,
          "max_dofs");
  REFUSED(adapted(pool, POINT, (nvfem_options){.max_dofs = INDEX_MAX}, &r, error), NVFEM_BAD_INPUT,
          "too large");
  REFUSED(adapted(pool, POINT, (nvfem_options){.n = 16, .max_dofs = 100}, &r, error),
          NVFEM_BAD_INPUT, "the first mesh has 289");
  REFUSED(adapted(pool, POINT, (nvfem_options){.norm = "l2"}, &r, error), NVFEM_BAD_INPUT, "h1");
  REFUSED(adapted(pool, POINT, (nvfem_options){.norm = "h2"}, &r, error), NVFEM_NOT_APPLICABLE,
          "P1");
  REFUSED(solved(pool, POINT, (nvfem_options){.max_dofs = 100}, &r, error), NVFEM_BAD_INPUT,
          "nvfem_adapt");
}

TEST(studies_that_do_not_converge_say_so) {
  static const struct {
    const char *problem;
    bool is_too_rough;
  } P1[] = {{"monge-ampere", true},
            {"bellman", true},
            {"pucci", true},
            {"obstacle", false},
            {"operator = (2 + x)*uxx + uyy + ux^2\nf = 1", false}};
  Result *r;
  for (int k = 0; k < COUNT(P1); k++) {
    OK(adapted(pool, P1[k].problem, (nvfem_options){.degree = 1, .n = 4, .levels = 1}, &r, error));
    CU_ASSERT((warning_of(r, "degree") != NULL) == P1[k].is_too_rough);
  }
  OK(adapted(pool, "monge-ampere", (nvfem_options){.n = 4, .levels = 1}, &r, error));
  CU_ASSERT(r->degree == 2 && r->warnings.count == 0);
  OK(adapted(pool, "exact = (x^2 + y^2)^0.4", (nvfem_options){.degree = 2, .n = 2, .levels = 8}, &r,
             error));
  CU_ASSERT(warning_of(r, "stalled") && strstr(warning_of(r, "stalled"), "--norm h1"));
  OK(adapted(pool, "tests/cases/linear/layer.nvf", (nvfem_options){.levels = 1}, &r, error));
  CU_ASSERT_PTR_NOT_NULL(warning_of(r, "stretched"));
}

/* The solution has the singularity r^(3/2) where the kind of condition changes. */
TEST(natural_conditions_are_estimated_too) {
  static const char *const TEXT[] = {
      "natural = y < -1 + 1e-9 and x > 0\nlet r = hypot(x, y + 1)\n"
      "exact = r^1.5*cos(1.5*atan2(y + 1, x))\nf = 0",
      "a22 = 2 + x\nnatural = 1\nbeta1 = nx - ny/2\nbeta2 = ny + nx/2\nrobin = 2\n"
      "exact = (x^2 + y^2)^0.75",
      "natural = 1\nexact = (x^2 + y^2)^0.75"};
  Result *r;
  for (int k = 0; k < COUNT(TEXT); k++) {
    OK(adapted(pool, TEXT[k], (nvfem_options){.degree = 2, .n = 4, .max_dofs = 3000}, &r, error));
    CU_ASSERT(result_fitted_order(r, H2_ERROR) > 0.85);
    CLOSE(finest(r)->estimate / finest(r)->h2_error, 1, 0.25);
  }
  /* With one cell and u'' = 2, U is x, and misses the flux of 2 by 1. Its Hessian H[U] is 0. */
  OK(solved(pool, "dim = 1\nbox = 0 1\nnatural = x > 0.5\nexact = x^2",
            (nvfem_options){.n = 1, .estimate = true}, &r, error));
  CLOSE(r->level->estimate, sqrt(4 + 1), 1e-9);
}

/* This g vanishes at every node of the first mesh. The solution is a harmonic function. */
TEST(boundary_values_between_the_nodes_are_estimated_too) {
  Result *r;
  OK(adapted(pool, "box = 0 1\nexact = sin(2*pi*x)*exp(-2*pi*y)\nf = 0",
             (nvfem_options){.n = 2, .target = 0.5}, &r, error));
  CU_ASSERT(r->level[0].h1_error > 1 && finest(r)->h1_error < 0.5);
  /* A test for equality holds on all of a side, and not only at its nodes. */
  const char *step = "dim = 3\nbox = 0.1 0.7\nnatural = abs(nx) < 0.5\ng = if(x == 0.7, 1, 0)";
  OK(solved(pool, step, (nvfem_options){.n = 3, .estimate = true}, &r, error));
  CLOSE(r->level->estimate, 0, 1e-6);
  /* On a curved side it holds only at the nodes. */
  const char *rim = "mesh = catalogue:disc\nshape = x^2 + y^2 - 1\ng = if(shape > -1e-9, 1, 0)";
  OK(solved(pool, rim, (nvfem_options){.estimate = true}, &r, error));
  CLOSE(r->level->estimate, 0, 1e-6);
}

/* The smallest cells are under 1e-6 across. Two solvers agree, so no warning about rounding is due.
 */
TEST(the_solver_is_accurate_on_a_strongly_graded_mesh) {
  static const char TEXT[] = "a11 = 2 + x\nexact = (x^2 + y^2)^0.55";
  const nvfem_options o = {.degree = 2, .n = 2, .levels = 40, .theta = 0.01};
  nvfem_options direct = o;
  Result *r, *lu;
  direct.solver = "lu";
  OK(adapted(pool, TEXT, o, &r, error));
  OK(adapted(pool, TEXT, direct, &lu, error));
  CLOSE(finest(r)->dofs, finest(lu)->dofs, 0);
  CLOSE(finest(r)->h2_error / finest(lu)->h2_error, 1, 1e-3);
  CLOSE(finest(r)->l2_error / finest(lu)->l2_error, 1, 1e-3);
  CU_ASSERT_PTR_NULL(warning_of(r, "rounding"));
  double least = INFINITY;
  for (Index c = 0; c < finest(r)->cells; c++)
    least = fmin(least, mesh_diameter(r->solution.space.mesh, c, WHOLE_CELL));
  CU_ASSERT(least < 1e-6);
}

TEST(an_obstacle_takes_few_steps_on_a_graded_mesh) {
  Result *r;
  OK(adapted(pool, "obstacle", (nvfem_options){.max_dofs = 5000}, &r, error));
  CU_ASSERT(finest(r)->steps <= 7 && finest(r)->iterations <= 100);
}
