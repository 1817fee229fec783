/* The preconditioners of PETSc, as operators. */
#include "mpi/solver.h"

#include <petscksp.h>

typedef struct {
  Unknowns free;
  PC pc; /* for minus the matrix, whose diagonal is positive, as algebraic multigrid expects */
  Vec in, out;
} Preconditioner;

static void apply(const void *context, const double *r, double accuracy, double *x) {
  (void)accuracy;
  const Preconditioner *p = context;
  unknowns_load(&p->free, 1, r, p->in);
  VecScale(p->in, -1);
  PCApply(p->pc, p->in, p->out);
  unknowns_store(&p->free, 1, p->out, x);
}

/* Starts a preconditioner whose options have this prefix. */
static Status begin(Pool *pool, const System *s, const char *prefix, Preconditioner **made,
                    Error *error) {
  Preconditioner *p;
  TRY(NEW(pool, p, 1));
  TRY(unknowns_create(pool, s->sharing, s->fixed, &p->free, error));
  PCCreate(p->free.nodes->communicator, &p->pc);
  PCSetOptionsPrefix(p->pc, prefix);
  *made = p;
  return petsc_own(pool, p->pc, error);
}

/* Sets it up for a matrix, whose sign this changes. */
static Status finish(Pool *pool, Preconditioner *p, Mat matrix, Operator *inverse, Error *error) {
  PCFailedReason failure;
  MatScale(matrix, -1);
  MatCreateVecs(matrix, &p->out, &p->in);
  TRY(petsc_own(pool, p->in, error));
  TRY(petsc_own(pool, p->out, error));
  PCSetOperators(p->pc, matrix, matrix);
  PCSetFromOptions(p->pc);
  PCSetUp(p->pc);
  PCViewFromOptions(p->pc, NULL, "-pc_view");
  PCGetFailedReason(p->pc, &failure);
  /* MUMPS reports some singular matrices as a lack of room, so the two cannot be told apart. */
  if (team_any(p->free.nodes->sharing.team, failure != PC_NOERROR))
    return FAILED("the linear system is singular, or there is no room for its factors");
  *inverse = (Operator){.apply = apply, .context = p};
  return NVFEM_OK;
}

/* Chooses hypre's BoomerAMG, with the coarsening and the interpolation that keep its levels sparse
 * in 3-D and on many processes. A PETSc without hypre uses its own GAMG. */
static void choose_algebraic(PC pc) {
  if (!PetscDefined(HAVE_HYPRE)) {
    PCSetType(pc, PCGAMG);
    return;
  }
  static const char *const SETTING[][2] = {
      {"coarsen_type", "HMIS"}, {"interp_type", "ext+i"}, {"P_max", "4"}, {"no_CF", "true"}};
  const char *prefix;
  PCSetType(pc, PCHYPRE);
  PCGetOptionsPrefix(pc, &prefix);
  for (int k = 0; k < COUNT(SETTING); k++) {
    char option[80];
    snprintf(option, sizeof option, "-%spc_hypre_boomeramg_%s", prefix ? prefix : "",
             SETTING[k][0]);
    petsc_default(option, SETTING[k][1]);
  }
}

/* Makes the matrix of P for a cycle, which divides by its diagonal. */
static Status matrix_for_cycle(Pool *pool, const System *s, const Unknowns *free, Mat *P,
                               Error *error) {
  SCOPED Pool work = {0};
  Vec diagonal;
  PetscReal least;
  TRY(unknowns_matrix(pool, free, free, s->P, P, error));
  TRY(unknowns_vector(&work, free, 1, &diagonal, error));
  MatGetDiagonal(*P, diagonal);
  VecAbs(diagonal);
  VecMin(diagonal, NULL, &least);
  return least > 0 ? NVFEM_OK
                   : FAILED("multigrid does not apply: the matrix has zeros on its diagonal");
}

/* Makes the interpolation from the free vertices to the free nodes, each of which is the mean of
 * its parents. *matrix is NULL if no vertex is free. */
static Status interpolation_create(Pool *pool, const Unknowns *free, Mat *matrix, Error *error) {
  SCOPED Pool work = {0};
  const Nodes *nodes = free->nodes;
  const Sharing *vertices = &nodes->vertices->sharing;
  const int degree = nodes->degree;
  Sparse share;
  bool *is_fixed;
  TRY(sparse_incidence(&work, nodes->sharing.nodes, vertices->nodes, degree,
                       (Index *)nodes->parents, &share, error));
  TRY(NEW(&work, share.value, sparse_entries(&share)));
  TRY(NEW(&work, is_fixed, vertices->nodes));
  for (Index i = 0; i < share.rows; i++) {
    const Index *parent = nodes->parents + i * degree;
    if (parent[0] == parent[degree - 1])
      is_fixed[parent[0]] = free->number[i] < 0;
    for (int k = 0; k < degree; k++)
      share.value[i * degree + k] = nodes->sharing.owned[i] ? 1.0 / degree : 0;
  }
  Unknowns coarse;
  TRY(unknowns_create(&work, vertices, is_fixed, &coarse, error));
  *matrix = NULL;
  return coarse.total > 0 ? unknowns_matrix(pool, free, &coarse, share, matrix, error) : NVFEM_OK;
}

/* Chooses two levels, with algebraic multigrid for P1, and returns the smoother of the finer one.
 * That is a Chebyshev iteration. */
static KSP choose_two_levels(PC pc, Mat interpolation) {
  KSP smoother, coarse;
  PC inner;
  PCSetType(pc, PCMG);
  PCMGSetLevels(pc, 2, NULL);
  PCMGSetGalerkin(pc, PC_MG_GALERKIN_BOTH);
  PCMGSetInterpolation(pc, 1, interpolation);
  PCMGGetCoarseSolve(pc, &coarse);
  KSPGetPC(coarse, &inner);
  choose_algebraic(inner);
  PCMGGetSmoother(pc, 1, &smoother);
  return smoother;
}

static void smooth_by_jacobi(KSP smoother, int degree) {
  PC pc;
  KSPSetTolerances(smoother, PETSC_DEFAULT, PETSC_DEFAULT, PETSC_DEFAULT, 2 * degree);
  KSPGetPC(smoother, &pc);
  PCSetType(pc, PCJACOBI);
}

/* Each process factors its own rows and two layers of its neighbours'. The fill of ILU(2) would be
 * too dear in 3-D. The factors were less stable in reverse Cuthill-McKee order than in that of the
 * mesh. */
static void smooth_by_ilu(KSP smoother, int dim) {
  PC pc;
  KSPGetPC(smoother, &pc);
  PCSetType(pc, PCASM);
  PCASMSetOverlap(pc, 2);
  petsc_default("-ilu_mg_levels_sub_pc_factor_levels", dim == 2 ? "2" : "0");
}

static Status make_cycle(Pool *pool, const System *s, const char *prefix, bool uses_ilu,
                         Operator *inverse, Error *error) {
  Preconditioner *p;
  Mat P, interpolation = NULL;
  TRY(begin(pool, s, prefix, &p, error));
  TRY(matrix_for_cycle(pool, s, &p->free, &P, error));
  if (s->degree > 1)
    TRY(interpolation_create(pool, &p->free, &interpolation, error));
  if (!interpolation)
    choose_algebraic(p->pc);
  else if (uses_ilu)
    smooth_by_ilu(choose_two_levels(p->pc, interpolation), s->dim);
  else
    smooth_by_jacobi(choose_two_levels(p->pc, interpolation), s->degree);
  return finish(pool, p, P, inverse, error);
}

Status inverse_of_user(Pool *pool, const System *s, Operator *inverse, Error *error) {
  return make_cycle(pool, s, NULL, false, inverse, error);
}

Status inverse_by_cycle(Pool *pool, const System *s, Operator *inverse, Error *error) {
  return make_cycle(pool, s, solver_prefix(), false, inverse, error);
}

Status inverse_by_ilu_cycle(Pool *pool, const System *s, Operator *inverse, Error *error) {
  return make_cycle(pool, s, "ilu_", true, inverse, error);
}

static Status begin_lu(Pool *pool, const System *s, Preconditioner **p, Error *error) {
  if (!PetscDefined(HAVE_MUMPS) && !petsc_has("-lu_pc_factor_mat_solver_type"))
    return NOT_APPLICABLE("this problem needs a sparse LU, but PETSc was built without MUMPS; "
                          "-lu_pc_factor_mat_solver_type can name another solver");
  TRY(begin(pool, s, "lu_", p, error));
  PCSetType((*p)->pc, PCLU);
  PCFactorSetMatSolverType((*p)->pc, MATSOLVERMUMPS);
  petsc_default("-lu_mat_mumps_icntl_14", "200"); /* per cent of room for the fill from pivoting */
  return NVFEM_OK;
}

Status inverse_by_lu(Pool *pool, const System *s, Operator *inverse, Error *error) {
  Preconditioner *p;
  Mat P;
  TRY(begin_lu(pool, s, &p, error));
  TRY(unknowns_matrix(pool, &p->free, &p->free, s->P, &P, error));
  return finish(pool, p, P, inverse, error);
}

/* E = [M -C; B P] has the unknowns of u last on each process, so its inverse takes (0, r) to
 * (h, u) with u as `apply` needs it. */
Status inverse_by_block_lu(Pool *pool, const System *s, Operator *inverse, Error *error) {
  SCOPED Pool work = {0};
  const int last = s->blocks, size = last + 1;
  Preconditioner *p;
  Unknowns all;
  Mat block[(MAX_BLOCKS + 1) * (MAX_BLOCKS + 1)] = {NULL}, M, nested, E;
  TRY(begin_lu(pool, s, &p, error));
  TRY(unknowns_create(&work, s->sharing, NULL, &all, error));
  TRY(unknowns_matrix(&work, &all, &all, s->mass.matrix, &M, error));
  for (int k = 0; k < s->blocks; k++) {
    Mat *C = &block[k * size + last], *B = &block[last * size + k];
    block[k * size + k] = M;
    TRY(unknowns_matrix(&work, &all, &p->free, sparse_with(&s->P, s->C[k]), C, error));
    TRY(unknowns_matrix(&work, &p->free, &all, sparse_with(&s->P, s->B[k]), B, error));
    MatScale(*C, -1);
  }
  TRY(unknowns_matrix(&work, &p->free, &p->free, s->P, &block[last * size + last], error));
  MatCreateNest(all.nodes->communicator, size, NULL, size, NULL, block, &nested);
  TRY(petsc_own(&work, nested, error));
  MatConvert(nested, MATAIJ, MAT_INITIAL_MATRIX, &E);
  TRY(petsc_own(pool, E, error));
  return finish(pool, p, E, inverse, error);
}
