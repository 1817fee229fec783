/* The nonvariational method: (A : H[U] + b . DU + c U, phi) = (f, phi), which is
 *
 *   (L + sum_k w_k B_k M^-1 C_k) u = f,   w_k = 1 on the diagonal of A and 2 off it.
 *
 * For the default solver we move the nodal mean abar_k = diag(B_k) / diag(M) out of each block:
 *
 *   P = L + sum_k w_k diag(abar_k) C_k,   B_k <- w_k (B_k - diag(abar_k) M).
 *
 * That is the same operator, P is close to it, and a constant entry leaves no block at all. */
#include "base/parallel.h"
#include "method/boundary.h"
#include "method/method.h"
#include "method/rows.h"
#include <math.h>

/* The unweighted matrices of the equation. Entries of A that are one formula, as those of a scalar
 * coefficient are, may share the block of the first of them, whose C is then the sum of theirs. */
typedef struct {
  int dim, pairs;
  int owner[MAX_PAIRS];       /* the pair whose block has each entry, or NO_BLOCK for a constant */
  Forms forms;                /* B_k is NULL unless k is an owner */
  double constant[MAX_PAIRS]; /* the value of a_k where it has no block */
  double *C[MAX_PAIRS];       /* NULL for a constant that is zero, or that is in P already */
  double *lower;              /* dofs: the diagonal of L, or NULL if there is no L */
  const JacobiMatrix *mass;   /* the consistent M, even if the system has the lumped one */
} Blocks;

enum { NO_BLOCK = -1 };

/* Returns the first pair that is the same formula as pair k, and has the same weight. */
static int first_equal(const Linear *linear, int k) {
  int first = 0;
  while (linear->a[first] != linear->a[k] || pair_weight(first) != pair_weight(k))
    first++;
  return first;
}

/* Assembles B_k for the entries of A that vary or are in the set `forced`, and L and f. Blocks are
 * shared unless any are forced, or the C_k will be needed singly. */
static Status assemble_blocks(Pool *pool, const Discretisation *d, Equation *equation,
                              const Linear *linear, State state, unsigned forced, Blocks *b,
                              Error *error) {
  const Space *space = &d->space;
  const Index entries = sparse_entries(&space->pattern);
  *b = (Blocks){.dim = space->dim, .pairs = pair_count(space->dim)};
  for (int k = 0; k < b->pairs; k++) {
    if (!graph_uses(&equation->graph, linear->a[k]) && !has_pair(forced, k)) {
      b->owner[k] = NO_BLOCK;
      b->constant[k] = equation->graph.node[linear->a[k]].value;
      continue;
    }
    b->owner[k] = forced || d->keeps_hessian ? k : first_equal(linear, k);
    if (b->owner[k] == k)
      TRY(NEW(pool, b->forms.B[k], entries));
  }
  TRY(NEW(pool, b->forms.L, entries));
  TRY(NEW(pool, b->forms.f, space->dofs));
  TRY(NEW(pool, b->forms.row_sum, space->dofs));
  TRY(coefficients_assemble(equation, linear, space, state, d->quadrature, &b->forms, error));
  TRY(boundary_assemble(equation, linear, space, state, d->quadrature, &b->forms, error));
  /* The means and the weights come from the diagonals, and all processes must find the same. */
  for (int k = 0; k < b->pairs; k++)
    if (b->forms.B[k])
      TRY(sharing_divide_diagonal(space->lattice.sharing, &space->pattern, b->forms.B[k], error));
  return sharing_divide_diagonal(space->lattice.sharing, &space->pattern, b->forms.L, error);
}

/* Saves the diagonal of L, before second derivatives are added to that. */
static Status save_lower(Pool *temporary, const Space *space, const Linear *linear, Blocks *b,
                         Error *error) {
  if (!has_drift(linear) && linear->c == ZERO && !space->natural)
    return NVFEM_OK;
  TRY(NEW(temporary, b->lower, space->dofs));
  PARALLEL_FOR(space->dofs)
  for (Index i = 0; i < space->dofs; i++)
    b->lower[i] = b->forms.L[sparse_find(&space->pattern, i, i)];
  return NVFEM_OK;
}

/* Lists the sums of the C_k that take the place of single ones: those of the shared blocks, and
 * that of the constant entries, which goes straight into L. Sets *single to the set of the rest. */
static Status list_sums(Pool *pool, const Discretisation *d, Blocks *b, HessianSums *sums,
                        unsigned *single, Error *error) {
  HessianSum constants = {0};
  for (int k = 0; k < b->pairs; k++) {
    HessianSum shared = {0};
    int members = 0;
    for (int other = k; other < b->pairs; other++)
      if (b->owner[other] == k) {
        shared.weight[other] = 1;
        members++;
      }
    if (members > 1) {
      TRY(NEW(pool, b->C[k], sparse_entries(&d->space.pattern)));
      shared.value = b->C[k];
      sums->item[sums->count++] = shared;
    } else if (members == 1 || (b->constant[k] != 0 && d->keeps_hessian)) {
      *single |= 1U << k;
    } else if (b->constant[k] != 0) {
      constants.weight[k] = pair_weight(k) * b->constant[k];
      constants.value = b->forms.L;
    }
  }
  if (constants.value)
    sums->item[sums->count++] = constants;
  return NVFEM_OK;
}

/* Gives the blocks their C_k, and starts the system with no blocks. Unless M and the C_k will be
 * needed again, they belong to the system. */
static Status start_system(Pool *pool, Discretisation *d, Blocks *b, System *s, Error *error) {
  const Space *space = &d->space;
  HessianMatrices *h = &d->hessian;
  if (!d->keeps_hessian) {
    TRY(NEW(pool, h, 1));
    TRY(pool_nest(pool, &h->values, error));
  }
  HessianSums sums = {0};
  unsigned single = 0;
  TRY(list_sums(h->values, d, b, &sums, &single, error));
  TRY(hessian_assemble_also(d->keeps_hessian ? d->pool : pool, space, single, h, sums, error));
  for (int k = 0; k < b->pairs; k++)
    if (has_pair(single, k))
      b->C[k] = h->C[k];
  b->mass = &h->mass;
  *s = (System){.P = sparse_with(&space->pattern, b->forms.L),
                .mass = h->mass,
                .expendable = space->is_all_natural ? NULL : h->values,
                .sharing = space->lattice.sharing,
                .dim = space->dim,
                .degree = space->degree,
                .fixed = space->fixed,
                .f = b->forms.f,
                .row_sum = b->forms.row_sum};
  return NVFEM_OK;
}

/* Returns the size of A below which the lower-order terms decide row i. It is a thousandth of
 * |L_ii| / h^(d - 2), with h^d taken from M_ii. */
static double negligible_size(const Blocks *b, const System *s, Index i) {
  const double lower = b->lower ? fabs(b->lower[i]) : 0;
  if (!(lower > 0))
    return 0;
  return 1e-3 * lower * pow(s->mass.inverse_diagonal[i], 1 - 2.0 / b->dim);
}

/* Sets mean[k] to abar_k at node i. */
static void find_means(const Blocks *b, Index i, double mean[MAX_PAIRS]) {
  for (int k = 0; k < b->pairs; k++)
    mean[k] =
        b->owner[k] == NO_BLOCK ? b->constant[k] : nodal_mean(b->mass, b->forms.B[b->owner[k]], i);
}

/* Returns the weight sign(trace abar) / |abar| of row i, which makes P independent of the scale and
 * the sign of A. In a split system the size |abar| is the trace, as linalg/contrast.h needs, unless
 * A is indefinite and that is small. Where A nearly vanishes, the lower-order terms give the
 * weight, which makes the diagonal negative, as in the other rows. */
static double row_weight(const Blocks *b, const System *s, Index i, const double *mean) {
  double size = 0, trace = 0;
  for (int k = 0; k < b->pairs; k++) {
    size += pair_weight(k) * fabs(mean[k]);
    if (PAIR[k][0] == PAIR[k][1])
      trace += mean[k];
  }
  if (s->split)
    size = fmax(fabs(trace), size / b->dim);
  const double least = negligible_size(b, s, i);
  if (b->lower && size < least)
    return -copysign(1 / least, b->lower[i]);
  return size > 0 ? copysign(1 / size, trace) : 1;
}

/* In row i, moves the constant `moved` out of block k: it adds w_k moved C_k to P, and replaces B_k
 * by w_k (B_k - moved M). */
static void split_row(const Blocks *b, const System *s, Index i, int k, double moved) {
  const Index begin = s->P.start[i], end = s->P.start[i + 1];
  const double w = pair_weight(k), *C = b->C[k];
  double *B = b->forms.B[k];
  if (C && moved != 0)
    for (Index e = begin; e < end; e++)
      s->P.value[e] += w * moved * C[e];
  if (B)
    for (Index e = begin; e < end; e++)
      B[e] = w * (B[e] - moved * s->mass.matrix.value[e]);
}

/* Gives the blocks their factors w_k, moves the nodal means into P if s->split is set, and weighs
 * the rows. */
static Status finish_system(const Blocks *b, const System *s, Error *error) {
  SCOPED Pool work = {0};
  double *weight;
  TRY(NEW(&work, weight, s->P.rows));
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++) {
    double mean[MAX_PAIRS] = {0};
    find_means(b, i, mean);
    weight[i] = row_weight(b, s, i, mean);
    for (int k = 0; k < b->pairs; k++)
      split_row(b, s, i, k, s->split ? mean[k] : 0);
  }
  system_weigh(s, weight);
  return NVFEM_OK;
}

/* Appends the term B_k M^-1 C_k to the system. */
static void add_block(System *s, const Blocks *b, int k) {
  s->B[s->blocks] = b->forms.B[k];
  s->C[s->blocks] = b->C[k];
  for (int a = 0; a < b->dim; a++)
    s->in_trace[s->blocks] += b->owner[pair_of(a, a)] == k;
  s->blocks++;
}

/* Replaces M by the diagonal matrix of its row sums, on the same pattern. */
static Status lump(Pool *pool, JacobiMatrix *mass, Error *error) {
  const Sparse full = mass->matrix;
  TRY(NEW(pool, mass->matrix.value, sparse_entries(&full)));
  PARALLEL_FOR(full.rows)
  for (Index i = 0; i < full.rows; i++) {
    const Index diagonal = sparse_find(&full, i, i);
    for (Index e = full.start[i]; e < full.start[i + 1]; e++)
      mass->matrix.value[diagonal] += full.value[e];
  }
  mass->low = mass->high = 1;
  return jacobi_prepare(pool, mass, error);
}

/* Builds the system at the top of this file, with at most one block for a_ij and a_ji together. */
static Status assemble_symmetric(Pool *pool, Discretisation *d, Equation *equation,
                                 const Linear *linear, State state, bool lumped, System *s,
                                 Error *error) {
  SCOPED Pool work = {0};
  /* The other solvers get the system unsplit, so that they are an independent check. */
  const bool split = d->solver == SOLVER_MULTIGRID;
  /* A constant entry leaves no block only if the system is split and M is consistent. */
  const unsigned forced = split && !lumped ? 0 : nonzero_pairs(linear, d->space.dim);
  Blocks b;
  TRY(assemble_blocks(pool, d, equation, linear, state, forced, &b, error));
  TRY(save_lower(&work, &d->space, linear, &b, error));
  TRY(start_system(pool, d, &b, s, error));
  s->split = split;
  TRY(boundary_border(pool, equation, linear, &d->space, state, d->quadrature, &s->border, error));
  if (lumped)
    TRY(lump(pool, &s->mass, error));
  for (int k = 0; k < b.pairs; k++)
    if (b.forms.B[k])
      add_block(s, &b, k);
  return finish_system(&b, s, error);
}

Status assemble_nvfem(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                      State state, System *system, Error *error) {
  return assemble_symmetric(pool, d, equation, linear, state, false, system, error);
}

Status assemble_lumped(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                       State state, System *system, Error *error) {
  if (d->space.degree != 1)
    return NOT_APPLICABLE("nvfem-lumped needs degree 1: beyond it, row sums make a poor or "
                          "singular mass matrix");
  return assemble_symmetric(pool, d, equation, linear, state, true, system, error);
}

Status assemble_paper(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                      State state, System *system, Error *error) {
  Blocks b;
  TRY(assemble_blocks(pool, d, equation, linear, state, ALL_PAIRS, &b, error));
  TRY(start_system(pool, d, &b, system, error));
  for (int row = 0; row < d->space.dim; row++)
    for (int column = 0; column < d->space.dim; column++)
      add_block(system, &b, pair_of(row, column));
  system_weigh(system, NULL);
  return NVFEM_OK;
}
