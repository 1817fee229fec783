/* The one loop over cells. It takes LANES cells at a time, one to each vector lane, evaluates
 * formulas at their quadrature points and hands the batch to a visitor. */
#pragma once

#include "fem/element.h"
#include "fem/space.h"
#include "formula/program.h"

/* One number for each cell of a batch. */
typedef double Lanes[LANES];

/* A quarter of the lanes, as a vector that may be loaded from any array of doubles. A wider one
 * would not fit the registers of AVX2, and GCC would then keep it in memory. */
typedef double Quarter __attribute__((vector_size(sizeof(Lanes) / 4), aligned(8), may_alias));

/* What formulas mean by u, its gradient, its Hessian and VAR_F_SHIFT. */
typedef struct {
  const double *u; /* dofs */
  const double
      *hessian; /* dofs x pairs, or NULL for the second derivatives of u within each cell */
  double f_shift;
} State;

/* A compiled list of formulas, which must be finite. */
typedef struct {
  Program program;
  const char *file;              /* for messages */
  const char *name[MAX_OUTPUTS]; /* of each output, for messages */
  unsigned watched;              /* the outputs whose largest value is wanted, one bit each */
} Field;

/* Returns the degree of the rule for a field, which may be NULL. A function of the solution is
 * rough on a coarse cell, so it gets the next odd degree. That has the same product rule, and no
 * sparser one. */
static inline int field_quadrature(const Field *field, int quadrature) {
  return field && field->program.uses & USES_SOLUTION ? quadrature | 1 : quadrature;
}

/* The largest value of an output, and the point at which it has that value. */
typedef struct {
  double value, x[3];
} Peak;

/* The geometry of the cells of a batch at one point. */
typedef struct {
  _Alignas(64) Lanes measure; /* dx or ds, divided by that of the reference cell or facet */
  Lanes inverse[3][3];        /* dxi_r/dx_a at [r][a] */
  Lanes normal[3];            /* on a facet: the outward unit normal */
} Metric;

/* Up to LANES cells, with their geometry and the values of the field on them. They are consecutive,
 * unless the sweep is over facets. */
typedef struct {
  /* |det dx/dxi|, and dxi_r/dx_a at [r][a], for the straight cells between the vertices. Where the
   * geometry may vary within a cell, batch_measure and batch_inverse give it instead. */
  _Alignas(64) Lanes jacobian, inverse[3][3];
  bool varies;    /* the batch is of facets, or has a curved cell */
  Metric *metric; /* points, if it varies */
  int facet;      /* the vertex that the facets are opposite, or WHOLE_CELL */
  const Space *space;
  const Element *element;
  Index first; /* the cell in lane 0 */
  int count;   /* of cells; further lanes repeat the last one, with jacobian 0 */
  Index cell[LANES];
  Index dof[MAX_LOCAL][LANES];
  Registers registers;
  double *second_slopes; /* from broken_tabulate, if the field needs D^2u within the cells */
  Lanes *scratch;        /* at least Sweep.scratch of them, for the visitor */
} Batch;

/* Returns dx or ds at point q, divided by that of the reference cell or facet, for each lane. */
static inline const double *batch_measure(const Batch *batch, int q) {
  return batch->varies ? batch->metric[q].measure : batch->jacobian;
}

/* Returns dxi_r/dx_a at point q, for each lane. */
static inline const double *batch_inverse(const Batch *batch, int q, int r, int a) {
  return batch->varies ? batch->metric[q].inverse[r][a] : batch->inverse[r][a];
}

/* Returns the values of an output of the field, indexed by the element's point and by the lane. */
static inline const Lanes *batch_output(const Batch *batch, int output) {
  return (const Lanes *)registers_output(&batch->registers, output);
}

/* Some boundary facets: those opposite vertex `facet` of the cells that have that bit in `set`. */
typedef struct {
  const uint8_t *set; /* cells */
  int facet;
} Facets;

typedef struct {
  const Space *space;
  const Element *element;
  const Facets *facets; /* if not NULL, the sweep is over these, and the element is on that facet */
  const Field *field;   /* may be NULL */
  State state;
  /* Called from many threads, but never at once for batches that share a node or a block. */
  void (*visit)(const Batch *batch, void *context);
  void *context;
  int scratch;       /* the number of Lanes that the visitor needs in Batch.scratch */
  bool only_varying; /* it passes over the batches whose geometry does not vary */
  bool serial;       /* for a visitor that writes beyond its batch */
} Sweep;

/* Visits every cell, or each of the facets. Unless `peaks` is NULL, peaks[k] gets the largest value
 * of each watched output k of the field, and its place. */
Status sweep_run(const Sweep *sweep, Peak peaks[MAX_OUTPUTS], Error *error);

/* Runs a sweep that has no element and no facets over the boundary facets in `set`, with a rule of
 * the degree `quadrature`. A field that may jump along them gets scattered points instead. */
Status sweep_boundary(Sweep sweep, const uint8_t *set, int quadrature, Error *error);

/* Sets out[i] = sum_k table[i][k] in[k] in every lane, for i < rows and k < columns. */
void contract(int rows, int columns, const double *table, const Lanes *in, Lanes *out);

/* Refuses an output of the field for not being finite at the point x. */
Status field_not_finite(const Field *field, int output, int dim, const double *x, Error *error);
