/* Integrals of second derivatives and of jumps, a point at a time. A patch is a cell, or the two
 * cells at an interior facet. */
#pragma once

#include "fem/sweep.h"

enum { MAX_PATCH = 2 * MAX_LOCAL };

typedef struct {
  const Batch *batch; /* has the field's values on side 0, in `lane` */
  int lane, sides, nodes;
  Index dof[MAX_PATCH];
  double measure;            /* over that of the reference cell or facet */
  double h, normal[3];       /* as in nvfem_point */
  const double *barycentric; /* points x (dim + 1), on side 0 */
  int (*tuple)[MAX_DEGREE];  /* from lattice_local */
  struct {
    Frame frame;
    int vertex[4];       /* the same vertex on side 0; the two off the facet stand for each other */
    int node[MAX_LOCAL]; /* the place of each local node in `dof` */
  } side[2];
} Patch;

/* Sets phi[i][s] to the basis function of dof[i] on side s, at point q. Returns the weight of q. */
double patch_basis(const Patch *patch, int q, Jet phi[MAX_PATCH][2]);

/* The jump of the normal derivative of a function at a facet. */
static inline double normal_jump(const double normal[3], const Jet u[2]) {
  double jump = 0;
  for (int a = 0; a < 3; a++)
    jump += (u[0].gradient[a] - u[1].gradient[a]) * normal[a];
  return jump;
}

typedef void PatchVisit(const Patch *patch, void *context);

/* The caller sets the space, field, state and context of the sweep. Cells are visited as a sweep
 * visits batches, and leave their peaks. */
Status patch_cells(Sweep *sweep, int quadrature, PatchVisit *visit, Error *error);

/* Visits each interior facet once, on one thread. */
Status patch_facets(const Sweep *sweep, const Sparse *neighbours, int quadrature, PatchVisit *visit,
                    Error *error);
