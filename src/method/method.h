/* The interface of the methods. Each turns a linear equation into a linear system.
 * docs/contributing.md shows how to add one. */
#pragma once

#include "fem/hessian.h"
#include "linalg/system.h"
#include "method/coefficients.h"

/* What the linear solves on one mesh share. */
typedef struct {
  Pool *pool;
  Space space;
  /* NULL if the solver does not use multigrid. For a method of order 4, it is that of the standard
   * space. */
  Hierarchy *hierarchy;
  double h; /* the largest cell diameter */
  int quadrature;
  Solver solver;
  const struct Method *method;
  HessianMatrices hessian; /* M and C, assembled in `pool` when first needed */
  bool keeps_hessian;      /* the C_k will be needed again after the next assembly */
  /* If no node is fixed: (1, phi_i) for each node, and the mean that u gets if it floats. */
  double *volume, mean;
  Operator biharmonic; /* on the standard space; built in `pool` when first needed */
  Kept *kept;          /* the preconditioner of the last solve, or NULL if none is kept */
} Discretisation;

/* A function of this type builds in `pool` the system of `linear`, whose coefficients are taken at
 * `state`. It returns NVFEM_NOT_APPLICABLE if the method is not defined for the equation or the
 * degree. */
typedef Status Assemble(Pool *pool, Discretisation *d, Equation *equation, const Linear *linear,
                        State state, System *system, Error *error);

/* The nonvariational method, with the finite element Hessian in the place of D^2u. */
Assemble assemble_nvfem;

/* The same with a lumped mass matrix in the Hessian. It needs degree 1. */
Assemble assemble_lumped;

/* The nonvariational system as the paper writes it, with one block for each of the d^2 entries of A
 * and no scaling of the rows. */
Assemble assemble_paper;

/* The standard method, applied to the divergence form of the equation. */
Assemble assemble_fem;

/* Refuses an A that has no divergence form, since it depends on the solution or jumps. */
Status check_fem(Equation *equation, const Mesh *mesh, Error *error);

/* The method whose integrands are d->method->form. */
Assemble assemble_form;

/* The C0 interior-penalty method. */
Assemble assemble_c0ip;

/* The nonvariational method with a discontinuous Hessian. */
Assemble assemble_nvfem_dg;

/* The nonvariational method, tested with the trace of H[v] and with a penalty on jumps. */
Assemble assemble_stabilised;

/* What a method puts in the place of D^2u in a nonlinear operator. */
typedef enum {
  NO_HESSIAN,        /* it solves only linear and quasilinear equations */
  RECOVERED_HESSIAN, /* H[U], with Newton's method */
  CELL_HESSIAN       /* the second derivatives within each cell, with policy iteration */
} HessianKind;

typedef struct Method {
  const char *name;
  Assemble *assemble;
  /* If not NULL, this refuses further equations, before the first assembly on each mesh. */
  Status (*check)(Equation *equation, const Mesh *mesh, Error *error);
  int min_degree, order; /* as in nvfem_form */
  nvfem_space space;
  HessianKind hessian;
  bool couples_neighbours; /* it has terms on interior facets */
  bool has_natural;        /* it takes natural boundary conditions */
  const nvfem_form *form;  /* or NULL; method_of_form fills in the rest from it */
} Method;

/* Checks a form, and sets *method to the method that it states. */
Status method_of_form(const nvfem_form *form, Method *method, Error *error);

/* The built-in methods, in the order in which a comparison shows them. */
extern const Method METHODS[];
extern const int METHOD_COUNT;

/* Sets *method to the form of the options if they have one, or else to the built-in method that
 * they name. */
Status method_choose(const nvfem_options *options, Method *method, Error *error);

/* Returns the number of unknowns for each cell of a large box. */
double method_dofs_per_cell(const Method *method, int dim, int degree);

/* Returns the number of unknowns on a box with n cells along each side. */
double method_dofs_on_box(const Method *method, int dim, int degree, double n);

/* Points *method at the built-in method called `name`, in either letter case. The message for an
 * unknown name lists the known ones. */
Status method_find(const char *name, const Method **method, Error *error);
