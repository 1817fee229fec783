#include "mesh/defects.h"

/* A gap counts as closed if it is narrower than this share of the cells on both of its sides. */
static const double CLOSED = 1e-4;

/* A point within a boundary facet. */
typedef struct {
  double x[3];
  Index cell;
  int facet;
} Spot;

/* A node of a k-d tree over the spots. */
typedef struct Branch {
  Box box;              /* the bounds of its spots */
  Range spots;          /* in the tree's array */
  struct Branch *child; /* two, or NULL in a leaf */
} Branch;

enum { LEAF_SPOTS = 16 };

/* Each facet gets a spot near each of its vertices, and in 2-D and 3-D one at its centre. */
static int spots_per_facet(int dim) {
  return dim == 1 ? 1 : dim + 1;
}

/* Returns a spot of a facet: the one near its vertex `which`, or for which = dim its centre. */
static Spot spot_on(const Mesh *mesh, Index cell, int facet, int which) {
  const double pull = which < mesh->dim ? 0.9 : 0; /* from the centre towards vertex `which` */
  Spot spot = {.cell = cell, .facet = facet};
  for (int k = 0; k < mesh->dim; k++) {
    const double *vertex = mesh_corner(mesh, cell, k < facet ? k : k + 1);
    const double weight = (1 - pull) / mesh->dim + (k == which ? pull : 0);
    for (int a = 0; a < MIN(mesh->dim, 3); a++)
      spot.x[a] += weight * vertex[a];
  }
  return spot;
}

static Status list_spots(Pool *pool, const Mesh *mesh, Spot **spots, Index *count, Error *error) {
  int64_t total = 0;
  for (Index cell = 0; cell < mesh->cells; cell++)
    total += __builtin_popcount(mesh->boundary[cell]) * spots_per_facet(mesh->dim);
  if (total > INDEX_MAX)
    return TOO_LARGE("the boundary of the mesh is too large for 32-bit indices");
  TRY(NEW(pool, *spots, total));
  *count = 0;
  for (Index cell = 0; cell < mesh->cells; cell++)
    for (int facet = 0; facet <= mesh->dim; facet++)
      if (mesh_on_boundary(mesh, cell, facet))
        for (int which = 0; which < spots_per_facet(mesh->dim); which++)
          (*spots)[(*count)++] = spot_on(mesh, cell, facet, which);
  return NVFEM_OK;
}

/* Moves the spots that lie below `middle` on an axis to the front, and returns where they end. */
static Index partition(Spot *spots, Range range, int axis, double middle) {
  Index end = range.begin;
  for (Index k = range.begin; k < range.end; k++)
    if (spots[k].x[axis] < middle) {
      const Spot moved = spots[k];
      spots[k] = spots[end];
      spots[end++] = moved;
    }
  return end;
}

/* Builds the tree of a range of spots, by halving the longest side of their box. */
static Status build_tree(Pool *pool, Spot *spots, Range range, Branch *branch, Error *error) {
  *branch = (Branch){.box = box_at(3, spots[range.begin].x), .spots = range};
  for (Index k = range.begin; k < range.end; k++)
    box_include(&branch->box, 3, spots[k].x);
  if (range.end - range.begin <= LEAF_SPOTS)
    return NVFEM_OK;
  const double *low = branch->box.low, *high = branch->box.high;
  int axis = 0;
  for (int a = 1; a < 3; a++)
    if (high[a] - low[a] > high[axis] - low[axis])
      axis = a;
  const Index split = partition(spots, range, axis, (low[axis] + high[axis]) / 2);
  if (split == range.begin) /* the spots coincide */
    return NVFEM_OK;
  TRY(NEW(pool, branch->child, 2));
  TRY(build_tree(pool, spots, (Range){range.begin, split}, &branch->child[0], error));
  return build_tree(pool, spots, (Range){split, range.end}, &branch->child[1], error);
}

/* The search for a spot of another cell within one cell. */
typedef struct {
  const Mesh *mesh;
  const Spot *spots;
  Index cell;
  Frame frame;
  Box bounds;
  double reach; /* how far outside the cell a spot may lie */
} Search;

/* Whether the whole box is out of the cell's reach. The test against the planes of the facets keeps
 * the search short for thin, slanted cells, whose bounds say little. */
static bool is_apart(const Search *s, const Box *box) {
  const int dim = MIN(s->mesh->dim, 3);
  for (int a = 0; a < dim; a++)
    if (box->low[a] > s->bounds.high[a] + s->reach || box->high[a] < s->bounds.low[a] - s->reach)
      return true;
  for (int k = 0; k <= dim; k++) {
    const double *inward = s->frame.gradient[k];
    const double *on_facet = mesh_corner(s->mesh, s->cell, k == 0 ? 1 : 0); /* any vertex but k */
    double deepest = 0;
    for (int a = 0; a < dim; a++)
      deepest += inward[a] * ((inward[a] > 0 ? box->high[a] : box->low[a]) - on_facet[a]);
    if (deepest < -s->reach * length_of(inward))
      return true;
  }
  return false;
}

/* Counts the vertices of the spot's facet that the searched cell shares, and those that lie within
 * `reach` of one of its vertices. */
static void match_vertices(const Search *s, const Spot *spot, int *shared, int *coincident) {
  const Mesh *mesh = s->mesh;
  *shared = *coincident = 0;
  for (int i = 0; i <= mesh->dim; i++) {
    if (i == spot->facet)
      continue;
    for (int j = 0; j <= mesh->dim; j++) {
      const double *own = mesh_corner(mesh, spot->cell, i), *other = mesh_corner(mesh, s->cell, j);
      Box between = box_at(mesh->dim, own);
      box_include(&between, mesh->dim, other);
      if (own == other)
        ++*shared;
      if (box_diagonal(&between) <= s->reach)
        ++*coincident;
    }
  }
}

/* Returns the defect that a spot shows if it lies in the searched cell, and otherwise NO_DEFECT. */
static DefectKind defect_at(const Search *s, const Spot *spot) {
  const Mesh *mesh = s->mesh;
  const Box point = box_at(3, spot->x);
  if (spot->cell == s->cell || is_apart(s, &point))
    return NO_DEFECT;
  const Frame own = mesh_frame(mesh, spot->cell);
  Search narrow = *s;
  narrow.reach = fmin(s->reach, CLOSED * frame_height(&own));
  if (is_apart(&narrow, &point))
    return NO_DEFECT;
  /* The cells overlap if a point a little inside the spot's own cell is in the other one too. */
  const double *inward = own.gradient[spot->facet], depth = 10 * narrow.reach / length_of(inward);
  double inside[3], barycentric[4];
  for (int a = 0; a < 3; a++)
    inside[a] = spot->x[a] + depth * inward[a];
  if (mesh_barycentric(mesh, s->cell, &s->frame, inside, barycentric) >= 0)
    return PARTS_OVERLAP;
  int shared, coincident;
  match_vertices(s, spot, &shared, &coincident);
  return shared > 0 && coincident < mesh->dim ? HANGING_NODE : PARTS_TOUCH;
}

/* Returns the first defect that a spot of the branch shows in the cell. */
static Defect search(const Search *s, const Branch *branch) {
  if (is_apart(s, &branch->box))
    return (Defect){.kind = NO_DEFECT};
  if (branch->child) {
    const Defect first = search(s, &branch->child[0]);
    return first.kind != NO_DEFECT ? first : search(s, &branch->child[1]);
  }
  for (Index k = branch->spots.begin; k < branch->spots.end; k++) {
    const Spot *spot = &s->spots[k];
    const DefectKind kind = defect_at(s, spot);
    if (kind != NO_DEFECT)
      return (Defect){.kind = kind, .x = {spot->x[0], spot->x[1], spot->x[2]}, .cells = 1};
  }
  return (Defect){.kind = NO_DEFECT};
}

/* Keeps the worse of two defects, and counts the cells of both. */
static Defect merged(Defect first, Defect second) {
  Defect both = second.kind > first.kind ? second : first;
  both.cells = first.cells + second.cells;
  return both;
}

Status mesh_find_defect(const Mesh *mesh, Defect *defect, Error *error) {
  SCOPED Pool work = {0};
  const int pieces = piece_count(mesh->cells);
  Spot *spots;
  Index count;
  Branch root;
  Defect *found;
  TRY(list_spots(&work, mesh, &spots, &count, error));
  TRY(build_tree(&work, spots, (Range){0, count}, &root, error));
  TRY(NEW(&work, found, pieces));
  PARALLEL_FOR(mesh->cells)
  for (int k = 0; k < pieces; k++) {
    const Range cells = piece(mesh->cells, k, pieces);
    for (Index cell = cells.begin; cell < cells.end; cell++) {
      Search s = {.mesh = mesh,
                  .spots = spots,
                  .cell = cell,
                  .frame = mesh_frame(mesh, cell),
                  .bounds = mesh_cell_bounds(mesh, cell)};
      s.reach = CLOSED * frame_height(&s.frame);
      found[k] = merged(found[k], search(&s, &root));
    }
  }
  *defect = (Defect){.kind = NO_DEFECT};
  for (int k = 0; k < pieces; k++)
    *defect = merged(*defect, found[k]);
  return NVFEM_OK;
}
