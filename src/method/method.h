/* The one interface of all methods: each turns a linear equation into a linear system. */
#pragma once

#include "fem/hessian.h"
#include "linalg/system.h"
#include "method/coefficients.h"

/* What the linear solves on one mesh share. */
typedef struct {
  Pool *pool;
  Space space;
  Hierarchy *hierarchy; /* NULL where multigrid does not serve */
  double h;             /* the largest cell diameter */
  int quadrature;
  Solver solver;
  const nvfem_form *form;
  HessianMatrices hessian; /* M and C, assembled in `pool` when first needed */
  bool keeps_hessian;      /* the C_k will be needed again after the next assembly */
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
