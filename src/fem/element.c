#include "fem/element.h"

#include "base/foreign.h"
#include "base/parallel.h"
#include "fem/symmetric_rules.h"
#include <gsl/gsl_integration.h>
#include <math.h>
#include <string.h>

/* phi = prod_k prod_{m < alpha_k} (p lambda_k - m) / (m + 1), where vertex k occurs alpha_k times
 * in the node. The derivatives follow by the product rule, one factor at a time. */
INLINE Jet basis_jet(int dim, int degree, const int *node, const double *barycentric,
                     const Frame *frame) {
  static const double RECIPROCAL[MAX_DEGREE] = {1, 1.0 / 2, 1.0 / 3, 1.0 / 4}; /* of m + 1 */
  Jet phi = {.value = 1};
  int m = 0;
  for (int j = 0; j < degree; j++) {
    m = j > 0 && node[j] == node[j - 1] ? m + 1 : 0;
    const double factor = (degree * barycentric[node[j]] - m) * RECIPROCAL[m];
    const double gain = degree * RECIPROCAL[m], *slope = frame->gradient[node[j]];
    for (int a = 0; a < dim; a++)
      for (int b = 0; b < dim; b++)
        phi.hessian[a][b] = phi.hessian[a][b] * factor +
                            gain * (phi.gradient[a] * slope[b] + slope[a] * phi.gradient[b]);
    for (int a = 0; a < dim; a++)
      phi.gradient[a] = phi.gradient[a] * factor + phi.value * gain * slope[a];
    phi.value *= factor;
  }
  return phi;
}

Jet element_basis(int degree, const int *node, const double *barycentric, const Frame *frame) {
  return basis_jet(3, degree, node, barycentric, frame);
}

KERNEL void element_jets(int dim, int degree, int local, int node[][MAX_DEGREE],
                         const double *barycentric, const Frame *frame, Jet *const *jet) {
  for (int i = 0; i < local; i++)
    *jet[i] = dim == 2 ? basis_jet(2, degree, node[i], barycentric, frame)
                       : basis_jet(3, degree, node[i], barycentric, frame);
}

/* Fills in the points and weights from `count` Gauss-Jacobi points along each of `axes` axes. The
 * first barycentric coordinate starts at 1, and coordinate k takes the share t_k of what is left of
 * it. So the rule for t_k has the weight (1 - t)^(axes - k). On a facet, the coordinate of the
 * opposite vertex stays 0. */
static Status collapse(Element *e, int axes, int count, int facet, Error *error) {
  /* The vertices are taken in the order dim, 0, 1, ... The points crowd towards the second. */
  const int corners = e->dim + 1;
  int vertex[4] = {0}, vertices = 0;
  for (int k = 0; k < corners; k++) {
    const int next = (e->dim + k) % corners;
    if (next != facet)
      vertex[vertices++] = next;
  }
  for (int q = 0; q < e->points; q++) {
    e->weight[q] = 1;
    e->barycentric[q * corners + vertex[0]] = 1;
  }
  int stride = 1;
  for (int k = 1; k <= axes; k++) {
    gsl_section_begin();
    gsl_integration_fixed_workspace *rule =
        gsl_integration_fixed_alloc(gsl_integration_fixed_jacobi, (size_t)count, 0, 1, axes - k, 0);
    gsl_section_end();
    if (!rule)
      return OUT_OF_MEMORY("GSL cannot make a Gauss-Jacobi rule");
    for (int q = 0; q < e->points; q++) {
      const int along = q / stride % count; /* the index of point q along this axis */
      double *lambda = e->barycentric + q * corners;
      lambda[vertex[k]] = lambda[vertex[0]] * gsl_integration_fixed_nodes(rule)[along];
      lambda[vertex[0]] -= lambda[vertex[k]];
      e->weight[q] *= gsl_integration_fixed_weights(rule)[along];
    }
    gsl_integration_fixed_free(rule);
    stride *= count;
  }
  return NVFEM_OK;
}

/* Allocates the arrays of an element whose sizes are set. */
static Status allocate(Pool *pool, Element *e, Error *error) {
  TRY(NEW(pool, e->weight, e->points));
  TRY(NEW(pool, e->barycentric, e->points * (e->dim + 1)));
  TRY(NEW(pool, e->phi, e->points * e->local));
  return NEW(pool, e->slope, e->dim * e->points * e->local);
}

/* Fills in the basis and its derivatives at the points. */
static void tabulate(const Element *e, int degree) {
  int node[MAX_LOCAL][MAX_DEGREE];
  lattice_local(e->dim, degree, node);
  for (int q = 0; q < e->points; q++)
    for (int i = 0; i < e->local; i++) {
      const Jet phi = element_basis(degree, node[i], e->barycentric + q * (e->dim + 1), &REFERENCE);
      e->phi[q * e->local + i] = phi.value;
      for (int r = 0; r < e->dim; r++)
        e->slope[(r * e->points + q) * e->local + i] = phi.gradient[r];
    }
}

Status element_at_nodes(Pool *pool, int dim, int degree, int order, int facet, Element *e,
                        Error *error) {
  int node[MAX_LOCAL][MAX_DEGREE];
  *e = (Element){.dim = dim, .local = lattice_local(dim, degree, node)};
  e->points = lattice_local(facet == WHOLE_CELL ? dim : dim - 1, order, node);
  TRY(allocate(pool, e, error));
  for (int q = 0; q < e->points; q++)
    for (int j = 0; j < order; j++) {
      const bool is_past_facet = facet != WHOLE_CELL && node[q][j] >= facet;
      e->barycentric[q * (dim + 1) + node[q][j] + (is_past_facet ? 1 : 0)] += 1.0 / order;
    }
  tabulate(e, degree);
  return NVFEM_OK;
}

Status element_scattered(Pool *pool, int dim, int degree, double pieces, int facet, Element *e,
                         Error *error) {
  enum { IN_ALL = 1 << 17, FEWEST = 16, MOST = 1024 };
  /* The multiples of these two, modulo 1, fill a square evenly. */
  static const double STRIDE[3] = {0, 0.6180339887, 0.4142135624};
  const int axes = facet == WHOLE_CELL ? dim : dim - 1, corners = dim + 1;
  int node[MAX_LOCAL][MAX_DEGREE];
  *e = (Element){.dim = dim,
                 .local = lattice_local(dim, degree, node),
                 .points = (int)fmin(fmax(IN_ALL / pieces, FEWEST), MOST)};
  TRY(allocate(pool, e, error));
  for (int q = 0; q < e->points; q++) {
    double *lambda = e->barycentric + q * corners, left = 1;
    for (int k = 0; k < MIN(axes, 3); k++) { /* each coordinate takes a share of what is left */
      const double t = k == 0 ? (q + 0.5) / e->points : fmod((q + 1) * STRIDE[k], 1);
      const double rest = left * pow(t, 1.0 / (axes - k));
      lambda[(facet + 1 + k) % corners] = left - rest;
      left = rest;
    }
    lambda[(facet + 1 + axes) % corners] = left;
    e->weight[q] = 1 / (e->points * tgamma(axes + 1));
  }
  tabulate(e, degree);
  return NVFEM_OK;
}

Status element_facet(Pool *pool, int dim, int degree, int quadrature, int facet, Element *e,
                     Error *error) {
  const int axes = facet == WHOLE_CELL ? dim : dim - 1, count = quadrature / 2 + 1;
  int node[MAX_LOCAL][MAX_DEGREE];
  *e = (Element){.dim = dim, .local = lattice_local(dim, degree, node), .points = 1};
  const SymmetricRule rule = axes == 3 ? symmetric_rule(quadrature) : (SymmetricRule){0};
  if (rule.points > 0) {
    e->points = rule.points;
    TRY(allocate(pool, e, error));
    memcpy(e->weight, rule.weight, (size_t)rule.points * sizeof *rule.weight);
    memcpy(e->barycentric, rule.barycentric, (size_t)rule.points * sizeof *rule.barycentric);
  } else {
    for (int k = 0; k < axes; k++)
      e->points *= count;
    TRY(allocate(pool, e, error));
    TRY(collapse(e, axes, count, facet, error));
  }
  tabulate(e, degree);
  return NVFEM_OK;
}

Status element_create(Pool *pool, int dim, int degree, int quadrature, Element *e, Error *error) {
  return element_facet(pool, dim, degree, quadrature, WHOLE_CELL, e, error);
}
