/* Each segment is cut again and again. The part that is kept is the one whose change of f its
 * slopes explain least. Only at a jump does that change stay the same as the part shrinks. */
#include "fem/jumps.h"

#include <math.h>

/* A finer mesh is searched on the first of its coarser ones with at most this many cells. */
enum { ENOUGH_CELLS = 1 << 13 };

/* A cut off the middle, and ends off the centres, avoid the places of a regular mesh, where x /
 * abs(x) is not finite. */
static const double CUT = 0.4873;

/* Changes below this share of |f| are left out, since they may be rounding. */
static const double NEGLIGIBLE = 1e-6;

/* The change over a part of the length NARROW, beside the domain, is compared with that at WIDE. A
 * root |x|^s has the same change to a tenth only if s is below 0.02. */
static const double WIDE = 1e-9, NARROW = 1e-12;

typedef struct {
  double x[3], value, gradient[3];
} Sample;

typedef struct {
  Sample end[2];
  double wide_change;
  bool is_open; /* it may still hold a jump */
} Segment;

/* Fills in the value and the gradient of LANES samples. */
static void evaluate(const Registers *r, Sample *const sample[LANES]) {
  for (int l = 0; l < LANES; l++)
    for (int a = 0; a < 3; a++)
      registers_input(r, VAR_X + a)[l] = sample[l]->x[a];
  registers_run(r);
  for (int l = 0; l < LANES; l++) {
    sample[l]->value = registers_output(r, 0)[l];
    for (int a = 0; a < 3; a++)
      sample[l]->gradient[a] = registers_output(r, 1 + a)[l];
  }
}

/* Returns the size of the change of f between two samples that the trapezoidal rule leaves over. */
static double unexplained(const Sample *from, const Sample *to) {
  double change = to->value - from->value;
  for (int a = 0; a < 3; a++)
    change -= (from->gradient[a] + to->gradient[a]) / 2 * (to->x[a] - from->x[a]);
  return fabs(change);
}

/* Keeps one of the two parts of a segment, and returns whether it has closed in on a jump. */
static bool narrow(Segment *s, const Sample *cut, double domain) {
  s->end[unexplained(&s->end[0], cut) > unexplained(cut, &s->end[1]) ? 1 : 0] = *cut;
  const Sample *from = &s->end[0], *to = &s->end[1];
  const double length =
      length_of((double[]){to->x[0] - from->x[0], to->x[1] - from->x[1], to->x[2] - from->x[2]});
  const double change = fabs(to->value - from->value);
  const double extent = domain + length_of(cut->x);
  if (length > WIDE * extent)
    s->wide_change = change;
  s->is_open = unexplained(from, to) > NEGLIGIBLE * (fabs(from->value) + fabs(to->value));
  if (!s->is_open || length > NARROW * extent)
    return false;
  s->is_open = false;
  return fabs(change - s->wide_change) < 0.1 * change;
}

/* Searches LANES segments, whose ends have their places. Returns one with a jump, or NULL. */
static const Segment *search(const Registers *r, Segment segment[LANES], double domain) {
  Sample cut[LANES], *sample[LANES];
  for (int side = 0; side < 2; side++) {
    for (int l = 0; l < LANES; l++)
      sample[l] = &segment[l].end[side];
    evaluate(r, sample);
  }
  for (bool any_open = true; any_open;) {
    any_open = false;
    for (int l = 0; l < LANES; l++) {
      sample[l] = &cut[l];
      for (int a = 0; a < 3; a++)
        cut[l].x[a] = (1 - CUT) * segment[l].end[0].x[a] + CUT * segment[l].end[1].x[a];
    }
    evaluate(r, sample);
    for (int l = 0; l < LANES; l++) {
      if (segment[l].is_open && narrow(&segment[l], &cut[l], domain))
        return &segment[l];
      any_open |= segment[l].is_open;
    }
  }
  return NULL;
}

/* Returns a point near the centre of a cell. */
static Sample inner_point(const Mesh *mesh, Index cell) {
  Sample sample = {0};
  for (int k = 0; k <= mesh->dim; k++)
    for (int a = 0; a < MIN(mesh->dim, 3); a++)
      sample.x[a] += (mesh_corner(mesh, cell, k)[a] - sample.x[a]) / (1 + 2 * CUT * k);
  return sample;
}

Status find_jump(const Mesh *mesh, Graph *g, Formula f, double *jump, double x[3], Error *error) {
  SCOPED Pool work = {0};
  *jump = 0;
  if (!(graph_uses(g, f) & USES_X))
    return NVFEM_OK;
  while (mesh->coarse && mesh->cells > ENOUGH_CELLS)
    mesh = mesh->coarse;
  Formula output[4] = {f};
  for (int a = 0; a < mesh->dim; a++)
    output[1 + a] = finite_or_zero(g, graph_derivative(g, f, VAR_X + a));
  Program program;
  Registers registers;
  Sparse neighbours;
  TRY(program_compile(&work, g, output, COUNT(output), &program, error));
  TRY(registers_create(&work, &program, LANES, &registers, error));
  TRY(mesh_neighbours(&work, mesh, &neighbours, error));
  const Box bounds = mesh_bounds(mesh);
  const Index entries = sparse_entries(&neighbours);
  for (Index e = 0; e < entries;) {
    Segment segment[LANES] = {0};
    for (int count = 0; count < LANES && e < entries; e++) {
      const Index cell = e / (mesh->dim + 2);
      if (neighbours.column[e] > cell)
        segment[count++] =
            (Segment){.end = {inner_point(mesh, cell), inner_point(mesh, neighbours.column[e])},
                      .is_open = true};
    }
    const Segment *found = search(&registers, segment, box_diagonal(&bounds));
    if (!found)
      continue;
    *jump = fabs(found->end[1].value - found->end[0].value);
    for (int a = 0; a < 3; a++) /* rounding to the width of the search makes 0 of 1e-13 */
      x[a] = fabs(found->end[0].x[a]) < WIDE * box_diagonal(&bounds) ? 0 : found->end[0].x[a];
    break;
  }
  return NVFEM_OK;
}
