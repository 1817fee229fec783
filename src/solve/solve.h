/* The solution of one problem on one mesh. */
#pragma once

#include "method/method.h"

/* By default a nonlinear iteration ends once its error is small beside the discretisation's. The
 * paper's rule ends it with the first step whose norm is at most h^2. */
typedef enum {
  STOP_WHEN_ACCURATE,
  STOP_AT_H_SQUARED,          /* in the L2 norm, as the paper writes */
  STOP_AT_H_SQUARED_EUCLIDEAN /* in the norm of the coefficient vector, as its counts suggest */
} StopRule;

typedef struct {
  Method method;
  Solver solver;
  int degree, quadrature;
  bool newton;
  StopRule stop;
  double rtol;   /* as in nvfem_options; 0 for the default */
  int max_steps; /* the same */
  Trace trace;
  bool wants_hessian; /* H[U] will be asked for */
} Plan;

/* How a nonlinear solution was reached. The next level starts in the same way. */
typedef enum {
  STATED_FORM,      /* by the plan's iteration, on the equation as it is stated */
  SHIFTED_FORM,     /* on the form of problem/branch.h */
  AFTER_DIVERGENCE, /* by Newton's method, since the fixed point diverged */
  AFTER_STALL /* the same, but from the iterate at which the fixed point had nearly converged */
} Approach;

typedef struct {
  Approach way;
  Space space;
  double *u;                /* dofs */
  double *hessian;          /* dofs x pairs: H of Newton's last iterate but one, or NULL */
  HessianMatrices matrices; /* those of M and the C_k that the solve has kept */
  double h;
  int iterations, steps;   /* GMRES steps, and linear solves */
  Ellipticity ellipticity; /* of the last linear solve */
  /* Estimates of the largest error at a node that the iteration has left, and of the one that the
   * rounding of the matrices has caused. */
  double iteration_error, rounding_error;
  double gain;     /* of the last linear solve, as in Progress */
  bool is_shifted; /* the last linear solve had its mean fixed, as solve/floating.h describes */
  double shift;    /* the constant that it took from f, or 0 */
  /* If the equation is not linear in that constant: how far its last change alone would move u. */
  double shift_step;
  double space_seconds, assembly_seconds, solver_seconds;
} Solution;

/* Returns the verb for what the fixed point did before Newton's method took over, or NULL. */
static inline const char *fixed_point_fate(const Solution *s) {
  if (s->way == AFTER_STALL)
    return "stalled";
  return s->way == AFTER_DIVERGENCE ? "diverged" : NULL;
}

/* Returns what formulas mean by the solution. */
static inline State state_of(const Solution *s) {
  return (State){.u = s->u, .hessian = s->hessian, .f_shift = s->shift};
}

/* Builds the solution in `pool`, but for its matrices, which go in `matrices` and so can be freed
 * before the next mesh. `coarse` is the solution on the mesh that this one refines, or NULL.
 * Newton's method starts from it, and on a bisected mesh so does every other iteration. */
Status solve_on_mesh(Pool *pool, Pool *matrices, const Mesh *mesh, Equation *equation,
                     const Plan *plan, const Solution *coarse, Solution *solution, Error *error);

/* Builds the space of the plan on a mesh, and the transfers that its solver needs. */
Status discretise(Pool *pool, const Mesh *mesh, Equation *equation, const Plan *plan,
                  Discretisation *d, Error *error);

/* Sets *values to the nodal values of H[U], dofs x pairs, in `pool`. It assembles only the matrices
 * that the solution lacks. A discontinuous U gets its own second derivatives. */
Status solution_hessian(Pool *pool, const Solution *solution, double **values, Error *error);
