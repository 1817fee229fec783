#include "fem/element.h"
#include "fem/hessian.h"
#include "harness.h"
#include "random.h"
#include <math.h>

static const Box UNIT = {.low = {0, 0, 0}, .high = {1, 1, 1}};

/* The unit box with its interior vertices moved at random, so that no two cells are alike. */
static Status shaken_box(Pool *pool, int dim, Mesh **mesh, Error *error) {
  TRY(mesh_box(pool, dim, UNIT, 3, mesh, error));
  gsl_rng *random;
  TRY(random_create(pool, 0, &random, error));
  for (Index k = 0; k < (*mesh)->vertices * dim; k++)
    if ((*mesh)->x[k] > 0 && (*mesh)->x[k] < 1)
      (*mesh)->x[k] += 0.1 * (gsl_rng_uniform(random) - 0.5);
  return NVFEM_OK;
}

TEST(quadrature_is_exact_to_its_degree) {
  for (int dim = 1; dim <= 3; dim++)
    for (int degree = 0; degree <= 12; degree++)
      for (int m = 0; m <= degree; m++) { /* int lambda_0^m lambda_d^k = m! k! / (m + k + d)! */
        Element e;
        OK(element_create(pool, dim, 1, degree, &e, error));
        double sum = 0;
        for (int q = 0; q < e.points; q++)
          sum += e.weight[q] * pow(e.barycentric[q * (dim + 1)], m) *
                 pow(e.barycentric[q * (dim + 1) + dim], degree - m);
        CLOSE(sum * tgamma(degree + dim + 1) / (tgamma(m + 1) * tgamma(degree - m + 1)), 1, 1e-12);
      }
}

TEST(symmetric_rules_are_exact_on_every_monomial) {
  for (int degree = 4; degree <= 8; degree += 2) {
    Element e;
    OK(element_create(pool, 3, 1, degree, &e, error));
    CU_ASSERT(e.points <= 46);
    for (int code = 0; code < 9 * 9 * 9; code++) {
      const int power[4] = {code % 9, code / 9 % 9, code / 81,
                            degree - code % 9 - code / 9 % 9 - code / 81};
      if (power[3] < 0)
        continue;
      double sum = 0;
      for (int q = 0; q < e.points; q++) {
        double term = e.weight[q];
        for (int k = 0; k < 4; k++)
          term *= pow(e.barycentric[q * 4 + k], power[k]) / tgamma(power[k] + 1);
        sum += term;
      }
      CLOSE(sum * tgamma(degree + 4), 1, 1e-14);
    }
  }
}

TEST(boxes_have_the_nodes_of_a_grid) {
  for (int dim = 1; dim <= 3; dim++)
    for (int p = 1; p <= MAX_DEGREE; p++)
      for (Index n = 1; n <= 4; n++) {
        Mesh *mesh;
        Space space;
        OK(mesh_box(pool, dim, UNIT, n, &mesh, error));
        OK(space_create(pool, mesh, p, &space, error));
        Index interior = 0;
        for (Index i = 0; i < space.dofs; i++)
          if (!space.fixed[i])
            interior++;
        CLOSE(space.dofs, pow(p * n + 1, dim), 0);
        CLOSE(interior, pow(p * n - 1, dim), 0);
        CLOSE(mesh_size(mesh), sqrt(dim) / n, 1e-14);
      }
}

static const double SLOPE[3] = {1, -0.5, 0.25};

/* Returns 0.3 + SLOPE . x at node i. */
static double ridge(const Space *space, Index i) {
  double t = 0.3;
  for (int a = 0; a < MIN(space->dim, 3); a++)
    t += SLOPE[a] * space->lattice.x[i * space->dim + a];
  return t;
}

/* Builds the space of degree p, and the nodal values of (0.3 + SLOPE . x)^p in it. */
static Status ridge_power(Pool *pool, const Mesh *mesh, int p, Space *space, double **u,
                          Error *error) {
  TRY(space_create(pool, mesh, p, space, error));
  TRY(NEW(pool, *u, space->dofs));
  for (Index i = 0; i < space->dofs; i++)
    (*u)[i] = pow(ridge(space, i), p);
  return NVFEM_OK;
}

/* At the boundary nodes this holds only with the boundary term of C. */
TEST(the_hessian_of_a_polynomial_is_exact) {
  for (int dim = 1; dim <= 3; dim++)
    for (int p = 1; p <= MAX_DEGREE; p++) {
      Mesh *mesh;
      Space space;
      HessianMatrices hessian = {0};
      double *u, total = 0;
      const int pairs = pair_count(dim);
      OK(shaken_box(pool, dim, &mesh, error));
      OK(ridge_power(pool, mesh, p, &space, &u, error));
      double *h;
      OK(NEW(pool, h, space.dofs * pairs));
      OK(hessian_assemble(pool, &space, ALL_PAIRS, &hessian, error));
      OK(hessian_of(&space, &hessian, u, h, error));
      for (Index i = 0; i < space.dofs; i++)
        for (int k = 0; k < pairs; k++)
          total += fabs(h[i * pairs + k] - p * (p - 1) * pow(ridge(&space, i), MAX(p - 2, 0)) *
                                               SLOPE[PAIR[k][0]] * SLOPE[PAIR[k][1]]);
      CLOSE(total / space.dofs, 0, 1e-9);
    }
}

/* Gives each boundary facet of the unit box the number of its side: 1 + 2 a for x_a = 0, and one
 * more for x_a = 1. Other facets get 0. */
static int32_t side_of(const Mesh *mesh, Index cell, int facet) {
  for (int side = 0; side < 2 * mesh->dim; side++) {
    bool holds = true;
    for (int k = 0; k <= mesh->dim; k++)
      holds &= k == facet || mesh_corner(mesh, cell, k)[side / 2] == side % 2;
    if (holds)
      return side + 1;
  }
  return 0;
}

TEST(refinement_keeps_the_groups_and_knows_each_parent) {
  for (int dim = 1; dim <= 3; dim++) {
    Mesh *mesh;
    OK(shaken_box(pool, dim, &mesh, error));
    mesh->groups = &(Groups){0};
    OK(NEW(pool, mesh->cell_label, mesh->cells));
    OK(NEW(pool, mesh->vertex_label, mesh->vertices));
    OK(NEW(pool, mesh->facet_label, mesh->cells * (dim + 1)));
    for (Index k = 0; k < mesh->cells * (dim + 1); k++)
      mesh->facet_label[k] = side_of(mesh, k / (dim + 1), k % (dim + 1));
    OK(mesh_refine(pool, mesh, &mesh, error));
    OK(mesh_refine(pool, mesh, &mesh, error));
    int wrong = 0;
    for (Index c = 0; c < mesh->cells; c++) {
      const Frame frame = mesh_frame(mesh->coarse, mesh->parent[c]);
      for (int k = 0; k <= dim; k++) {
        double lambda[4];
        if (mesh->facet_label[c * (dim + 1) + k] != side_of(mesh, c, k))
          wrong++;
        if (mesh_barycentric(mesh->coarse, mesh->parent[c], &frame, mesh_corner(mesh, c, k),
                             lambda) < -1e-12)
          wrong++;
      }
    }
    CU_ASSERT_EQUAL(wrong, 0);
  }
}

TEST(prolongation_keeps_polynomials) {
  for (int dim = 1; dim <= 3; dim++)
    for (int p = 1; p <= 3; p++) {
      Mesh *mesh, *refined;
      Space coarse, fine;
      double *u, *v, total = 0;
      OK(shaken_box(pool, dim, &mesh, error));
      OK(mesh_refine(pool, mesh, &refined, error));
      OK(ridge_power(pool, mesh, p, &coarse, &u, error));
      OK(space_create(pool, refined, p, &fine, error));
      OK(NEW(pool, v, fine.dofs));
      space_interpolate(&coarse, u, 1, &fine, v);
      for (Index i = 0; i < fine.dofs; i++)
        total += fabs(v[i] - pow(ridge(&fine, i), p));
      CLOSE(total / fine.dofs, 0, 1e-14);
    }
}

TEST(a_long_box_has_its_own_count_of_cubes_along_each_axis) {
  const Index counts[][3] = {{8, 2, 4}, {5, 1, 2}};
  for (int dim = 2; dim <= 3; dim++)
    for (int k = 0; k < COUNT(counts); k++) {
      Mesh *mesh;
      Space space;
      Index nodes = 1, inner = 1, fixed = 0;
      OK(mesh_grid(pool, dim, UNIT, counts[k], &mesh, error));
      OK(space_create(pool, mesh, 2, &space, error));
      for (int a = 0; a < dim; a++) {
        nodes *= 2 * counts[k][a] + 1;
        inner *= 2 * counts[k][a] - 1;
      }
      for (Index i = 0; i < space.dofs; i++)
        fixed += space.fixed[i];
      CU_ASSERT_EQUAL(space.dofs, nodes);
      CU_ASSERT_EQUAL(fixed, nodes - inner);
      for (Index c = 0; c < mesh->cells; c++)
        CLOSE(fabs(mesh_frame(mesh, c).det) * mesh->cells, dim == 2 ? 2 : 6, 1e-13);
    }
}
