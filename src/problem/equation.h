/* A problem in a given dimension, with all that follows from it by differentiation. */
#pragma once

#include "base/groups.h"
#include "problem/matrix.h"
#include "problem/problem.h"

/* What a linear equation is solved for, which decides the form of its natural condition. */
typedef enum {
  THE_SOLUTION,    /* with the coefficients frozen at the iterate, if there is one */
  THE_CORRECTION,  /* of Newton's method */
  THE_NEW_ITERATE, /* of Newton's method */
  AN_EIGENFUNCTION /* whose flux is zero */
} Unknown;

/* A : D^2u + b . Du + c u = f. The coefficients may depend on an earlier iterate. */
typedef struct {
  Formula a[MAX_PAIRS], b[3], c, f;
  Formula cordes; /* (trace A)^2 / |A|^2 - (d - 1), of the problem and not of a weak form */
  bool must_be_elliptic;
  bool is_weighted; /* the equation is multiplied by gamma = trace A / |A|^2 as it is assembled */
  Unknown unknown;
  /* The left side gains this times the constant of solve/floating.h, or in a correction times the
   * change of that constant. ZERO stands for 1, with a constant that the formulas do not hold. */
  Formula per_shift;
  const char *f_name; /* what a message calls f if it is not finite, or NULL for "f" */
} Linear;

/* Returns the factor of the constant that is taken from f. */
static inline Formula shift_factor(const Linear *linear) {
  return linear->per_shift == ZERO ? ONE : linear->per_shift;
}

/* Whether the equation has a term b . Du. */
static inline bool has_drift(const Linear *linear) {
  return linear->b[0] != ZERO || linear->b[1] != ZERO || linear->b[2] != ZERO;
}

/* Returns the set of the pairs whose entry of A is not zero, with bit k for pair k. */
static inline unsigned nonzero_pairs(const Linear *linear, int dim) {
  unsigned pairs = 0;
  for (int k = 0; k < pair_count(dim); k++)
    if (linear->a[k] != ZERO)
      pairs |= 1U << k;
  return pairs;
}

/* What the quadrature points have shown of A. */
typedef struct {
  double cordes; /* the least value */
  bool definite; /* at all of them, with one sign */
  bool vanishes; /* it is semidefinite, and zero at one of them */
  int sign;      /* 1 or -1 if A is semidefinite with that sign at all of them, else 0 */
} Ellipticity;

/* Where an operator F is elliptic; problem/branch.h finds it out. */
typedef struct {
  bool is_known;
  bool everywhere; /* F' is semidefinite with one sign at every Hessian, so there is one branch */
  bool has_pole;   /* F' is so, but F has poles between its branches, as det / laplace has */
  int sign;        /* of F' on the branch */
  /* The branch is that of the Hessians side s I, for large s. It is 0 if F = f has no root there.
   */
  int side;
  double diffusion; /* a typical size of the diagonal of F' */
} Branch;

typedef struct {
  const char *file; /* for messages */
  int dim;
  Kind kind;
  bool degenerate;
  bool f_is_stated; /* by the file; otherwise it follows from `exact`, or is 0 */
  Graph graph;
  bool flux_is_stated;        /* the same */
  bool natural_is_in_hessian; /* as problem/natural.h describes */
  Formula stated_g, g;        /* the latter has the values that u attains: see problem/obstacle.h */
  Natural natural;            /* with its defaults filled in */
  Formula exact, initial, diffusivity; /* or ABSENT */
  Formula residual;        /* the left-hand side minus f, plus VAR_F_SHIFT if u may float */
  Linear frozen;           /* the problem itself, or a step of the fixed point; not for NONLINEAR */
  Linear newton;           /* the equation of Newton's correction; not for LINEAR */
  Branch branch;           /* of an operator; not for the other kinds */
  Ellipticity ellipticity; /* of the last assembly */
} Equation;

/* Builds the equation of a problem on a mesh of this dimension, with its own copy of the formulas.
 * `groups` are those of the mesh, or NULL. */
Status equation_create(Pool *pool, const Problem *problem, int dim, const Groups *groups,
                       Equation *equation, Error *error);

/* Whether the coefficients of Newton's correction are free of second derivatives. */
bool is_linear_in_hessian(const Equation *equation);

/* The formula f, with `exact` and its derivatives in the place of u and its own. */
Formula at_exact(Graph *g, Formula f, Formula exact);

/* Returns f, taken inside the boundary at a `depth` that is a share of the cell's size. At the
 * depth HAIRLINE it is the limit from inside, which differs from f only if that jumps on the
 * boundary. */
Formula just_inside(Graph *g, int dim, double depth, Formula f);
static const double HAIRLINE = 1e-10;

/* The equation of Newton's correction for residual = 0. */
Linear linearise(Graph *g, Formula residual, int dim);

/* The same equation, for the new iterate itself in the place of the correction. */
Linear for_new_iterate(Graph *g, const Linear *correction, int dim);
