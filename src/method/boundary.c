#include "method/boundary.h"

#include "method/obliqueness.h"

/* Sets the bit of each facet of a batch at whose one point the field is not zero. Inside the
 * domain, only g holds. */
static void choose_facets(const Batch *batch, void *natural) {
  for (int l = 0; l < batch->count; l++)
    if (batch_output(batch, 0)[0][l] != 0 &&
        !mesh_is_inner(batch->space->mesh, batch->cell[l], batch->facet))
      ((uint8_t *)natural)[batch->cell[l]] |= (uint8_t)(1 << batch->facet);
}

static Status find_natural_facets(const Equation *e, const Space *space, uint8_t *natural,
                                  Error *error) {
  SCOPED Pool work = {0};
  Field field = {.file = e->file, .name = {"natural"}};
  TRY(program_compile(&work, &e->graph, &e->natural.where, 1, &field.program, error));
  for (int facet = 0; facet <= space->dim; facet++) {
    Element centre; /* the rule of degree 0 has just that point */
    TRY(element_facet(&work, space->dim, space->degree, 0, facet, &centre, error));
    const Sweep sweep = {.space = space,
                         .element = &centre,
                         .facets = &(Facets){.set = space->mesh->boundary, .facet = facet},
                         .field = &field,
                         .visit = choose_facets,
                         .context = natural};
    TRY(sweep_run(&sweep, NULL, error));
  }
  return NVFEM_OK;
}

/* Without a zeroth-order term, each piece of the mesh needs a Dirichlet facet, since only one mean
 * can be fixed. The pieces are those of the coarsest mesh. */
static Status check_pieces(const Equation *e, const Space *space, Error *error) {
  SCOPED Pool work = {0};
  const Mesh *mesh = space->mesh, *coarsest = mesh;
  while (coarsest->coarse)
    coarsest = coarsest->coarse;
  Index *piece_of, pieces;
  bool *is_held;
  TRY(mesh_pieces(&work, coarsest, &piece_of, &pieces, error));
  if (pieces == 1)
    return NVFEM_OK;
  TRY(NEW(&work, is_held, pieces));
  for (Index c = 0; c < mesh->cells; c++) {
    Index root = c;
    for (const Mesh *m = mesh; m->coarse; m = m->coarse)
      root = m->parent[root];
    is_held[piece_of[root]] |= space_dirichlet_facets(space, c) != 0;
  }
  char place[80];
  for (Index c = 0; c < coarsest->cells; c++)
    if (!is_held[piece_of[c]])
      return BAD_INPUT("%s: the mesh has %d pieces, and the one at %s has no Dirichlet part, so u "
                       "is not determined there. Give it one, or a term c or robin, or solve each "
                       "piece by itself",
                       e->file, pieces, point_text(e->dim, mesh_corner(coarsest, c, 0), place));
  return NVFEM_OK;
}

static bool beta_uses_solution(Equation *e) {
  return (graph_uses(&e->graph, natural_obliqueness(e)) & USES_SOLUTION) != 0;
}

Status boundary_space(Pool *pool, const Mesh *mesh, int degree, Equation *e, Space *space,
                      Error *error) {
  TRY(space_create(pool, mesh, degree, space, error));
  if (e->natural.where == ABSENT)
    return NVFEM_OK;
  uint8_t *natural;
  TRY(NEW(pool, natural, mesh->cells));
  TRY(find_natural_facets(e, space, natural, error));
  space_set_natural(space, natural);
  if (!has_zeroth_order_term(e))
    TRY(check_pieces(e, space, error));
  return beta_uses_solution(e) ? NVFEM_OK : obliqueness_check(e, space, (State){0}, error);
}

static Status assemble_term(const Equation *e, BoundaryTerm term, const Space *space, State state,
                            int quadrature, const Forms *forms, Error *error) {
  SCOPED Pool work = {0};
  Formula output[OPERATOR_OUTPUTS] = {[OUT_C] = term.c, [OUT_F] = term.f};
  Field field = {
      .file = e->file,
      .name = {[OUT_C] = "robin, or A on the boundary,", [OUT_F] = "flux, or A on the boundary,"}};
  for (int a = 0; a < e->dim; a++) {
    output[OUT_B + a] = term.b[a];
    field.name[OUT_B + a] = "beta, or A on the boundary,";
  }
  TRY(program_compile(&work, &e->graph, output, OPERATOR_OUTPUTS, &field.program, error));
  return forms_assemble_natural(space, &field, state, quadrature, forms, error);
}

/* Adds (A Dv . n, phi) to a term. */
static void add_conormal(Equation *e, const Linear *linear, BoundaryTerm *term) {
  Graph *g = &e->graph;
  for (int a = 0; a < e->dim; a++)
    for (int b = 0; b < e->dim; b++) {
      const Formula normal = graph_variable(g, VAR_NORMAL + b);
      const Formula on_boundary = linear->a[pair_of(a, b)];
      const Formula entry =
          finite_or(g, on_boundary, just_inside(g, e->dim, HAIRLINE, on_boundary));
      term->b[a] = graph_add(g, term->b[a], graph_multiply(g, entry, normal));
    }
}

Status boundary_assemble(Equation *e, const Linear *linear, const Space *space, State state,
                         int quadrature, const Forms *forms, Error *error) {
  if (!space->natural)
    return NVFEM_OK;
  if (beta_uses_solution(e))
    TRY(obliqueness_check(e, space, state, error));
  BoundaryTerm term = natural_term(e, linear);
  if (forms->diffusion)
    add_conormal(e, linear, &term);
  const Forms first_order = {.L = forms->L, .f = forms->f, .row_sum = forms->row_sum};
  return assemble_term(e, term, space, state, quadrature, &first_order, error);
}

Status boundary_border(Pool *pool, Equation *e, const Linear *linear, const Space *space,
                       State state, int quadrature, double **border, Error *error) {
  SCOPED Pool work = {0};
  if (!space->is_all_natural)
    return NVFEM_OK;
  const Formula output[OPERATOR_OUTPUTS] = {[OUT_F] = shift_factor(linear)};
  Field field = {.file = e->file, .name = {[OUT_F] = "the factor of f"}};
  TRY(NEW(pool, *border, space->dofs));
  TRY(program_compile(&work, &e->graph, output, OPERATOR_OUTPUTS, &field.program, error));
  return forms_assemble(space, &field, state, quadrature, &(Forms){.f = *border}, NULL, error);
}

Status boundary_join_hessian(Equation *e, const Space *space, int quadrature,
                             const HessianMatrices *h, Error *error) {
  for (int k = 0; k < pair_count(e->dim); k++) {
    BoundaryTerm derivative = natural_hessian_term(e, k);
    derivative.f = ZERO;
    TRY(assemble_term(e, derivative, space, (State){0}, quadrature, &(Forms){.L = h->C[k]}, error));
  }
  return NVFEM_OK;
}

Status boundary_hessian_of(Equation *e, const Space *space, int quadrature,
                           const HessianMatrices *h, const double *u, double *values,
                           Error *error) {
  SCOPED Pool work = {0};
  double *load[MAX_PAIRS] = {NULL};
  for (int k = 0; k < pair_count(e->dim); k++) {
    const BoundaryTerm rest = {.f = natural_hessian_term(e, k).f};
    TRY(NEW(&work, load[k], space->dofs));
    TRY(assemble_term(e, rest, space, (State){.u = u}, quadrature, &(Forms){.f = load[k]}, error));
  }
  return hessian_with_loads(space, h, u, load, values, error);
}
