#include "harness.h"

#include "mesh/defects.h"
#include <string.h>

static const Box UNIT = {.low = {0, 0, 0}, .high = {1, 1, 1}};

/* Two meshes side by side in one, with no vertex in common. */
static Status joined(Pool *pool, const Mesh *first, const Mesh *second, Mesh *both, Error *error) {
  const int dim = first->dim, corners = dim + 1;
  *both = (Mesh){.dim = dim};
  TRY(NEW(pool, both->x, (first->vertices + second->vertices) * dim));
  TRY(NEW(pool, both->cell, (first->cells + second->cells) * corners));
  TRY(NEW(pool, both->boundary, first->cells + second->cells));
  for (int k = 0; k < 2; k++) {
    const Mesh *part = k == 0 ? first : second;
    memcpy(both->x + both->vertices * dim, part->x,
           sizeof(double) * (size_t)(part->vertices * dim));
    memcpy(both->boundary + both->cells, part->boundary, (size_t)part->cells);
    for (Index i = 0; i < part->cells * corners; i++)
      both->cell[both->cells * corners + i] = both->vertices + part->cell[i];
    both->vertices += part->vertices;
    both->cells += part->cells;
  }
  return NVFEM_OK;
}

/* Squeezes the last axis, turns the mesh out of line with the axes, and moves it far away. */
static void distort(Mesh *mesh) {
  if (mesh->dim == 1)
    return;
  for (Index v = 0; v < mesh->vertices; v++) {
    double *first = mesh->x + v * mesh->dim, *last = first + mesh->dim - 1;
    const double along = *first, across = 1e-3 * *last;
    *first = 100 + 0.8 * along - 0.6 * across;
    *last = 0.6 * along + 0.8 * across;
  }
}

TEST(two_boxes_are_apart_touch_or_overlap_in_any_position) {
  static const struct {
    Box second;
    Index n;
    DefectKind kind;
  } cases[] = {{{{1.01, 0, 0}, {2, 1, 1}}, 3, NO_DEFECT},
               {{{1, 0, 0}, {2, 1, 1}}, 5, PARTS_TOUCH},
               {{{1, 0.13, 0.2}, {2, 0.83, 0.7}}, 3, PARTS_TOUCH},
               {{{1 + 1e-10, 0, 0}, {2, 1, 1}}, 3, PARTS_TOUCH},
               {{{0.95, 0.95, 0.95}, {2, 2, 2}}, 3, PARTS_OVERLAP},
               {{{0.41, 0.42, 0.43}, {0.44, 0.45, 0.46}}, 1, PARTS_OVERLAP},
               {{{0, 0, 0}, {1, 1, 1}}, 5, PARTS_OVERLAP}};
  for (int dim = 1; dim <= 3; dim++)
    for (int k = 0; k < COUNT(cases); k++) {
      Mesh *first, *second, both;
      Defect defect;
      OK(mesh_box(pool, dim, UNIT, 5, &first, error));
      OK(mesh_box(pool, dim, cases[k].second, cases[k].n, &second, error));
      OK(joined(pool, first, second, &both, error));
      OK(mesh_find_defect(&both, &defect, error));
      CLOSE(defect.kind, cases[k].kind, 0);
      if (defect.kind == PARTS_TOUCH)
        CLOSE(defect.x[0], 1, 1e-9);
      distort(&both);
      OK(mesh_find_defect(&both, &defect, error));
      CLOSE(defect.kind, cases[k].kind, 0);
    }
}

/* Vertex 4 is the middle of the diagonal 1-2, which the first triangle has whole. */
TEST(a_hanging_node_is_found_where_it_hangs) {
  const Mesh mesh = {.dim = 2,
                     .vertices = 5,
                     .cells = 3,
                     .x = (double[]){0, 0, 1, 0, 0, 1, 1, 1, 0.5, 0.5},
                     .cell = (Index[]){0, 1, 2, 1, 3, 4, 2, 3, 4},
                     .boundary = (uint8_t[]){7, 6, 6}};
  Defect defect;
  OK(mesh_find_defect(&mesh, &defect, error));
  CLOSE(defect.kind, HANGING_NODE, 0);
  CLOSE(defect.x[0] + defect.x[1], 1, 1e-15);
}

TEST(a_sound_mesh_has_no_defect_however_it_is_graded) {
  for (int dim = 1; dim <= 3; dim++) {
    Mesh *mesh;
    Defect defect;
    OK(mesh_box(pool, dim, UNIT, 9, &mesh, error));
    for (Index k = 0; k < mesh->vertices * dim; k++)
      mesh->x[k] = pow(mesh->x[k], 7);
    distort(mesh);
    OK(mesh_find_defect(mesh, &defect, error));
    CLOSE(defect.kind, NO_DEFECT, 0);
  }
}
