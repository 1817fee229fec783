/* The one loop over cells. It takes LANES cells at a time, one to each vector lane, evaluates
 * formulas at their quadrature points and hands the batch to a visitor. */
#pragma once

#include "fem/element.h"
#include "fem/space.h"
#include "formula/program.h"

/* One number for each cell of a batch. */
typedef double Lanes[LANES];

/* What formulas mean by u, its gradient and its Hessian. */
typedef struct {
  const double *u;       /* dofs */
  const double *hessian; /* dofs x pairs */
} State;

/* A compiled list of formulas, which must be finite. */
typedef struct {
  Program program;
  const char *file;              /* for messages */
  const char *name[MAX_OUTPUTS]; /* of each output, for messages */
  unsigned watched;              /* the outputs whose largest value is wanted, one bit each */
} Field;

/* The largest value of an output, and the point at which it has that value. */
typedef struct {
  double value, x[3];
} Peak;

/* Up to LANES consecutive cells, with their geometry and the values of the field on them. */
typedef struct {
  _Alignas(64) Lanes jacobian, inverse[3][3]; /* |det dx/dxi|, and dxi_r/dx_a at [r][a] */
  const Space *space;
  const Element *element;
  Index first; /* the cell in lane 0 */
  int count;   /* of cells; further lanes repeat the last one, with jacobian 0 */
  Index dof[MAX_LOCAL][LANES];
  Registers registers;
  Lanes *scratch; /* at least Sweep.scratch of them, for the visitor */
} Batch;

/* Returns the values of an output of the field, indexed by the element's point and by the lane. */
static inline const Lanes *batch_output(const Batch *batch, int output) {
  return (const Lanes *)registers_output(&batch->registers, output);
}

typedef struct {
  const Space *space;
  const Element *element;
  const Field *field; /* may be NULL */
  State state;
  /* Called from many threads, but never at once for batches that share a node or a block. */
  void (*visit)(const Batch *batch, void *context);
  void *context;
  int scratch; /* the number of Lanes that the visitor needs in Batch.scratch */
  bool serial; /* for a visitor that writes beyond its batch */
} Sweep;

/* Visits every cell. Unless `peaks` is NULL, peaks[k] gets the largest value of each watched output
 * k of the field, and its place. */
Status sweep_run(const Sweep *sweep, Peak peaks[MAX_OUTPUTS], Error *error);

/* Sets out[i] = sum_k table[i][k] in[k] in every lane, for i < rows and k < columns. */
void contract(int rows, int columns, const double *table, const Lanes *in, Lanes *out);

/* Sets values[i] to the field's first output at node i. It does so at all nodes if `only` is NULL,
 * and otherwise where only[i] is true. */
Status interpolate_field(const Space *space, const Field *field, const bool *only, double *values,
                         Error *error);
