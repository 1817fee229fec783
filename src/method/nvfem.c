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
#include "method/method.h"
#include <math.h>

/* The unweighted matrices of the equation. */
typedef struct {
  int dim, pairs;
  Forms forms;                /* B_k is NULL where a_k is constant and has no block */
  double constant[MAX_PAIRS]; /* there, a_k */
  double *C[MAX_PAIRS];       /* NULL where a_k is zero and has no block */
  const JacobiMatrix *mass;   /* M, also where the system has its lumped form */
} Blocks;

/* Assembles B_k for the entries of A that vary or are in the set `forced`, and L and f. */
static Status assemble_blocks(Pool *pool, const Discretisation *d, Equation *equation,
                              const Linear *linear, State state, unsigned forced, Blocks *b,
                              Error *error) {
  const Space *space = &d->space;
  const Index entries = sparse_entries(&space->pattern);
  *b = (Blocks){.dim = space->dim, .pairs = pair_count(space->dim)};
  for (int k = 0; k < b->pairs; k++) {
    if (graph_uses(&equation->graph, linear->a[k]) || forced >> k & 1)
      TRY(NEW(pool, b->forms.B[k], entries));
    else
      b->constant[k] = equation->graph.node[linear->a[k]].value;
  }
  TRY(NEW(pool, b->forms.L, entries));
  TRY(NEW(pool, b->forms.f, space->dofs));
  TRY(NEW(pool, b->forms.row_sum, space->dofs));
  return coefficients_assemble(equation, linear, space, state, d->quadrature, &b->forms, error);
}

/* Gives the blocks their C_k, and starts the system with P = L and no blocks. The C_k of a constant
 * entry only goes into P, so it lives in `brief` unless it will be needed again. */
static Status start_system(Pool *brief, Discretisation *d, Blocks *b, System *s, Error *error) {
  const Space *space = &d->space;
  unsigned kept = 0;
  for (int k = 0; k < b->pairs; k++) {
    if (b->forms.B[k] || (b->constant[k] != 0 && d->keeps_hessian))
      kept |= 1U << k;
    else if (b->constant[k] != 0)
      TRY(NEW(brief, b->C[k], sparse_entries(&space->pattern)));
  }
  TRY(hessian_assemble_also(d->pool, space, kept, &d->hessian, b->C, error));
  for (int k = 0; k < b->pairs; k++)
    if (kept >> k & 1)
      b->C[k] = d->hessian.C[k];
  b->mass = &d->hessian.mass;
  *s = (System){.P = sparse_with(&space->pattern, b->forms.L),
                .mass = d->hessian.mass,
                .fixed = space->fixed,
                .f = b->forms.f,
                .row_sum = b->forms.row_sum};
  return NVFEM_OK;
}

/* The size of A below which the lower-order terms decide row i: a thousandth of |L_ii| / h^(d - 2),
 * with h^d taken from M_ii. */
static double negligible_size(const System *s, int dim, Index i) {
  const double lower = fabs(s->P.value[sparse_find(&s->P, i, i)]);
  return lower > 0 ? 1e-3 * lower * pow(s->mass.inverse_diagonal[i], 1 - 2.0 / dim) : 0;
}

/* Splits row i, if `split`, and returns its weight sign(trace abar) / |abar|. That makes P
 * independent of the coefficient's scale and sign. Where A nearly vanishes, the weight is bounded.
 */
static double prepare_row(const Blocks *b, const System *s, bool split, Index i) {
  const Index begin = s->P.start[i], end = s->P.start[i + 1];
  const double least = negligible_size(s, b->dim, i);
  double size = 0, trace = 0;
  for (int k = 0; k < b->pairs; k++) {
    double *B = b->forms.B[k];
    const double w = pair_weight(k), *C = b->C[k];
    const double mean = B ? nodal_mean(b->mass, B, i) : b->constant[k];
    const double moved = split ? mean : 0;
    size += w * fabs(mean);
    trace += pair_weight(k) == 1 ? mean : 0;
    for (Index e = begin; moved != 0 && e < end; e++)
      s->P.value[e] += w * moved * C[e];
    for (Index e = begin; B && e < end; e++)
      B[e] = w * (B[e] - moved * s->mass.matrix.value[e]);
  }
  size = fmax(size, least);
  return size > 0 ? copysign(1 / size, trace) : 1;
}

/* M with each row summed onto its diagonal. */
static Status lump(Pool *pool, JacobiMatrix *mass, Error *error) {
  const Sparse full = mass->matrix;
  TRY(NEW(pool, mass->matrix.value, sparse_entries(&full)));
  PARALLEL_FOR(full.rows)
  for (Index i = 0; i < full.rows; i++)
    for (Index e = full.start[i], diagonal = sparse_find(&full, i, i); e < full.start[i + 1]; e++)
      mass->matrix.value[diagonal] += full.value[e];
  mass->low = mass->high = 1;
  return sparse_inverse_diagonal(pool, &mass->matrix, &mass->inverse_diagonal, error);
}

static Status assemble_symmetric(Pool *pool, Discretisation *d, Equation *equation,
                                 const Linear *linear, State state, bool lumped, System *s,
                                 Error *error) {
  SCOPED Pool work = {0};
  const bool split = d->solver == SOLVER_MULTIGRID; /* the others stay an independent check */
  unsigned forced = 0;
  for (int k = 0; k < pair_count(d->space.dim) && (lumped || !split); k++)
    forced |= linear->a[k] != ZERO ? 1U << k : 0;
  Blocks b;
  double *weight;
  TRY(assemble_blocks(pool, d, equation, linear, state, forced, &b, error));
  TRY(start_system(&work, d, &b, s, error));
  s->split = split;
  if (lumped)
    TRY(lump(pool, &s->mass, error));
  for (int k = 0; k < b.pairs; k++)
    if (b.forms.B[k]) {
      s->B[s->blocks] = b.forms.B[k];
      s->C[s->blocks++] = b.C[k];
    }
  TRY(NEW(&work, weight, s->P.rows));
  PARALLEL_FOR(s->P.rows)
  for (Index i = 0; i < s->P.rows; i++)
    weight[i] = prepare_row(&b, s, split, i);
  system_weigh(s, weight);
  return NVFEM_OK;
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
    for (int column = 0; column < d->space.dim; column++) {
      system->B[system->blocks] = b.forms.B[pair_of(row, column)];
      system->C[system->blocks++] = b.C[pair_of(row, column)];
    }
  system_weigh(system, NULL);
  return NVFEM_OK;
}
