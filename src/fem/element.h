/* The reference simplex, with vertices 0, e_1, ..., e_dim: its quadrature and Lagrange basis. */
#pragma once

#include "mesh/lattice.h"

enum { MAX_QUADRATURE = 30 };

typedef struct {
  int dim, local, points;
  double *weight;      /* points: they add up to the volume, 1 / dim! */
  double *barycentric; /* points x (dim + 1) */
  double *phi;         /* points x local */
  double *slope;       /* dim x points x local: derivatives along the reference axes */
} Element;

/* With a rule exact to degree `quadrature`: Gauss-Jacobi rules on the cube, collapsed. */
Status element_create(Pool *pool, int dim, int degree, int quadrature, Element *e, Error *error);

/* The same on the facet opposite a vertex; the weights add up to 1 / (dim - 1)!. */
Status element_facet(Pool *pool, int dim, int degree, int quadrature, int facet, Element *e,
                     Error *error);

typedef nvfem_jet Jet;

static const Frame REFERENCE = {{{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, 1};

/* The basis function of `node`, a tuple from lattice_local, on the cell that has this frame. */
Jet element_basis(int degree, const int *node, const double *barycentric, const Frame *frame);

/* The derivative of basis function i along reference axis r, at point q. */
static inline double element_slope(const Element *e, int r, int q, int i) {
  return e->slope[(r * e->points + q) * e->local + i];
}
