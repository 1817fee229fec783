#include "fem/space.h"
#include "harness.h"
#include "io/gmsh.h"
#include "mesh/bisect.h"
#include "random.h"
#include <math.h>

static const Box UNIT = {.low = {0, 0, 0}, .high = {1, 1, 1}};

/* The unit box with its interior vertices moved at random, so that the longest edges of the cells
 * lie in every way. */
static Status shaken_box(Pool *pool, gsl_rng *random, int dim, Mesh **mesh, Error *error) {
  TRY(mesh_box(pool, dim, UNIT, 3, mesh, error));
  Mesh *m = *mesh;
  for (Index k = 0; k < m->vertices * dim; k++)
    if (m->x[k] > 0 && m->x[k] < 1)
      m->x[k] += uniform(random, -0.08, 0.08);
  return NVFEM_OK;
}

/* Returns 1 + 2 a + x_a if a facet lies in the side x_a = 0 or 1 of the unit box, and else 0. */
static int side_of(const Mesh *mesh, Index cell, int facet) {
  for (int side = 0; side < 2 * mesh->dim; side++) {
    int corners = 0;
    for (int k = 0; k <= mesh->dim; k++)
      corners += k != facet && mesh_corner(mesh, cell, k)[side / 2] == side % 2;
    if (corners == mesh->dim)
      return 1 + side;
  }
  return 0;
}

/* Bisects each cell with the chance `share`, and the last one in any case. */
static Status bisect_at_random(Pool *pool, gsl_rng *random, double share, Mesh **mesh,
                               Error *error) {
  const Mesh *coarse = *mesh;
  Index *marked, count = 0;
  TRY(NEW(pool, marked, coarse->cells));
  for (Index c = 0; c < coarse->cells; c++)
    if (gsl_rng_uniform(random) < share || c == coarse->cells - 1)
      marked[count++] = c;
  return mesh_bisect(pool, coarse, marked, count, mesh, error);
}

static double volume_of(const Mesh *mesh) {
  double sum = 0;
  for (Index c = 0; c < mesh->cells; c++)
    sum += fabs(mesh_frame(mesh, c).det);
  return sum;
}

/* The largest ratio of a cell's diameter to its least height. */
static double worst_shape(const Mesh *mesh) {
  double worst = 0;
  for (Index c = 0; c < mesh->cells; c++) {
    const Frame frame = mesh_frame(mesh, c);
    worst = fmax(worst, mesh_diameter(mesh, c, WHOLE_CELL) / frame_height(&frame));
  }
  return worst;
}

/* A hanging node leaves a facet that has no neighbour and is not on the boundary. */
static Status count_faults(Pool *pool, const Mesh *mesh, int *faults, Error *error) {
  Sparse next;
  TRY(mesh_neighbours(pool, mesh, &next, error));
  *faults = 0;
  for (Index c = 0; c < mesh->cells; c++)
    for (int k = 0; k <= mesh->dim; k++)
      *faults += (next.column[next.start[c] + k] == c) != mesh_on_boundary(mesh, c, k);
  return NVFEM_OK;
}

TEST(random_bisection_keeps_a_mesh_conforming_and_its_volume_and_groups) {
  gsl_rng *random;
  OK(random_create(pool, 1, &random, error));
  for (int trial = 0; trial < 18; trial++) {
    const int dim = 1 + trial % 3, corners = dim + 1;
    Mesh *mesh;
    OK(shaken_box(pool, random, dim, &mesh, error));
    mesh->groups = &(Groups){0};
    OK(NEW(pool, mesh->cell_label, mesh->cells));
    OK(NEW(pool, mesh->vertex_label, mesh->vertices));
    for (Index c = 0; c < mesh->cells; c++)
      mesh->cell_label[c] = c;
    const Mesh *first = mesh;
    OK(NEW(pool, mesh->facet_label, mesh->cells * corners));
    for (Index k = 0; k < mesh->cells * corners; k++)
      mesh->facet_label[k] = side_of(mesh, k / corners, k % corners);
    const double volume = volume_of(mesh);
    for (int round = 0; round < 30 && mesh->cells < 3000; round++) {
      int faults;
      OK(bisect_at_random(pool, random, dim == 3 ? 0.01 : 0.1, &mesh, error));
      OK(count_faults(pool, mesh, &faults, error));
      for (Index k = 0; k < mesh->cells * corners; k++)
        faults += mesh->facet_label[k] != side_of(mesh, k / corners, k % corners);
      CLOSE(faults, 0, 0);
      CLOSE(volume_of(mesh), volume, 1e-11);
    }
    /* Each first cell is a group of its own, which its descendants must fill. */
    double *filled;
    OK(NEW(pool, filled, first->cells));
    for (Index c = 0; c < mesh->cells; c++)
      filled[mesh->cell_label[c]] += mesh_frame(mesh, c).det;
    for (Index c = 0; c < first->cells; c++)
      CLOSE(filled[c] / mesh_frame(first, c).det, 1, 1e-12);
  }
}

TEST(meshes_from_gmsh_stay_conforming) {
  static const char *const PATH[] = {"tests/io/files/line.msh", "examples/l-shape.msh",
                                     "tests/cases/linear/layer.msh", "tests/cases/meshes/cube.msh"};
  gsl_rng *random;
  OK(random_create(pool, 2, &random, error));
  for (int k = 0; k < COUNT(PATH); k++) {
    Mesh *mesh;
    GmshRemarks remarks;
    OK(gmsh_read(pool, PATH[k], (GmshParts){0}, &mesh, &remarks, error));
    const double volume = volume_of(mesh);
    for (int round = 0; round < 6; round++) {
      int faults;
      OK(bisect_at_random(pool, random, 0.01, &mesh, error));
      OK(count_faults(pool, mesh, &faults, error));
      CLOSE(faults, 0, 0);
      CLOSE(volume_of(mesh) / volume, 1, 1e-12);
    }
  }
}

/* Bisects the cell that holds a point. */
static Status bisect_at(Pool *pool, const double *x, Mesh **mesh, Error *error) {
  double barycentric[4];
  const Index cell = mesh_locate(*mesh, x, barycentric);
  return mesh_bisect(pool, *mesh, &cell, 1, mesh, error);
}

/* There are finitely many shapes, so the worst has appeared long before the last round. And each
 * round adds a bounded number of cells, however many lie between the point and the first mesh. */
TEST(refinement_towards_a_point_keeps_the_shapes_and_stays_local) {
  enum { ROUNDS = 24 };
  static const double MOST_ADDED[] = {1, 30, 700};
  gsl_rng *random;
  OK(random_create(pool, 3, &random, error));
  for (int trial = 0; trial < 9; trial++) {
    const int dim = 1 + trial % 3;
    const double x[3] = {uniform(random, 0, 1), uniform(random, 0, 1), uniform(random, 0, 1)};
    Mesh *mesh;
    OK(shaken_box(pool, random, dim, &mesh, error));
    const double first = worst_shape(mesh), cells = mesh->cells;
    double early = first;
    for (int round = 0; round < ROUNDS; round++) {
      OK(bisect_at(pool, x, &mesh, error));
      if (round < ROUNDS / 3)
        early = fmax(early, worst_shape(mesh));
    }
    double barycentric[4];
    CU_ASSERT(mesh_diameter(mesh, mesh_locate(mesh, x, barycentric), WHOLE_CELL) <
              ldexp(2, -ROUNDS));
    CU_ASSERT(worst_shape(mesh) <= early * (1 + 1e-6));
    CU_ASSERT(worst_shape(mesh) <= 4 * first);
    CU_ASSERT(mesh->cells - cells <= MOST_ADDED[dim - 1] * ROUNDS);
  }
}

TEST(marking_all_cells_halves_each_and_a_box_keeps_its_shapes) {
  for (int dim = 1; dim <= 3; dim++) {
    gsl_rng *random;
    Mesh *box, *shaken;
    OK(random_create(pool, 4, &random, error));
    OK(mesh_box(pool, dim, UNIT, 2, &box, error));
    OK(shaken_box(pool, random, dim, &shaken, error));
    const double shape = worst_shape(box), cells = shaken->cells;
    for (int round = 1; round <= 2; round++) {
      OK(bisect_at_random(pool, random, 1, &box, error));
      OK(bisect_at_random(pool, random, 1, &shaken, error));
      CLOSE(box->vertices, pow((2 << round) + 1, dim), 0);
      CLOSE(worst_shape(box), shape, 1e-12);
      CLOSE(shaken->cells, ldexp(cells, dim * round), 0);
    }
  }
}

static double ridge(const Space *space, Index i, int power) {
  double t = 0.3;
  for (int a = 0; a < space->dim; a++)
    t += space->lattice.x[i * space->dim + a] / (a + 1);
  return pow(t, power);
}

TEST(polynomials_pass_unchanged_to_the_bisected_mesh) {
  gsl_rng *random;
  OK(random_create(pool, 5, &random, error));
  for (int dim = 1; dim <= 3; dim++)
    for (int p = 1; p <= MAX_DEGREE; p++) {
      Mesh *mesh;
      Space from, to;
      double *u, *v, gap = 0;
      OK(shaken_box(pool, random, dim, &mesh, error));
      OK(space_create(pool, mesh, p, &from, error));
      OK(bisect_at_random(pool, random, 0.02, &mesh, error));
      OK(space_create(pool, mesh, p, &to, error));
      OK(NEW(pool, u, 2 * from.dofs));
      OK(NEW(pool, v, 2 * to.dofs));
      for (Index k = 0; k < 2 * from.dofs; k++)
        u[k] = ridge(&from, k / 2, p - k % 2);
      space_interpolate(&from, u, 2, &to, v);
      for (Index k = 0; k < 2 * to.dofs; k++)
        gap = fmax(gap, fabs(v[k] - ridge(&to, k / 2, p - k % 2)));
      CLOSE(gap, 0, 1e-12);
    }
}
