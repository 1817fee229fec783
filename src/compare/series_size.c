#include "compare/series_size.h"

#include "study/order.h"

/* Two measures of size agree if the logarithms of their ranges are within this factor. */
static const double AGREEMENT = 1.7;

static double size_of(const Sample *at, ColumnKind kind, int dim) {
  const double value = at->mesh[kind];
  switch (kind) {
  case COLUMN_H: return value;
  case COLUMN_DOFS:
  case COLUMN_CELLS: return size_from_count(value, dim);
  case COLUMN_HALVINGS: return exp2(-value);
  default: return 1 / value;
  }
}

double series_size(const Series *s, int k) {
  return size_of(&s->sample[k], s->size, s->dim);
}

bool series_needs_dim(const Series *s) {
  return s->size == COLUMN_DOFS || s->size == COLUMN_CELLS;
}

double series_h(const Series *s, int k) {
  return series_needs_dim(s) ? s->sample[k].mesh[COLUMN_H] : series_size(s, k);
}

bool series_grows_by(const Series *s, ColumnKind kind, double least, double most) {
  for (int k = 1; k < s->count; k++) {
    const double ratio = s->sample[k].mesh[kind] / s->sample[k - 1].mesh[kind];
    if (!(ratio >= least && ratio <= most))
      return false;
  }
  return s->count > 1;
}

bool series_counts_rise(const Series *s) {
  const double least = nextafter(1, 2);
  return series_grows_by(s, COLUMN_DOFS, least, INFINITY) ||
         series_grows_by(s, COLUMN_CELLS, least, INFINITY);
}

const Sample *series_repeated_mesh(const Series *s) {
  for (int k = 1; k < s->count; k++)
    if (s->sample[k].mesh[s->size] == s->sample[k - 1].mesh[s->size])
      return &s->sample[k];
  return NULL;
}

/* The first sample that has no proper value of `kind`, or NULL. */
static const Sample *first_without(const Series *s, ColumnKind kind) {
  for (const Sample *at = s->sample; at < s->sample + s->count; at++) {
    const double size = size_of(at, kind, 1);
    const bool whole = kind != COLUMN_N || at->mesh[kind] == floor(at->mesh[kind]);
    if (!(size > 0 && isfinite(size) && whole))
      return at;
  }
  return NULL;
}

/* An insertion sort, which keeps equal meshes in the order of their lines. */
static void sort_by(Series *s, ColumnKind kind) {
  s->size = kind;
  for (int k = 1; k < s->count; k++) {
    const Sample moved = s->sample[k];
    Sample *at = &s->sample[k];
    while (at > s->sample && size_of(at - 1, kind, 1) < size_of(&moved, kind, 1)) {
      *at = at[-1];
      at--;
    }
    *at = moved;
  }
}

/* Whether the sizes from the cells fall about as far as those that the series has now. */
static bool cells_agree(const Series *s) {
  const Sample *first = s->sample, *last = &s->sample[s->count - 1];
  const double by_cells =
      log(size_of(first, COLUMN_CELLS, s->dim) / size_of(last, COLUMN_CELLS, s->dim));
  const double now = log(series_size(s, 0) / series_size(s, s->count - 1));
  return by_cells <= AGREEMENT * now && now <= AGREEMENT * by_cells;
}

/* Uniform refinement makes 2^dim cells of each. Local refinement may leave h as it was. */
static bool cells_are_better(const Series *s) {
  if (first_without(s, COLUMN_CELLS))
    return false;
  if (!s->dim)
    return s->size == COLUMN_DOFS &&
           (series_grows_by(s, COLUMN_CELLS, 4, 4) || series_grows_by(s, COLUMN_CELLS, 8, 8));
  const double children = exp2(s->dim);
  const bool uniform = series_grows_by(s, COLUMN_CELLS, children, children);
  return (uniform && cells_agree(s)) || series_repeated_mesh(s);
}

/* Whether a series that is measured by counts takes many steps, each far smaller than uniform
 * refinement would in any dimension. */
static bool takes_small_steps(const Series *s) {
  enum { MANY = 8 };
  const double mean_growth = 1.8;
  const double growth = s->sample[s->count - 1].mesh[s->size] / s->sample->mesh[s->size];
  return series_needs_dim(s) && s->count >= MANY && growth < pow(mean_growth, s->count - 1);
}

static bool goes_up_by_one(const Series *s) {
  const double rise = s->sample[s->count - 1].mesh[COLUMN_N] - s->sample->mesh[COLUMN_N];
  return s->count > 2 && rise == s->count - 1;
}

/* Whether the unknowns bear out that N counts the cells along a side: they grow about as its square
 * or its cube, or are the p N + 1 or p N - 1 nodes of a line. */
static bool n_is_along_side(const Series *s) {
  for (const Sample *at = s->sample + 1; at < s->sample + s->count; at++) {
    const double n = at->mesh[COLUMN_N], dofs = at->mesh[COLUMN_DOFS];
    const double power = log(dofs / at[-1].mesh[COLUMN_DOFS]) / log(n / at[-1].mesh[COLUMN_N]);
    if (!(power > 1.3 && power < 4) && fabs(remainder(dofs, n)) != 1)
      return false;
  }
  return !goes_up_by_one(s);
}

/* The nodes on the boundary make the unknowns of coarse meshes grow too slowly, which raises every
 * slope. This takes a count along a side in their place, and returns whether there is one. */
static bool prefer_side(Series *s) {
  static const ColumnKind SIDES[] = {COLUMN_PER_SIDE, COLUMN_HALVINGS, COLUMN_N};
  for (int k = 0; k < COUNT(SIDES); k++)
    if (!first_without(s, SIDES[k]) && series_grows_by(s, SIDES[k], nextafter(1, 2), INFINITY) &&
        (SIDES[k] != COLUMN_N || n_is_along_side(s))) {
      sort_by(s, SIDES[k]);
      return true;
    }
  return false;
}

/* Changes the size to a count where that is better, and finds out whether the series is adaptive.
 */
static void prefer_counts(Series *s) {
  const bool size_repeats = series_repeated_mesh(s);
  if (cells_are_better(s))
    sort_by(s, COLUMN_CELLS);
  if (!s->reading->heading[COLUMN_REFINEMENT])
    s->adaptive |= takes_small_steps(s) || (size_repeats && !series_repeated_mesh(s));
  if (s->adaptive && !first_without(s, COLUMN_DOFS))
    sort_by(s, COLUMN_DOFS);
  else if (s->adaptive && !first_without(s, COLUMN_CELLS))
    sort_by(s, COLUMN_CELLS);
  else
    s->adaptive = false; /* it can only be judged by the size that it has */
}

/* N is taken for the cells along a side, which gives the lower of its two slopes. That is refused
 * where its values suggest something else. */
static Status check_n(const Series *s, Error *error) {
  const char *heading = s->reading->heading[COLUMN_N];
  const Sample *first = s->sample;
  if (goes_up_by_one(s))
    return BAD_INPUT("%d: '%.40s' goes up by one, so it may count the cells along a side or the "
                     "times that h was halved",
                     first->line, heading);
  if (series_grows_by(s, COLUMN_N, 3, INFINITY))
    return BAD_INPUT("%d: '%.40s' may count the cells along a side or the unknowns", first->line,
                     heading);
  return NVFEM_OK;
}

Status series_choose_size(Series *s, Error *error) {
  const Sample *lacking = NULL;
  const char *heading = NULL;
  for (ColumnKind kind = 0; (int)kind < SIZE_KINDS; kind++) {
    const Sample *without = first_without(s, kind);
    if (!without) {
      sort_by(s, kind);
      if (kind == COLUMN_DOFS && !s->adaptive && prefer_side(s))
        return NVFEM_OK;
      prefer_counts(s);
      if (s->size == COLUMN_N)
        TRY(check_n(s, error));
      return NVFEM_OK;
    }
    if (!heading && s->reading->heading[kind]) {
      heading = s->reading->heading[kind];
      lacking = without;
    }
  }
  return BAD_INPUT("%d: '%.40s' does not give the size of this mesh. A size is h, 1/h, dofs, cells "
                   "or halvings",
                   lacking ? lacking->line : s->sample->line, heading ? heading : "");
}

Status series_describe_size(Pool *pool, const Series *s, char **text, Error *error) {
  const char *heading = s->reading->heading[s->size];
  const bool doubt = s->size == COLUMN_H && s->dim && s->count > 1 &&
                     !first_without(s, COLUMN_CELLS) && !cells_agree(s);
  if (series_needs_dim(s))
    return pool_print(pool, text, error, "'%s'^(-1/%d)", heading, s->dim);
  if (s->size == COLUMN_H)
    return pool_print(pool, text, error, "'%s'%s", heading,
                      doubt ? " (the cells disagree with it, and would give other slopes)" : "");
  if (s->size == COLUMN_HALVINGS)
    return pool_print(pool, text, error, "2^-'%s'", heading);
  return pool_print(pool, text, error, "1/'%s'%s", heading,
                    s->size == COLUMN_N ? " (as cells along a side; if it counts unknowns, name it "
                                          "dofs with --columns)"
                                        : "");
}
