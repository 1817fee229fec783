/* Curved cells. */
#include "harness.h"
#include "solved.h"

#include "fem/sample.h"
#include "io/gmsh.h"

#define DISC "mesh = catalogue:disc\nshape = x^2 + y^2 - 1\n"
#define BALL "mesh = catalogue:ball\nshape = x^2 + y^2 + z^2 - 1\n"
#define HEAD "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"

/* The volume of the domain is the square of the norm of u = 1. */
static Status volume_of(Pool *pool, const char *geometry, nvfem_options options, double *volume,
                        Error *error) {
  char *text;
  Result *r;
  TRY(pool_print(pool, &text, error, "g = 1\n%s", geometry));
  TRY(solved(pool, text, options, &r, error));
  *volume = pow(r->level[0].u_norm, 2);
  return NVFEM_OK;
}

/* A linear function lies in every isoparametric space, and has no second derivatives. In
 * 3-D, the rule is exact for the divergence form only with a constant A. */
TEST(linear_functions_are_solved_exactly_by_every_method) {
  static const char *const problems[] = {
      DISC "a11 = 2 + x\na12 = y/2\nb2 = 1\nexact = 1 + x - 2*y",
      BALL "a11 = 2\na23 = 0.5\nexact = 1 + x - 2*y + z",
      "mesh = tests/io/files/curved-order3.msh\ncurved = yes\nexact = x - y + z",
      DISC "a22 = 2 + x\nexact = x - 2*y\nnatural = x > 0\nbeta1 = nx + ny/2"};
  static const char *const methods[] = {"nvfem", "fem", "c0ip"};
  for (int k = 0; k < COUNT(problems); k++)
    for (int m = 0; m < (k < 3 ? 3 : 2); m++)
      for (int p = 2; p <= MAX_DEGREE; p++) {
        Result *r;
        const nvfem_options options = {.degree = p,
                                       .refine = k == 2,
                                       .method = methods[m],
                                       .hessian_error = true,
                                       .estimate = true};
        OK(solved(pool, problems[k], options, &r, error));
        const nvfem_level *l = &r->level[0];
        CLOSE(l->max_error + l->h1_error + l->h2_error + l->hessian_error + l->estimate, 0, 1e-7);
      }
}

TEST(the_orders_are_optimal_with_zero_boundary_values) {
  static const char *const problems[] = {"annulus", "monge-ampere-disc"};
  for (int k = 0; k < COUNT(problems); k++)
    for (int p = 1; p <= 3; p++) {
      Result *r;
      OK(solved(pool, problems[k], (nvfem_options){.degree = p, .refine = 1, .levels = 2}, &r,
                error));
      CLOSE(result_eoc(r, 1, L2_ERROR), p + 1, 0.15);
      CLOSE(result_eoc(r, 1, H1_ERROR), p, 0.15);
      CU_ASSERT_EQUAL(r->warnings.count, 0);
    }
}

/* The change between levels needs the coarse solution at the true places of the fine nodes. */
TEST(the_orders_show_with_no_exact_solution_too) {
  Result *r;
  OK(solved(pool, DISC "f = exp(3*x)", (nvfem_options){.degree = 3, .levels = 3}, &r, error));
  CLOSE(result_eoc(r, 2, L2_ERROR), 4, 0.15);
}

TEST(the_solvers_agree_on_curved_cells) {
  Result *fast, *direct;
  OK(solved(pool, "ball", (nvfem_options){.degree = 2, .refine = 1}, &fast, error));
  OK(solved(pool, "ball", (nvfem_options){.degree = 2, .refine = 1, .solver = "lu"}, &direct,
            error));
  CLOSE(fast->level[0].l2_error, direct->level[0].l2_error, 1e-8);
}

/* The shape is that of a cap, whose rim must stay in the plane of its lid. */
TEST(boundary_nodes_lie_on_the_shape_or_on_a_flat_side_after_any_refinement) {
  const char *cap = scratch_file(
      "cap.msh", HEAD
      "$Nodes\n8\n1 0.6 0 0.8\n2 0.3 0.519615242270663 0.8\n3 -0.3 0.519615242270663 0.8\n4 -0.6 0 "
      "0.8\n"
      "5 -0.3 -0.519615242270663 0.8\n6 0.3 -0.519615242270663 0.8\n7 0 0 1\n8 0 0 0.8\n$EndNodes\n"
      "$Elements\n6\n1 4 0 1 2 7 8\n2 4 0 2 3 7 8\n3 4 0 3 4 7 8\n4 4 0 4 5 7 8\n5 4 0 5 6 7 8\n6 "
      "4 0 6 1 7 8\n$EndElements\n");
  for (int adaptive = 0; adaptive <= 1; adaptive++) {
    Problem *problem;
    Result *r;
    OK(problem_open(pool, "ball", NULL, 0, &problem, error));
    const Study study = {.problem = problem,
                         .options = {.degree = 3, .mesh = cap, .levels = 2 + adaptive},
                         .adaptive = adaptive};
    OK(study_run(pool, &study, &r, error));
    const Space *space = &r->solution.space;
    double worst = 0;
    for (Index i = 0; i < space->dofs; i++) {
      const double *x = space->lattice.x + 3 * i;
      if (space->fixed[i])
        worst = fmax(worst, fabs(fmin(1 - length_of(x), x[2] - 0.8)));
    }
    CLOSE(worst, 0, 1e-14);
  }
}

/* The volumes are the integrals of Gmsh's own Jacobians, by a Gauss rule of 512 points. */
TEST(a_file_gives_its_own_geometry_which_refinement_keeps) {
  const double volume[] = {0.4455611673710, 0.5220518908447, 0.5242538021636};
  for (int order = 2; order <= 4; order++) {
    char *geometry;
    double whole, refined;
    OK(pool_print(pool, &geometry, error, "curved = yes\nmesh = tests/io/files/curved-order%d.msh",
                  order));
    OK(volume_of(pool, geometry, (nvfem_options){.degree = order}, &whole, error));
    OK(volume_of(pool, geometry, (nvfem_options){.degree = 4, .refine = 1}, &refined, error));
    CLOSE(whole, volume[order - 2], 1e-12);
    CLOSE(refined, whole, 1e-13);
  }
  Mesh *mesh; /* any node out of Gmsh's order would make this one curved */
  GmshRemarks remarks;
  OK(gmsh_read(pool, "tests/io/files/straight-order5.msh", (GmshParts){.curves = true}, &mesh,
               &remarks, error));
  CU_ASSERT_PTR_NULL(mesh->curves);
  OK(gmsh_read(pool, "tests/io/files/curved-order2.msh", (GmshParts){0}, &mesh, &remarks, error));
  CU_ASSERT(!mesh->curves && remarks.has_high_order);
}

TEST(probes_and_pictures_reach_into_the_bulges) {
  for (int p = 1; p <= 3; p++) {
    Result *r;
    OK(solved(pool, DISC "exact = x - 2*y", (nvfem_options){.degree = p, .refine = p - 1}, &r,
              error));
    const Solution *s = &r->solution;
    for (int k = 0; k < 200; k++) {
      const double radius = 1 - pow(k / 200.0, 4), x[3] = {radius * cos(k), radius * sin(k)};
      CLOSE(sample_point(&s->space, s->u, x), x[0] - 2 * x[1], 1e-10);
      CU_ASSERT(isnan(sample_point(&s->space, s->u, (double[3]){1.002 * cos(k), 1.002 * sin(k)})));
      if (p > 1) {
        double value;
        const Grid point = {.first = {0.9999 * x[0], 0.9999 * x[1]}, .count = {1, 1, 1}};
        sample_grid(&s->space, s->u, &point, &value);
        CLOSE(value, 0.9999 * (x[0] - 2 * x[1]), 1e-10);
      }
    }
  }
}

/* Two cones from the centre of the ball, with a wedge laid over both. */
TEST(a_tetrahedron_with_two_faces_on_the_shape_is_left_out) {
  const char *path = scratch_file(
      "wedge.msh", HEAD
      "$Nodes\n5\n1 0.6 0 0.8\n2 -0.6 0 0.8\n3 0 0.28 0.96\n4 0 -0.28 0.96\n5 0 0 0\n$EndNodes\n"
      "$Elements\n3\n1 4 0 1 2 3 4\n2 4 0 1 2 3 5\n3 4 0 1 2 4 5\n$EndElements\n");
  Result *r;
  OK(solved(pool, "ball", (nvfem_options){.degree = 1, .mesh = path}, &r, error));
  CU_ASSERT_EQUAL(r->level[0].cells, 2);
  CU_ASSERT(r->notice && strstr(r->notice, "two faces on the shape"));
}

TEST(geometry_that_makes_no_sense_is_refused) {
  /* The circle bulges through the far vertex of this thin triangle outside it. */
  const char *thin =
      scratch_file("thin.msh", HEAD "$Nodes\n3\n1 0.8 0.6 0\n2 0.8 -0.6 0\n3 0.95 0 "
                                    "0\n$EndNodes\n$Elements\n1\n1 2 0 1 2 3\n$EndElements\n");
  Result *r;
  REFUSED(solved(pool, DISC, (nvfem_options){.degree = 2, .mesh = thin}, &r, error),
          NVFEM_BAD_INPUT, "curving turns the cell at (0.");
  REFUSED(solved(pool, DISC, (nvfem_options){.mesh = thin, .refine = 1}, &r, error),
          NVFEM_BAD_INPUT, "inside out");
  static const char *const cases[][2] = {
      {"mesh = catalogue:disc\nshape = x^2 + y^2 - 2",
       "no boundary facet of the mesh lies on the shape"},
      {"mesh = catalogue:disc\nshape = x^2 + y^2 < 1", "not a condition"},
      {"mesh = catalogue:square", "there are catalogue:annulus catalogue:ball"},
      {DISC "curved = yes", "cannot both be stated"},
      {"curved = yes", "the domain is a box"},
      {"shape = u", "shape may not depend on u"}};
  for (int k = 0; k < COUNT(cases); k++)
    REFUSED(solved(pool, cases[k][0], (nvfem_options){0}, &r, error), NVFEM_BAD_INPUT, cases[k][1]);
}
