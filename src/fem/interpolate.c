#include "fem/interpolate.h"

#include <math.h>

/* The labels of the cell and of the facet that speak for a node. */
typedef struct {
  Index cell, facet;
} NodeLabels;

/* Of two Dirichlet facets the higher label speaks, and of two with one label, the higher cell. */
static bool outranks(NodeLabels one, NodeLabels other) {
  return one.facet > other.facet ||
         (one.facet == other.facet && one.facet > 0 && one.cell > other.cell);
}

/* Lets the Dirichlet facets of a cell speak for their nodes, where they outrank those so far. */
static void label_facet_nodes(const Space *s, Index cell, const unsigned *facets_of,
                              NodeLabels *labels) {
  const Mesh *mesh = s->mesh;
  const unsigned dirichlet = space_dirichlet_facets(s, cell);
  for (int k = 0; k <= s->dim; k++)
    for (int i = 0; i < s->local; i++) {
      NodeLabels *own = &labels[s->lattice.cell[cell * s->local + i]];
      const NodeLabels offered = {.cell = mesh->cell_label[cell],
                                  .facet = mesh->facet_label[cell * (s->dim + 1) + k]};
      if ((dirichlet & facets_of[i]) >> k & 1 && outranks(offered, *own))
        *own = offered;
    }
}

static void label_nodes(const Space *s, NodeLabels *labels) {
  const Mesh *mesh = s->mesh;
  unsigned facets_of[MAX_LOCAL];
  lattice_facets(s->dim, s->degree, facets_of);
  for (Index c = 0; c < mesh->cells; c++)
    for (int i = 0; i < s->local; i++) {
      NodeLabels *own = &labels[s->lattice.cell[c * s->local + i]];
      own->cell = MAX(own->cell, mesh->cell_label[c]);
    }
  for (Index c = 0; c < mesh->cells; c++)
    if (mesh->boundary[c] != 0)
      label_facet_nodes(s, c, facets_of, labels);
  for (Index i = 0; i < s->dofs; i++)
    if (space_point_label(s, i) != 0)
      labels[i].facet = space_point_label(s, i);
}

/* Gives each shared node the labels that rank highest among those of all parts. They travel as the
 * two digits of one number. */
static Status share_labels(const Space *s, NodeLabels *labels, Error *error) {
  SCOPED Pool work = {0};
  const double base = s->mesh->groups->labels;
  double *number;
  TRY(NEW(&work, number, s->dofs));
  for (Index i = 0; i < s->dofs; i++)
    number[i] = labels[i].facet * base + labels[i].cell;
  sharing_combine(s->lattice.sharing, COMBINE_LARGEST, 1, number);
  for (Index i = 0; i < s->dofs; i++)
    labels[i] =
        (NodeLabels){.cell = (Index)fmod(number[i], base), .facet = (Index)(number[i] / base)};
  return NVFEM_OK;
}

/* Sets the normal at a node to the direction in which it lies from the centre of its cell. That
 * points out of the domain, also where sides meet. */
static void fill_outwards(const Space *s, Index node, Index cell, const Registers *r, int point) {
  double outwards[3] = {0};
  for (int k = 0; k <= s->dim; k++)
    for (int a = 0; a < s->dim; a++)
      outwards[a] += s->lattice.x[node * s->dim + a] - mesh_corner(s->mesh, cell, k)[a];
  const double length = length_of(outwards);
  for (int a = 0; a < s->dim; a++)
    registers_input(r, VAR_NORMAL + a)[point] = outwards[a] / length;
  registers_input(r, VAR_CELL_SIZE)[point] = mesh_diameter(s->mesh, cell, WHOLE_CELL);
}

typedef struct {
  const Space *space;
  const NodeLabels *labels; /* dofs, or NULL if the formula needs none */
  const Index *cell;        /* dofs: a cell that has each node, or NULL likewise */
  const bool *only;
  double *values;
} Interpolation;

/* The number of nodes at which a program is run at once. */
enum { NODES_AT_ONCE = 4 * LANES };

/* Evaluates the program at `count` >= 1 nodes. The rest of its points repeat the last node. */
static void evaluate_at_nodes(const Interpolation *job, const Registers *r, const Index *node,
                              int count) {
  const Space *s = job->space;
  for (int a = 0; a < s->dim; a++)
    for (int k = 0; k < NODES_AT_ONCE; k++)
      registers_input(r, VAR_X + a)[k] = s->lattice.x[node[MIN(k, count - 1)] * s->dim + a];
  if (job->labels)
    for (int k = 0; k < count; k++) {
      registers_input(r, VAR_CELL_LABEL)[k] = job->labels[node[k]].cell;
      registers_input(r, VAR_FACET_LABEL)[k] = job->labels[node[k]].facet;
    }
  if (job->cell)
    for (int k = 0; k < count; k++)
      fill_outwards(s, node[k], job->cell[node[k]], r, k);
  registers_run(r);
  for (int k = 0; k < count; k++)
    job->values[node[k]] = registers_output(r, 0)[k];
}

static void interpolate_range(const Interpolation *job, const Registers *r, Range range) {
  Index node[NODES_AT_ONCE];
  int count = 0;
  for (Index i = range.begin; i < range.end; i++) {
    if (job->only && !job->only[i])
      continue;
    node[count++] = i;
    if (count == NODES_AT_ONCE) {
      evaluate_at_nodes(job, r, node, count);
      count = 0;
    }
  }
  if (count > 0)
    evaluate_at_nodes(job, r, node, count);
}

static Status check_finite(const Space *space, const Field *field, const double *values,
                           Error *error) {
  for (Index i = 0; i < space->dofs; i++)
    if (!isfinite(values[i]))
      return field_not_finite(field, 0, space->dim, space->lattice.x + i * space->dim, error);
  return NVFEM_OK;
}

Status interpolate_field(const Space *space, const Field *field, const bool *only, double *values,
                         Error *error) {
  SCOPED Pool work = {0};
  const int threads = omp_get_max_threads(), pieces = piece_count(space->dofs);
  Registers *registers;
  TRY(NEW(&work, registers, threads));
  for (int t = 0; t < threads; t++)
    TRY(registers_create(&work, &field->program, NODES_AT_ONCE, &registers[t], error));
  NodeLabels *labels = NULL;
  if (field->program.uses & USES_LABELS) {
    TRY(NEW(&work, labels, space->dofs));
    label_nodes(space, labels);
    if (space->lattice.sharing)
      TRY(share_labels(space, labels, error));
  }
  Index *cell = NULL;
  if (field->program.uses & USES_NORMAL) {
    TRY(NEW(&work, cell, space->dofs));
    for (Index c = 0; c < space->mesh->cells; c++)
      for (int i = 0; i < space->local; i++)
        cell[space->lattice.cell[c * space->local + i]] = c;
  }
  const Interpolation job = {
      .space = space, .labels = labels, .cell = cell, .only = only, .values = values};
  PARALLEL_FOR(space->dofs)
  for (int k = 0; k < pieces; k++)
    interpolate_range(&job, &registers[omp_get_thread_num()], piece(space->dofs, k, pieces));
  /* The processes may round the place of a shared node differently. */
  sharing_combine(space->lattice.sharing, COMBINE_OWNERS, 1, values);
  return team_agree(mesh_team(space->mesh), check_finite(space, field, values, error), error);
}
