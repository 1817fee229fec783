#include "fem/sweep.h"

#include "base/parallel.h"
#include "fem/broken.h"
#include "fem/curved.h"
#include "fem/metric.h"
#include "mesh/jacobian.h"
#include <math.h>
#include <string.h>

/* Two rows at a time, each in quarters, make eight independent sums, which hide the latency of the
 * additions. If the number of rows is odd, the last is computed twice. */
KERNEL void contract(int rows, int columns, const double *table, const Lanes *in, Lanes *out) {
  for (int i = 0; i < rows; i += 2) {
    const int next = MIN(i + 1, rows - 1);
    const double *upper = table + (ptrdiff_t)i * columns;
    const double *lower = table + (ptrdiff_t)next * columns;
    Quarter upper_sum[4] = {{0}}, lower_sum[4] = {{0}};
    for (int k = 0; k < columns; k++)
      for (int q = 0; q < 4; q++) {
        upper_sum[q] += upper[k] * ((const Quarter *)in[k])[q];
        lower_sum[q] += lower[k] * ((const Quarter *)in[k])[q];
      }
    for (int q = 0; q < 4; q++) {
      ((Quarter *)out[i])[q] = upper_sum[q];
      ((Quarter *)out[next])[q] = lower_sum[q];
    }
  }
}

/* Gathers the batch's nodes and vertices, and inverts J. */
INLINE void gather_in_dimension(Batch *restrict b, Lanes vertex[restrict 3][4], int dim) {
  const Space *s = b->space;
  const int local = s->local, count = b->count;
  for (int l = 0; l < LANES; l++) {
    const Index c = b->cell[l], *dof = s->lattice.cell + c * local;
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

/* The switch makes the dimension a constant, so that the loops over it are unrolled. */
KERNEL static void gather(Batch *b, Lanes vertex[3][4]) {
  switch (b->space->dim) {
  case 1: gather_in_dimension(b, vertex, 1); break;
  case 2: gather_in_dimension(b, vertex, 2); break;
  default: gather_in_dimension(b, vertex, 3);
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

/* Sets the gradient's variables from the nodal values, by the chain rule through the inverse of
 * J. */
KERNEL static void fill_gradient(const Batch *b, const Lanes *nodal) {
  const Element *e = b->element;
  contract(e->dim * e->points, e->local, e->slope, nodal, b->scratch);
  for (int a = 0; a < e->dim; a++)
    for (int r = 0; r < e->dim; r++)
      for (int q = 0; q < e->points; q++) {
        double *sum = input(b, VAR_GRADIENT + a)[q];
        const double *slope = b->scratch[r * e->points + q], *inverse = batch_inverse(b, q, r, a);
#pragma omp simd
        for (int l = 0; l < LANES; l++)
          sum[l] = (r ? sum[l] : 0) + slope[l] * inverse[l];
      }
}

/* Sets a variable to one value at all points of the cell in a lane. */
static void fill_lane(const Batch *b, int which, int lane, double value) {
  for (int q = 0; q < b->element->points; q++)
    input(b, which)[q][lane] = value;
}

/* Returns the diameter of the WHOLE_CELL, or its height above a facet. */
static double cell_size(const Mesh *mesh, Index cell, int facet) {
  if (facet == WHOLE_CELL)
    return mesh_diameter(mesh, cell, WHOLE_CELL);
  const Frame frame = mesh_frame(mesh, cell);
  return 1 / length_of(frame.gradient[facet]);
}

/* Fills in the variables that say where the points are: x, the normal, and the labels and
 * size of the cell. If the geometry varies, x is there already. */
static void fill_place(const Batch *b, Lanes vertex[3][4]) {
  const Element *e = b->element;
  const Mesh *mesh = b->space->mesh;
  const unsigned used = b->registers.program->uses;
  if (!b->varies)
    for (int a = 0; a < e->dim; a++)
      contract(e->points, e->dim + 1, e->barycentric, (const Lanes *)vertex[a],
               input(b, VAR_X + a));
  if (used & USES_NORMAL)
    for (int a = 0; a < e->dim; a++)
      for (int q = 0; q < e->points; q++)
        memcpy(input(b, VAR_NORMAL + a)[q], b->metric[q].normal[a], sizeof(Lanes));
  if (used >> VAR_CELL_LABEL & 1)
    for (int l = 0; l < LANES; l++)
      fill_lane(b, VAR_CELL_LABEL, l, mesh->cell_label[b->cell[l]]);
  if (used >> VAR_FACET_LABEL & 1)
    for (int l = 0; l < LANES; l++)
      fill_lane(b, VAR_FACET_LABEL, l, mesh->facet_label[b->cell[l] * (e->dim + 1) + b->facet]);
  if (used >> VAR_CELL_SIZE & 1)
    for (int l = 0; l < LANES; l++)
      fill_lane(b, VAR_CELL_SIZE, l, cell_size(mesh, b->cell[l], b->facet));
}

static void fill_hessian(const Batch *b, State state, Lanes *nodal) {
  const int pairs = pair_count(b->element->dim), points = b->element->points;
  const Lanes *within = state.hessian ? NULL : broken_hessian(b, b->second_slopes, state.u, 1);
  for (int k = 0; k < pairs; k++)
    if (!state.hessian)
      memcpy(input(b, VAR_HESSIAN + k), within + k * points, (size_t)points * sizeof(Lanes));
    else if (b->registers.program->uses >> (VAR_HESSIAN + k) & 1)
      fill_function(b, VAR_HESSIAN + k, state.hessian + k, pairs, nodal);
}

/* Fills in the variables that the field uses at the quadrature points, and runs its program. */
static void evaluate(const Batch *b, State state, Lanes vertex[3][4]) {
  const unsigned used = b->registers.program->uses;
  Lanes nodal[MAX_LOCAL];
  fill_place(b, vertex);
  if (used & (USES_U | USES_GRADIENT))
    fill_function(b, VAR_U, state.u, 1, nodal);
  if (used & USES_GRADIENT)
    fill_gradient(b, (const Lanes *)nodal);
  if (used & USES_HESSIAN)
    fill_hessian(b, state, nodal);
  if (used >> VAR_F_SHIFT & 1)
    for (int l = 0; l < LANES; l++)
      fill_lane(b, VAR_F_SHIFT, l, state.f_shift);
  registers_run(&b->registers);
}

/* Returns the largest of n values, or NaN if any is not finite. v * 0 is NaN just for such a value,
 * so the sum of those products finds it without a branch. */
KERNEL static double largest(const double *v, int n) {
  double most = -INFINITY, zero = 0;
  SIMD_MIN_MAX(reduction(max : most) reduction(+ : zero) simdlen(8))
  for (int i = 0; i < n; i++) {
    most = MAX(most, v[i]);
    zero += v[i] * 0;
  }
  return most + zero;
}

/* Raises each output's peak to its largest value in the batch. A value that is not finite makes the
 * peak NaN for good, and the peak keeps the place of that value. */
static void raise_peaks(const Batch *b, const Field *field, Peak *peak) {
  for (int k = 0; k < field->program.outputs; k++) {
    const double *v = registers_output(&b->registers, k);
    const bool is_constant = field->program.root[k].uses == 0;
    /* A constant needs no search, only the same test for a value that is not finite. */
    const double most = is_constant ? v[0] + 0 * v[0] : largest(v, b->registers.points);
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

/* An output that is not watched starts at infinity, so that only a NaN changes its peak. */
static void reset_peaks(const Field *field, Peak *peak) {
  for (int k = 0; k < field->program.outputs; k++) {
    const bool watched = field->watched >> k & 1;
    peak[k].value = watched ? -INFINITY : INFINITY;
  }
}

/* Puts the next cells of the range that the sweep visits into the batch, and takes them off the
 * range. Returns false if there are none. */
static bool take_cells(const Sweep *s, Range *left, Batch *b) {
  b->count = 0;
  for (; left->begin < left->end && b->count < LANES; left->begin++)
    if (!s->facets || s->facets->set[left->begin] >> b->facet & 1)
      b->cell[b->count++] = left->begin;
  if (b->count == 0)
    return false;
  for (int l = b->count; l < LANES; l++)
    b->cell[l] = b->cell[b->count - 1];
  b->first = b->cell[0];
  b->varies = s->facets != NULL;
  if (space_has_curves(s->space))
    for (int l = 0; l < b->count; l++)
      b->varies |= space_is_curved(s->space, b->cell[l]);
  return true;
}

static void sweep_block(const Sweep *s, Index block, Batch *b, Peak *peak) {
  Range left = {block * BLOCK_CELLS, MIN(s->space->mesh->cells, (block + 1) * BLOCK_CELLS)};
  if (s->field)
    reset_peaks(s->field, peak);
  while (take_cells(s, &left, b)) {
    if (s->only_varying && !b->varies)
      continue;
    Lanes vertex[3][4];
    gather(b, vertex);
    if (b->varies)
      metric_fill(b, s->field ? input(b, VAR_X) : NULL);
    if (s->field) {
      evaluate(b, s->state, vertex);
      raise_peaks(b, s->field, peak);
    }
    s->visit(b, s->context);
  }
}

Status field_not_finite(const Field *field, int output, int dim, const double *x, Error *error) {
  char text[80];
  return BAD_INPUT("%s: %s is not finite at %s", field->file, field->name[output],
                   point_text(dim, x, text));
}

static Status batch_create(Pool *pool, const Sweep *s, Batch *b, Error *error) {
  const Element *e = s->element;
  const bool may_vary = s->facets || space_has_curves(s->space);
  *b = (Batch){.space = s->space, .element = e, .facet = s->facets ? s->facets->facet : WHOLE_CELL};
  int scratch = MAX(s->scratch, may_vary ? metric_scratch(e) : e->dim * e->points);
  if (s->field && s->field->program.uses & USES_HESSIAN && !s->state.hessian) {
    TRY(broken_tabulate(pool, e, s->space->degree, &b->second_slopes, error));
    scratch = MAX(scratch, broken_scratch(e));
  }
  TRY(NEW(pool, b->scratch, scratch));
  if (may_vary)
    TRY(NEW(pool, b->metric, e->points));
  if (s->field)
    TRY(registers_create(pool, &s->field->program, e->points * LANES, &b->registers, error));
  return NVFEM_OK;
}

/* Does the work of sweep_run on the cells of this process. */
static Status sweep_part(const Sweep *s, Peak peaks[MAX_OUTPUTS], Error *error) {
  SCOPED Pool work = {0};
  const Sparse *colours = &s->space->colours;
  const int threads = omp_get_max_threads(), outputs = s->field ? s->field->program.outputs : 0;
  Batch *batch;
  Peak(*peak)[MAX_OUTPUTS];
  TRY(NEW(&work, batch, threads));
  TRY(NEW(&work, peak, colours->columns));
  for (int t = 0; t < threads; t++)
    TRY(batch_create(&work, s, &batch[t], error));
  for (int c = 0; c < COLOURS; c++) {
    const Index begin = colours->start[c], end = colours->start[c + 1];
    const bool independent = c < COLOURS - 1 && !s->serial;
#pragma omp parallel for schedule(guided) if (independent && end - begin > 1)
    for (Index k = begin; k < end; k++)
      sweep_block(s, colours->column[k], &batch[omp_get_thread_num()], peak[colours->column[k]]);
  }
  for (int k = 0; k < outputs; k++)
    for (Index block = 0; block < colours->columns; block++) {
      if (isnan(peak[block][k].value))
        return field_not_finite(s->field, k, s->space->dim, peak[block][k].x, error);
      if (peaks && (block == 0 || peak[block][k].value > peaks[k].value))
        peaks[k] = peak[block][k];
    }
  return NVFEM_OK;
}

Status sweep_run(const Sweep *s, Peak peaks[MAX_OUTPUTS], Error *error) {
  const Team *team = mesh_team(s->space->mesh);
  TRY(team_agree(team, sweep_part(s, peaks, error), error));
  if (peaks && s->field)
    for (int k = 0; k < s->field->program.outputs; k++)
      if (s->field->watched >> k & 1)
        team_choose(team, peaks[k].value, &peaks[k], sizeof peaks[k]);
  return NVFEM_OK;
}

static bool may_jump_in_space(const Program *program) {
  for (int k = 0; k < program->outputs; k++)
    if (program->root[k].may_jump && program->root[k].uses & USES_X)
      return true;
  return false;
}

Status sweep_boundary(Sweep sweep, const uint8_t *set, int quadrature, Error *error) {
  const Space *space = sweep.space;
  const bool scatters = space->dim > 1 && may_jump_in_space(&sweep.field->program);
  double facets = 0;
  for (Index c = 0; c < space->mesh->cells && scatters; c++)
    facets += __builtin_popcount(space->mesh->boundary[c]);
  facets = team_sum(mesh_team(space->mesh), facets);
  for (int facet = 0; facet <= space->dim; facet++) {
    SCOPED Pool work = {0};
    Element element;
    if (scatters)
      TRY(element_scattered(&work, space->dim, space->degree, facets, facet, &element, error));
    else
      TRY(element_facet(&work, space->dim, space->degree, quadrature, facet, &element, error));
    sweep.element = &element;
    sweep.facets = &(Facets){.set = set, .facet = facet};
    TRY(sweep_run(&sweep, NULL, error));
  }
  return NVFEM_OK;
}
