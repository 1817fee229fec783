#include "fem/sweep.h"

#include "base/parallel.h"
#include "mesh/jacobian.h"
#include <math.h>
#include <string.h>

typedef double Vector __attribute__((vector_size(sizeof(Lanes) / 2), aligned(8), may_alias));

KERNEL void contract(int rows, int columns, const double *table, const Lanes *in, Lanes *out) {
  for (int i = 0; i < rows; i += 2) { /* two rows at a time hide the latency of the sums */
    const int next = MIN(i + 1, rows - 1);
    const double *upper = table + (ptrdiff_t)i * columns,
                 *lower = table + (ptrdiff_t)next * columns;
    Vector a = {0}, b = {0}, c = {0}, d = {0};
    for (int k = 0; k < columns; k++) {
      const Vector *v = (const Vector *)in[k];
      a += upper[k] * v[0], b += upper[k] * v[1];
      c += lower[k] * v[0], d += lower[k] * v[1];
    }
    ((Vector *)out[i])[0] = a, ((Vector *)out[i])[1] = b;
    ((Vector *)out[next])[0] = c, ((Vector *)out[next])[1] = d;
  }
}

/* Gathers the batch's nodes and vertices, and inverts J. */
INLINE void locate_in(Batch *restrict b, Lanes vertex[restrict 3][4], int dim) {
  const Space *s = b->space;
  const int local = s->local, count = b->count;
  for (int l = 0; l < LANES; l++) {
    const Index c = b->first + MIN(l, count - 1), *dof = s->lattice.cell + c * local;
    for (int i = 0; i < local; i++)
      b->dof[i][l] = dof[i];
    for (int k = 0; k <= dim; k++)
      for (int a = 0; a < dim; a++)
        vertex[a][k][l] = s->mesh->x[s->mesh->cell[c * (dim + 1) + k] * dim + a];
  }
#pragma omp simd
  for (int l = 0; l < LANES; l++) {
    const double det =
        jacobian_invert((const double *)vertex + l, dim, LANES, (double *)b->inverse + l);
    b->jacobian[l] = l < count ? fabs(det) : 0;
  }
}

KERNEL static void locate(Batch *b, Lanes vertex[3][4]) {
  switch (b->space->dim) {
  case 1: locate_in(b, vertex, 1); break;
  case 2: locate_in(b, vertex, 2); break;
  default: locate_in(b, vertex, 3);
  }
}

static Lanes *input(const Batch *b, int which) {
  return (Lanes *)registers_input(&b->registers, which);
}

/* Sets a variable to the function with the nodal values v[0], v[stride], ... It works with the
 * differences from each cell's first node, which it leaves in `nodal`, so that a large constant in
 * the function costs it and its gradient no digits. */
KERNEL static void fill_function(const Batch *b, int which, const double *v, int stride,
                                 Lanes *nodal) {
  const Element *e = b->element;
  Lanes first, *value = input(b, which);
  for (int l = 0; l < LANES; l++)
    first[l] = v[(ptrdiff_t)b->dof[0][l] * stride];
  for (int i = 0; i < e->local; i++)
    for (int l = 0; l < LANES; l++)
      nodal[i][l] = v[(ptrdiff_t)b->dof[i][l] * stride] - first[l];
  contract(e->points, e->local, e->phi, (const Lanes *)nodal, value);
  for (int q = 0; q < e->points; q++)
    for (int l = 0; l < LANES; l++)
      value[q][l] += first[l];
}

KERNEL static void fill_gradient(const Batch *b, const Lanes *nodal) {
  const Element *e = b->element;
  contract(e->dim * e->points, e->local, e->slope, nodal, b->scratch);
  for (int a = 0; a < e->dim; a++)
    for (int r = 0; r < e->dim; r++)
      for (int q = 0; q < e->points; q++) {
        double *sum = input(b, VAR_GRADIENT + a)[q];
        const double *slope = b->scratch[r * e->points + q];
#pragma omp simd
        for (int l = 0; l < LANES; l++)
          sum[l] = (r ? sum[l] : 0) + slope[l] * b->inverse[r][a][l];
      }
}

static void evaluate(const Batch *b, State state, Lanes vertex[3][4]) {
  const Element *e = b->element;
  const unsigned used = b->registers.program->uses;
  Lanes nodal[MAX_LOCAL];
  for (int a = 0; a < e->dim; a++)
    contract(e->points, e->dim + 1, e->barycentric, (const Lanes *)vertex[a], input(b, VAR_X + a));
  if (used & (USES_U | USES_GRADIENT))
    fill_function(b, VAR_U, state.u, 1, nodal);
  if (used & USES_GRADIENT)
    fill_gradient(b, (const Lanes *)nodal);
  for (int k = 0; k < pair_count(e->dim); k++)
    if (used >> (VAR_HESSIAN + k) & 1)
      fill_function(b, VAR_HESSIAN + k, state.hessian + k, pair_count(e->dim), nodal);
  registers_run(&b->registers);
}

/* The largest of n values, or NaN if any is not finite. */
KERNEL static double largest(const double *v, int n) {
  double most = -INFINITY, zero = 0;
#pragma omp simd reduction(max : most) reduction(+ : zero) simdlen(8)
  for (int i = 0; i < n; i++) {
    most = MAX(most, v[i]);
    zero += v[i] * 0;
  }
  return most + zero;
}

/* Raises each output's peak. A value that is not finite is a peak of NaN, which stays. */
static void watch(const Batch *b, const Field *field, Peak *peak) {
  for (int k = 0; k < field->program.outputs; k++) {
    const double *v = registers_output(&b->registers, k);
    const double most =
        field->program.root[k].uses ? largest(v, b->registers.points) : v[0] + 0 * v[0];
    if (isnan(peak[k].value) || most <= peak[k].value)
      continue;
    int at = 0;
    while (isfinite(v[at]) && v[at] != most)
      at++;
    peak[k].value = most;
    for (int a = 0; a < b->space->dim; a++)
      peak[k].x[a] = registers_input(&b->registers, VAR_X + a)[at];
  }
}

static void sweep_block(const Sweep *s, Index block, Batch *b, Peak *peak) {
  const Index end = MIN(s->space->mesh->cells, (block + 1) * BLOCK_CELLS);
  for (int k = 0; s->field && k < s->field->program.outputs; k++)
    peak[k].value = s->field->watched >> k & 1 ? -INFINITY : INFINITY;
  for (b->first = block * BLOCK_CELLS; b->first < end; b->first += LANES) {
    Lanes vertex[3][4];
    b->count = MIN(LANES, end - b->first);
    locate(b, vertex);
    if (s->field) {
      evaluate(b, s->state, vertex);
      watch(b, s->field, peak);
    }
    s->visit(b, s->context);
  }
}

static Status not_finite(const Field *field, int output, int dim, const double *x, Error *error) {
  char text[80];
  return BAD_INPUT("%s: %s is not finite at %s", field->file, field->name[output],
                   point_text(dim, x, text));
}

Status sweep_run(const Sweep *s, Peak peaks[MAX_OUTPUTS], Error *error) {
  SCOPED Pool work = {0};
  const Sparse *colours = &s->space->colours;
  const Element *e = s->element;
  const int threads = omp_get_max_threads(), outputs = s->field ? s->field->program.outputs : 0;
  Batch *batch;
  Peak(*peak)[MAX_OUTPUTS];
  TRY(NEW(&work, batch, threads));
  TRY(NEW(&work, peak, colours->columns));
  for (int t = 0; t < threads; t++) {
    batch[t] = (Batch){.space = s->space, .element = e};
    TRY(NEW(&work, batch[t].scratch, MAX(s->scratch, e->dim * e->points)));
    if (s->field)
      TRY(registers_create(&work, &s->field->program, e->points * LANES, &batch[t].registers,
                           error));
  }
  for (int c = 0; c < COLOURS; c++) {
    const Index begin = colours->start[c], end = colours->start[c + 1];
#pragma omp parallel for schedule(guided) if (end - begin > 1 && c < COLOURS - 1 && !s->serial)
    for (Index k = begin; k < end; k++)
      sweep_block(s, colours->column[k], &batch[omp_get_thread_num()], peak[colours->column[k]]);
  }
  for (int k = 0; k < outputs; k++)
    for (Index block = 0; block < colours->columns; block++) {
      if (isnan(peak[block][k].value))
        return not_finite(s->field, k, e->dim, peak[block][k].x, error);
      if (peaks && (block == 0 || peak[block][k].value > peaks[k].value))
        peaks[k] = peak[block][k];
    }
  return NVFEM_OK;
}

static void interpolate_range(const Space *s, const Registers *r, const bool *only, Range range,
                              double *values) {
  for (Index next = range.begin; next < range.end;) {
    Index node[4 * LANES];
    int count = 0;
    for (; next < range.end && count < COUNT(node); next++)
      if (!only || only[next])
        node[count++] = next;
    for (int a = 0; a < s->dim; a++)
      for (int k = 0; count && k < COUNT(node); k++)
        registers_input(r, VAR_X + a)[k] = s->lattice.x[node[MIN(k, count - 1)] * s->dim + a];
    if (count)
      registers_run(r);
    for (int k = 0; k < count; k++)
      values[node[k]] = registers_output(r, 0)[k];
  }
}

Status interpolate_field(const Space *space, const Field *field, const bool *only, double *values,
                         Error *error) {
  SCOPED Pool work = {0};
  const int threads = omp_get_max_threads(), pieces = piece_count(space->dofs);
  Registers *registers;
  TRY(NEW(&work, registers, threads));
  for (int t = 0; t < threads; t++)
    TRY(registers_create(&work, &field->program, 4 * LANES, &registers[t], error));
  PARALLEL_FOR(space->dofs)
  for (int k = 0; k < pieces; k++)
    interpolate_range(space, &registers[omp_get_thread_num()], only, piece(space->dofs, k, pieces),
                      values);
  for (Index i = 0; i < space->dofs; i++)
    if (!isfinite(values[i]))
      return not_finite(field, 0, space->dim, space->lattice.x + i * space->dim, error);
  return NVFEM_OK;
}
