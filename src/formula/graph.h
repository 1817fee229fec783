/* Formulas as one graph in which equal subexpressions are one node. Differentiation then adds a
 * bounded number of nodes for each node, and a program computes nothing twice. */
#pragma once

#include "base/pool.h"

enum { MAX_CONTROLS = 2 };

/* What a formula can depend on. Second derivatives are in the order of PAIR. */
typedef enum {
  VAR_X,
  VAR_U = VAR_X + 3,
  VAR_GRADIENT,
  VAR_HESSIAN = VAR_GRADIENT + 3,
  VAR_DET = VAR_HESSIAN + 6, /* these two stand for their formulas until the dimension is known */
  VAR_LAPLACE,
  VAR_NORMAL,                 /* the outward unit normal, on the boundary */
  VAR_GROUP = VAR_NORMAL + 3, /* it stands in graph_group until the mesh is known */
  VAR_SHIFT,                  /* bound by OP_LAST_ROOT */
  VAR_CONTROL,                /* MAX_CONTROLS of them, from 0 to 1, bound by OP_BEST_CONTROL */
  VAR_CELL_LABEL = VAR_CONTROL + MAX_CONTROLS, /* these two are labels of base/groups.h */
  VAR_FACET_LABEL,
  VAR_CELL_SIZE, /* the diameter of the cell, or on a facet its height above that */
  VAR_F_SHIFT,   /* the constant that is taken from f if there is no Dirichlet part */
  VARIABLES
} Variable;

/* Sets of variables, one bit each. */
enum {
  USES_X = 7 << VAR_X,
  USES_U = 1 << VAR_U,
  USES_GRADIENT = 7 << VAR_GRADIENT,
  USES_HESSIAN = 63 << VAR_HESSIAN | 1 << VAR_DET | 1 << VAR_LAPLACE,
  USES_SOLUTION = USES_U | USES_GRADIENT | USES_HESSIAN,
  USES_NORMAL = 7 << VAR_NORMAL,
  USES_GROUP = 1 << VAR_GROUP,
  USES_LABELS = 1 << VAR_CELL_LABEL | 1 << VAR_FACET_LABEL,
  USES_CONTROLS = ((1 << MAX_CONTROLS) - 1) << VAR_CONTROL
};

/* The entries of a symmetric matrix. The first pair_count(d) serve in dimension d. */
enum { MAX_PAIRS = 6 };
static const int PAIR[MAX_PAIRS][2] = {{0, 0}, {0, 1}, {1, 1}, {0, 2}, {1, 2}, {2, 2}};

static inline int pair_count(int dim) {
  return dim * (dim + 1) / 2;
}

static inline int pair_of(int a, int b) {
  return pair_count(MAX(a, b)) + MIN(a, b);
}

/* The number of entries of the full matrix that pair k stands for. */
static inline int pair_weight(int k) {
  return PAIR[k][0] == PAIR[k][1] ? 1 : 2;
}

/* X(operation, its name in a formula or "", operands, its value from the operands a, b, c) */
#define OPERATIONS(X)                                                                              \
  X(ADD, "", 2, a + b)                                                                             \
  X(SUB, "", 2, a - b)                                                                             \
  X(MUL, "", 2, (a * b))                                                                           \
  X(DIV, "", 2, a / b)                                                                             \
  X(NEG, "", 1, -a)                                                                                \
  X(LESS, "", 2, a < b ? 1.0 : 0.0)                                                                \
  X(AT_MOST, "", 2, a <= b ? 1.0 : 0.0)                                                            \
  X(EQUAL, "", 2, a == b ? 1.0 : 0.0)                                                              \
  X(IF, "if", 3, a != 0 ? b : c)                                                                   \
  X(SIGN, "sign", 1, a > 0 ? 1.0 : a < 0 ? -1.0 : a)                                               \
  X(FLOOR, "floor", 1, floor(a))                                                                   \
  X(FROZEN, "", 1, a) /* its derivative counts as zero */                                          \
  X(ABS, "abs", 1, fabs(a))                                                                        \
  X(MIN, "min", 2, ((a < b) | (a != a)) ? a : b)                                                   \
  X(MAX, "max", 2, ((a > b) | (a != a)) ? a : b)                                                   \
  X(POW, "pow", 2, pow(a, b))                                                                      \
  X(SQRT, "sqrt", 1, sqrt(a))                                                                      \
  X(CBRT, "cbrt", 1, cbrt(a))                                                                      \
  X(EXP, "exp", 1, exp(a))                                                                         \
  X(LOG, "log", 1, log(a))                                                                         \
  X(LOG10, "log10", 1, log10(a))                                                                   \
  X(SIN, "sin", 1, sin(a))                                                                         \
  X(COS, "cos", 1, cos(a))                                                                         \
  X(TAN, "tan", 1, tan(a))                                                                         \
  X(ASIN, "asin", 1, asin(a))                                                                      \
  X(ACOS, "acos", 1, acos(a))                                                                      \
  X(ATAN, "atan", 1, atan(a))                                                                      \
  X(ATAN2, "atan2", 2, atan2(a, b))                                                                \
  X(SINH, "sinh", 1, sinh(a))                                                                      \
  X(COSH, "cosh", 1, cosh(a))                                                                      \
  X(TANH, "tanh", 1, tanh(a))                                                                      \
  X(ERF, "erf", 1, erf(a))                                                                         \
  X(ERFC, "erfc", 1, erfc(a))                                                                      \
  X(SECH, "sech", 1, 1 / cosh(a))                                                                  \
  X(CSCH, "csch", 1, 1 / sinh(a))                                                                  \
  X(ASINH, "asinh", 1, asinh(a))                                                                   \
  X(ACOSH, "acosh", 1, acosh(a))                                                                   \
  X(ATANH, "atanh", 1, atanh(a))                                                                   \
  X(LOG2, "log2", 1, log2(a))                                                                      \
  X(LOG1P, "log1p", 1, log1p(a))                                                                   \
  X(EXPM1, "expm1", 1, expm1(a))                                                                   \
  X(HYPOT, "hypot", 2, hypot(a, b))                                                                \
  X(BESSEL_J, "besselj", 2, bessel_j(a, b))

#define AS_ENUM(operation, name, operands, value) OP_##operation,
typedef enum {
  OPERATIONS(AS_ENUM)
  /* The largest VAR_SHIFT at which operand a is zero, or NaN if there is none. Operand b is the
   * derivative of a, and is made negative where a is not to be used. Operand c is a typical size.
   */
  OP_LAST_ROOT,
  /* The first of the controls that maximise operand a, and from that node the second. */
  OP_BEST_CONTROL,
  OP_OTHER_CONTROL,
  OP_CONSTANT,
  OP_VARIABLE
} Operation;
#undef AS_ENUM

/* The variables that an operation binds. Its operands use them, but its value does not. */
static inline unsigned bound_by(Operation operation) {
  if (operation == OP_LAST_ROOT)
    return 1U << VAR_SHIFT;
  return operation == OP_BEST_CONTROL ? USES_CONTROLS : 0;
}

/* The number of a node. Operands have lower numbers than their users. */
typedef Index Formula;
enum { ZERO, ONE };

typedef struct {
  Operation operation;
  Formula operand[3];   /* ZERO where there is none */
  double value;         /* of a constant; the number of a variable */
  unsigned uses;        /* the variables that it depends on */
  bool may_jump;        /* it has a sign, floor or comparison of something that varies */
  uint8_t search_depth; /* how deeply searches for a root or for the best controls nest in it */
  bool is_condition;    /* its value is always 0 or 1, like that of a comparison */
} Node;

enum { MAX_NODES = 1 << 20 };

/* The functions that build formulas return no status. Once the graph is full, or an allocation has
 * failed, they return ZERO, and graph_status reports the error. */
typedef struct {
  Pool *pool;
  Index count, capacity;
  Node *node;     /* capacity */
  Formula *table; /* 2 capacity: a hash table of the nodes, ZERO where empty */
  enum { GRAPH_SOUND, GRAPH_FULL, GRAPH_OUT_OF_MEMORY } state;
} Graph;

Status graph_create(Pool *pool, Graph *graph, Error *error);
Status graph_copy(Pool *pool, const Graph *from, Graph *graph, Error *error);
Status graph_status(const Graph *graph, Error *error);

Formula graph_constant(Graph *g, double value);
Formula graph_variable(Graph *g, int which);

/* These fold constants and drop zeros and ones. */
Formula graph_apply(Graph *g, Operation operation, Formula a, Formula b, Formula c);
Formula graph_apply1(Graph *g, Operation operation, Formula a);
Formula graph_apply2(Graph *g, Operation operation, Formula a, Formula b);
Formula graph_add(Graph *g, Formula a, Formula b);
Formula graph_subtract(Graph *g, Formula a, Formula b);
Formula graph_multiply(Graph *g, Formula a, Formula b);
Formula graph_divide(Graph *g, Formula a, Formula b);
Formula graph_square(Graph *g, Formula a);
Formula graph_scale(Graph *g, double factor, Formula a);

/* These take any value but 0 as true, and give 0 or 1. */
Formula graph_logical_not(Graph *g, Formula a);
Formula graph_logical_and(Graph *g, Formula a, Formula b);
Formula graph_logical_or(Graph *g, Formula a, Formula b);

/* The formula f where its value is finite, and `otherwise` elsewhere. */
Formula finite_or(Graph *g, Formula f, Formula otherwise);

static inline Formula finite_or_zero(Graph *g, Formula f) {
  return finite_or(g, f, ZERO);
}

/* The partial derivative. At a kink it is that of one side, and a jump adds nothing. */
Formula graph_derivative(Graph *g, Formula f, int which);

/* f with each variable v of the set `replaced` replaced by with[v]. */
Formula graph_substitute(Graph *g, Formula f, unsigned replaced, const Formula with[VARIABLES]);

/* The formula that f becomes where low < high. It has constants for the comparisons of those two,
 * and for the sign of one if the other is ZERO. Searches are left as they are. */
Formula graph_assume_less(Graph *g, Formula f, Formula low, Formula high);

/* A condition that stands for the physical group with this number in the caller's own list. */
Formula graph_group(Graph *g, int number);

/* f with each graph_group replaced by what `meaning` returns for its number. */
typedef Formula GroupMeaning(Graph *g, int number, void *context);
Formula graph_replace_groups(Graph *g, Formula f, GroupMeaning *meaning, void *context);

/* The largest value of f over the controls that it uses. Its derivatives are those of f at the best
 * controls, by the envelope theorem. */
Formula graph_supremum(Graph *g, Formula f);

static inline unsigned graph_uses(const Graph *g, Formula f) {
  return g->node[f].uses;
}
