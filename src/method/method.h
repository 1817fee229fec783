/* The one interface of all methods, and the solve that drives it. */
#pragma once

#include "fem/assemble.h"
#include "linalg/system.h"
#include "problem/equation.h"

/* What the linear solves on one mesh share. */
typedef struct {
  Pool *pool;
  Space space;
  Hierarchy *hierarchy; /* NULL where multigrid does not serve */
  double h;             /* the largest cell diameter */
  int quadrature;
  Solver solver;
  const nvfem_form *form;
  Hessian hessian; /* M and C, assembled when first needed */
} Discretisation;

/* Each builds in `pool` the system of `linear`, whose coefficients are taken at `state`. */
typedef Status Assemble(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                        State state, System *system, Error *error);
Assemble assemble_nvfem, assemble_lumped, assemble_fem, assemble_form;

/* The paper's system as it stands: one block for each of the d^2 entries, and no scaling. */
Assemble assemble_paper;

/* Multiplies row i by weight[i], or 1 if that is NULL. A fixed row becomes the identity. */
void system_weigh(const System *system, const double *weight);

/* Weighs all rows alike, which takes out the scale and keeps any symmetry. */
Status system_normalise(const System *system, Error *error);

extern const nvfem_form C0IP;

typedef struct {
  const char *name;
  Assemble *assemble;
  bool has_hessian;       /* its second derivatives are H[U], as Newton's method needs */
  const nvfem_form *form; /* for assemble_form */
} Method;

enum { METHOD_COUNT = 4 };
extern const Method METHODS[METHOD_COUNT];

Status method_find(const char *name, const Method **method, Error *error);

/* A nonlinear iteration ends with the first step whose norm is small enough. */
typedef struct {
  bool h_squared; /* at most h^2, as in the paper; else at most 1e-9 times the norm of U */
  bool euclidean; /* the norm of the coefficient vector; else the L2 norm */
} StopRule;

typedef struct {
  Method method;
  Solver solver;
  int degree, quadrature;
  bool newton;
  StopRule stop;
} Plan;

typedef struct {
  Space space;
  double *u;       /* dofs */
  double *hessian; /* dofs x pairs: H of Newton's last iterate but one, or NULL */
  double h;
  int iterations, steps;
  Ellipticity ellipticity; /* of the last linear solve */
  double space_seconds, assembly_seconds, solver_seconds;
} Solution;

Status discretise(Pool *pool, const Mesh *mesh, const Plan *plan, Discretisation *d, Error *error);

/* Newton's method starts from `coarse`, the solution on mesh->coarse, which may be NULL. */
Status solve(Pool *pool, const Mesh *mesh, Equation *equation, const Plan *plan,
             const Solution *coarse, Solution *solution, Error *error);

/* The problem's `initial`, or zero, with g on the boundary. */
Status first_guess(const Discretisation *d, const Equation *equation, double *u, Error *error);

/* Improves u, which holds the boundary values, and counts its work in `solution`. */
Status linear_step(Discretisation *d, Equation *equation, const Plan *plan, const Linear *linear,
                   State state, double reduction, double *u, Solution *solution, Error *error);
