#include "fem/hessian_curved.h"

#include "fem/assemble.h"
#include "linalg/vector.h"
#include <string.h>

typedef struct {
  double *M;
  const HessianSums *sums;
  double *products;  /* local x local x points: phi_i phi_j times the weight */
  Interval *bounds;  /* blocks: on the spectrum of diag(M)^-1 M for the cells of each */
  uint8_t *boundary; /* cells: the boundary facets of those that have been visited */
} Assembly;

/* What the scratch of a batch holds while C is assembled. */
typedef struct {
  Lanes *gradient; /* dim x local x points */
  Lanes *test;     /* local x points */
  Lanes *matrix;   /* local x local */
} Tables;

static int scratch_for(const Element *e) {
  return (e->dim + 1) * e->local * e->points + e->local * e->local;
}

static Tables tables_of(const Batch *batch) {
  const int size = batch->element->local * batch->element->points;
  Lanes *test = batch->scratch + batch->element->dim * size;
  return (Tables){.gradient = batch->scratch, .test = test, .matrix = test + size};
}

KERNEL static void fill_gradients(const Batch *batch, Lanes *restrict gradient) {
  const Element *e = batch->element;
  for (int a = 0; a < e->dim; a++)
    for (int i = 0; i < e->local; i++)
      for (int q = 0; q < e->points; q++) {
        double *out = gradient[(a * e->local + i) * e->points + q];
        for (int r = 0; r < e->dim; r++) {
          const double slope = element_slope(e, r, q, i), *inverse = batch->metric[q].inverse[r][a];
#pragma omp simd
          for (int l = 0; l < LANES; l++)
            out[l] = (r > 0 ? out[l] : 0) + slope * inverse[l];
        }
      }
}

/* Sets test[i] to the factor of phi_i in C_ab, with the weights of the points. That is -d_b phi_i
 * in a cell, and n_b phi_i on a facet. */
KERNEL static void fill_tests(const Batch *batch, const Tables *t, int b) {
  const Element *e = batch->element;
  for (int i = 0; i < e->local; i++)
    for (int q = 0; q < e->points; q++) {
      const Metric *m = &batch->metric[q];
      const bool in_cell = batch->facet == WHOLE_CELL;
      const double factor = e->weight[q] * (in_cell ? -1 : e->phi[q * e->local + i]);
      const double *v = in_cell ? t->gradient[(b * e->local + i) * e->points + q] : m->normal[b];
      double *out = t->test[i * e->points + q];
#pragma omp simd
      for (int l = 0; l < LANES; l++)
        out[l] = factor * m->measure[l] * v[l];
    }
}

/* Sets matrix[i][j] to the sum over the points of test[i] times trial[j]. Two columns at a time,
 * each in quarters, make eight independent sums. If their number is odd, the last is computed
 * twice. */
KERNEL static void pair_up(int local, int points, const Lanes *test, const Lanes *trial,
                           Lanes *matrix) {
  for (int i = 0; i < local; i++)
    for (int j = 0; j < local; j += 2) {
      const int next = MIN(j + 1, local - 1);
      const Quarter *row = (const Quarter *)test[i * points];
      const Quarter *one = (const Quarter *)trial[j * points];
      const Quarter *other = (const Quarter *)trial[next * points];
      Quarter one_sum[4] = {{0}}, other_sum[4] = {{0}};
      for (int k = 0; k < 4 * points; k += 4)
        for (int q = 0; q < 4; q++) {
          one_sum[q] += row[k + q] * one[k + q];
          other_sum[q] += row[k + q] * other[k + q];
        }
      for (int q = 0; q < 4; q++) {
        ((Quarter *)matrix[i * local + j])[q] = one_sum[q];
        ((Quarter *)matrix[i * local + next])[q] = other_sum[q];
      }
    }
}

/* Whether sign (M - bound diag(M)) is positive definite in all cells of a batch, which Gaussian
 * elimination on its lower triangle shows. `work` has the size of M. */
KERNEL static bool is_bound(const Batch *batch, const Lanes *M, double bound, double sign,
                            Lanes *work) {
  const int n = batch->element->local;
  for (int i = 0; i < n; i++)
    for (int j = 0; j <= i; j++)
      for (int l = 0; l < LANES; l++)
        work[i * n + j][l] = sign * (i == j ? 1 - bound : 1) * M[i * n + j][l];
  for (int k = 0; k < n; k++) {
    for (int l = 0; l < batch->count; l++)
      if (work[k * n + k][l] <= 0)
        return false;
    for (int i = k + 1; i < n; i++) {
      Lanes factor;
      for (int l = 0; l < LANES; l++)
        factor[l] = work[i * n + k][l] / work[k * n + k][l];
      for (int j = k + 1; j <= i; j++)
#pragma omp simd
        for (int l = 0; l < LANES; l++)
          work[i * n + j][l] -= factor[l] * work[j * n + k][l];
    }
  }
  return true;
}

/* The spectrum of the whole matrix lies within the bounds that hold for every cell. The search ends
 * at a limit, so that it ends for a cell that is all but flat. */
static void widen_bounds(const Batch *batch, Lanes *M, Interval *bounds) {
  const double step = 1.02, limit = 1e4;
  Lanes *work = M + batch->element->local * batch->element->local;
  while (bounds->low > 1 / limit && !is_bound(batch, (const Lanes *)M, bounds->low, 1, work))
    bounds->low /= step;
  while (bounds->high < limit && !is_bound(batch, (const Lanes *)M, bounds->high, -1, work))
    bounds->high *= step;
}

static void add_mass(const Batch *batch, void *context) {
  const Assembly *assembly = context;
  const Element *e = batch->element;
  Lanes *matrix = batch->scratch, *measure = matrix + e->local * e->local;
  Places places;
  places_find(batch, places);
  for (int q = 0; q < e->points; q++)
    memcpy(measure[q], batch_measure(batch, q), sizeof(Lanes));
  contract(e->local * e->local, e->points, assembly->products, (const Lanes *)measure, matrix);
  places_add(batch, places, (const Lanes *)matrix, assembly->M);
  widen_bounds(batch, matrix, &assembly->bounds[batch->first / BLOCK_CELLS]);
}

/* The rule is the default one of the coefficients, so that B_k is a_k M for a constant a_k. */
static Status assemble_mass(const Space *space, Assembly *assembly, JacobiMatrix *mass,
                            Error *error) {
  SCOPED Pool work = {0};
  const Index blocks = space->colours.columns;
  const int local = space->local;
  Element e;
  TRY(element_create(&work, space->dim, space->degree, 2 * space->degree + 2, &e, error));
  TRY(NEW(&work, assembly->products, local * local * e.points));
  TRY(NEW(&work, assembly->bounds, blocks));
  for (int k = 0; k < local * local; k++)
    for (int q = 0; q < e.points; q++)
      assembly->products[k * e.points + q] =
          e.weight[q] * e.phi[q * local + k / local] * e.phi[q * local + k % local];
  for (Index b = 0; b < blocks; b++)
    assembly->bounds[b] = (Interval){mass->low, mass->high};
  const Sweep sweep = {.space = space,
                       .element = &e,
                       .only_varying = true,
                       .visit = add_mass,
                       .context = assembly,
                       .scratch = 2 * local * local + e.points};
  TRY(sweep_run(&sweep, NULL, error));
  for (Index b = 0; b < blocks; b++) {
    mass->low = fmin(mass->low, assembly->bounds[b].low);
    mass->high = fmax(mass->high, assembly->bounds[b].high);
  }
  return NVFEM_OK;
}

/* Adds `weight` times the local matrices of C_ab to `sum`, where t->test is that for b. */
static void add_to_sum(const Batch *batch, const Tables *t, int a, double weight, Places places,
                       double *sum) {
  const Element *e = batch->element;
  if (weight == 0)
    return;
  const Lanes *trial = (const Lanes *)t->gradient + a * e->local * e->points;
  pair_up(e->local, e->points, (const Lanes *)t->test, trial, t->matrix);
  for (int k = 0; k < e->local * e->local; k++)
    for (int l = 0; l < LANES; l++)
      t->matrix[k][l] *= weight;
  places_add(batch, places, (const Lanes *)t->matrix, sum);
}

static void add_derivatives(const Batch *batch, void *context) {
  const Assembly *assembly = context;
  const Element *e = batch->element;
  const Tables t = tables_of(batch);
  Places places;
  places_find(batch, places);
  fill_gradients(batch, t.gradient);
  for (int b = 0; b < e->dim; b++) {
    fill_tests(batch, &t, b);
    for (int a = 0; a <= b; a++)
      for (int m = 0; m < assembly->sums->count; m++)
        add_to_sum(batch, &t, a, assembly->sums->item[m].weight[pair_of(a, b)], places,
                   assembly->sums->item[m].value);
  }
  if (batch->facet == WHOLE_CELL)
    for (int l = 0; l < batch->count; l++)
      assembly->boundary[batch->cell[l]] = batch->space->mesh->boundary[batch->cell[l]];
}

/* Adds the part of C that is in the cells, or on their boundary facets opposite one vertex. The
 * rule has the degree 2p or more. It is exact for C times a linear function, whose integrand has
 * the degree dim (p - 1), and one more on a facet. So such a function has the Hessian 0. */
static Status assemble_derivatives(const Space *space, int facet, Assembly *assembly,
                                   Error *error) {
  SCOPED Pool work = {0};
  const int p = space->degree, for_linear = space->dim * (p - 1) + (facet == WHOLE_CELL ? 0 : 1);
  const Facets facets = {.set = assembly->boundary, .facet = facet};
  Element e;
  TRY(element_facet(&work, space->dim, p, MAX(2 * p, for_linear), facet, &e, error));
  const Sweep sweep = {.space = space,
                       .element = &e,
                       .facets = facet == WHOLE_CELL ? NULL : &facets,
                       .only_varying = true,
                       .visit = add_derivatives,
                       .context = assembly,
                       .scratch = scratch_for(&e)};
  return sweep_run(&sweep, NULL, error);
}

Status hessian_add_curved(const Space *space, double *M, const HessianSums *sums,
                          JacobiMatrix *mass, Error *error) {
  SCOPED Pool work = {0};
  Assembly assembly = {.M = M, .sums = sums};
  TRY(NEW(&work, assembly.boundary, space->mesh->cells));
  for (int facet = WHOLE_CELL; facet <= space->dim; facet++)
    TRY(assemble_derivatives(space, facet, &assembly, error));
  return M ? assemble_mass(space, &assembly, mass, error) : NVFEM_OK;
}
