/* The reference simplex, with vertices 0, e_1, ..., e_dim: its quadrature and Lagrange basis. */
#pragma once

#include "mesh/lattice.h"

enum { MAX_QUADRATURE = 30 };

typedef struct {
  int dim;
  int local, points;   /* the numbers of basis functions and of quadrature points */
  double *weight;      /* points: they add up to the volume, 1 / dim! */
  double *barycentric; /* points x (dim + 1) */
  double *phi;         /* points x local */
  double *slope;       /* dim x points x local: derivatives along the reference axes */
} Element;

/* Tabulates the basis of a degree at the points of a rule that is exact to the degree `quadrature`.
 * The rule is a product of Gauss-Jacobi rules on the cube, collapsed onto the simplex, unless
 * symmetric_rules.h has one. */
Status element_create(Pool *pool, int dim, int degree, int quadrature, Element *e, Error *error);

/* Does the same with a rule on the facet opposite vertex `facet`, whose weights add up to 1 / (dim
 * - 1)!. With WHOLE_CELL it is element_create. */
Status element_facet(Pool *pool, int dim, int degree, int quadrature, int facet, Element *e,
                     Error *error);

/* Tabulates the basis at the nodes of the degree `order` on that facet or on the WHOLE_CELL, for
 * checks that must reach the vertices. The weights are 0. */
Status element_at_nodes(Pool *pool, int dim, int degree, int order, int facet, Element *e,
                        Error *error);

/* Tabulates the basis at points of equal weight, spread evenly over a facet or the WHOLE_CELL. They
 * find what lies between the points of a Gauss rule. A sweep over `pieces` facets or cells gets
 * about 130,000 of them, but from 16 to 1,024 on each. */
Status element_scattered(Pool *pool, int dim, int degree, double pieces, int facet, Element *e,
                         Error *error);

typedef nvfem_jet Jet;

/* The frame of the reference simplex itself. */
static const Frame REFERENCE = {.gradient = {{-1, -1, -1}, {1, 0, 0}, {0, 1, 0}, {0, 0, 1}},
                                .det = 1};

/* Returns the value and the derivatives of the basis function of `node`, a tuple from
 * lattice_local, at a point of the cell that has this frame. */
Jet element_basis(int degree, const int *node, const double *barycentric, const Frame *frame);

/* Sets *jet[i] to that for each of the `local` nodes of a cell, and is faster in 2-D. */
void element_jets(int dim, int degree, int local, int node[][MAX_DEGREE], const double *barycentric,
                  const Frame *frame, Jet *const *jet);

/* The derivative of basis function i along reference axis r, at point q. */
static inline double element_slope(const Element *e, int r, int q, int i) {
  return e->slope[(r * e->points + q) * e->local + i];
}
