/* The variables, constants and functions that every formula may name, in our own spelling. */
#pragma once

#include "formula/graph.h"

typedef struct {
  int count;
  Formula *item; /* count */
} Operands;

/* How the arguments stand between the brackets of a call. */
typedef enum {
  LAYOUT_PLAIN, /* a, b, ... */
  LAYOUT_TUPLE, /* (a, b, ...), axis=0, as for NumPy's amax */
  LAYOUT_PAIRS, /* (value, condition), ..., as for SymPy's Piecewise */
  LAYOUT_SELECT /* [conditions], [values], default, as for NumPy's select */
} Layout;

enum { ANY_NUMBER = INDEX_MAX };

typedef struct {
  const char *name;
  int least, most; /* the number of arguments, in the plain layout */
  Layout layout;
  Operation operation;                    /* if `build` is NULL */
  Formula (*build)(Graph *g, Operands a); /* NULL for a function that is one operation */
} Function;

/* Returns NULL if no function has this name. */
const Function *builtin_function(const char *name);

/* Builds the call. The number of arguments is one that the function takes. For the layouts of
 * cases, they are value, condition, value, condition and so on. */
Formula builtin_call(Graph *g, const Function *function, Operands a);

/* Returns the variable or constant of this name, or -1. */
Formula builtin_value(Graph *g, const char *name);

/* Whether a file may not define `name`: the variables, pi, and the functions of the first release.
 * A definition hides any other built-in name, so that new names leave old files as they were. */
bool name_is_reserved(const char *name);

/* The name of a variable that is not bound. */
const char *variable_name(int which);
