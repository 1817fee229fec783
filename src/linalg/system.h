/* The linear system of every method, and its solvers:
 *
 *   (P + sum_k B_k M^-1 C_k) u = f,   or   E (h, u) = (0, f) with E = [M -C; B P],
 *
 * where all matrices share one pattern. An ordinary matrix is the case of no blocks. */
#pragma once

#include "linalg/chebyshev.h"
#include "linalg/kept.h"
#include "linalg/refinement.h"

enum { MAX_BLOCKS = 9 };

/* A method may test its equation with other functions than the basis. Its system is then
 *
 *   (P + T M^-1 (L + sum_k B_k M^-1 C_k)) u = f,   or   E = [M 0 -C; -B M -L; 0 T P],
 *
 * where P has a pattern of its own. In a fixed row, T is zero in the place of the B_k. */
typedef struct {
  Sparse test;         /* T */
  double *L, *row_sum; /* the latter as in System */
} Tested;

/* What stands in for multigrid if the operator is of fourth order. */
typedef struct {
  Operator inverse;  /* from biharmonic.h; its `apply` is NULL for any other operator */
  Index nodes;       /* on which that acts */
  const bool *fixed; /* nodes */
  /* rows: the one of those nodes that each unknown is at, or NULL if they are the unknowns. */
  Index *node;
  int block; /* for auxiliary.h: the size of the diagonal blocks, and the weight of their inverse */
  double block_weight;
} FourthOrder;

/* In a fixed row, P is the identity, B_k is zero and f is the value of u. */
typedef struct {
  Sparse P;
  int blocks;
  bool split; /* P holds the nodal means of the B_k, so it is close to the whole operator */
  double *B[MAX_BLOCKS], *C[MAX_BLOCKS];
  int in_trace[MAX_BLOCKS]; /* how often the coefficient of each block occurs in the trace of A */
  JacobiMatrix mass;        /* M, with bounds on its whole spectrum */
  const bool *fixed;        /* rows */
  double *f;                /* rows */
  /* rows: the sum of each row of P, which a constant u picks out. It is assembled by itself, since
   * the stored entries sum to it only up to their rounding. The rows of C_k sum to zero. */
  double *row_sum;
  double *border;       /* rows: the column of a further unknown, scaled like f; or NULL */
  const Tested *tested; /* or NULL */
  FourthOrder fourth_order;
  Kept *kept; /* what the systems of one iteration share, or NULL */
  /* The pool that holds the values of M and the C_k, if only one solve needs them. The default
   * solver may then free it. Otherwise it is NULL. */
  Pool *expendable;
  /* If not NULL, the matrices, f and row_sum are this process's shares of the whole system. */
  const Sharing *sharing;
  int dim, degree; /* of the elements, for the multigrid of a shared system */
} System;

/* Returns row i of P times u, in a form to which a large constant in u adds no rounding. */
INLINE double system_row(const System *s, Index i, const double *u) {
  return sparse_row_differences(&s->P, s->P.value, i, u) + s->row_sum[i] * u[i];
}

/* The same for the L of a system that has `tested`. */
INLINE double tested_row(const System *s, Index i, const double *u) {
  return sparse_row_differences(&s->mass.matrix, s->tested->L, i, u) + s->tested->row_sum[i] * u[i];
}

/* Returns B_ii / M_ii. For B = (a phi_j, phi_i), this is a mean of the coefficient a near node
 * i. */
static inline double nodal_mean(const JacobiMatrix *mass, const double *B, Index i) {
  return B[sparse_find(&mass->matrix, i, i)] * mass->inverse_diagonal[i];
}

typedef enum {
  SOLVER_MULTIGRID,   /* GMRES on the Schur form, with fall-backs; P must resemble the whole */
  SOLVER_LU,          /* a sparse LU of E */
  SOLVER_BLOCK_GMRES, /* the paper's: GMRES on E with no preconditioner */
  SOLVERS
} Solver;

/* Improves u, whose fixed entries hold their values, until it meets the goal. With no hierarchy,
 * the default solver starts at its first fall-back, the LU of P. */
Status system_solve(const System *s, Solver solver, const Hierarchy *hierarchy, const Goal *goal,
                    double *u, Progress *progress, Error *error);

/* What takes the place of system_solve and of mass_inverse where the nodes are shared. */
typedef struct SharedSolvers {
  Status (*solve)(const System *s, const Goal *goal, double *u, Progress *progress, Error *error);
  Status (*mass_inverse)(Pool *pool, const JacobiMatrix *mass, const Sharing *sharing, int width,
                         Operator *inverse, Error *error);
} SharedSolvers;

/* Returns the operator that maps u to the residual that it gets if each entry of the system is off
 * by one rounding. */
Operator system_rounding(const System *s);

/* Assembles E without its zero entries. The rows and columns of the fixed unknowns are left out
 * unless `keep_fixed` is true. */
Status block_matrix(Pool *pool, const System *s, bool keep_fixed, Sparse *E, Error *error);

/* Does the work of system_solve for SOLVER_LU and SOLVER_BLOCK_GMRES, which act on E. */
Status block_solve(const System *s, Solver solver, const Goal *goal, double *u, Progress *progress,
                   Error *error);
