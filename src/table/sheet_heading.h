/* What the heading of a column in a convergence table says that the column holds. */
#pragma once

#include <stdbool.h>

typedef enum {
  COLUMN_H,
  COLUMN_DOFS,
  COLUMN_PER_SIDE, /* 1/h, or the cells along a side */
  COLUMN_CELLS,
  COLUMN_N,        /* may be the cells along a side, or the unknowns */
  COLUMN_HALVINGS, /* how often h has been halved */
  COLUMN_SECONDS,
  COLUMN_PROBLEM,
  COLUMN_METHOD,
  COLUMN_DEGREE,
  COLUMN_DIM,
  COLUMN_REFINEMENT,    /* holds "uniform" or "adaptive" */
  COLUMN_ESTIMATE_NORM, /* the norm whose error the estimate is of */
  COLUMN_ERROR,         /* a table has at most one column of each kind before this one */
  COLUMN_ORDER,
  COLUMN_LEVEL, /* counts the meshes, and does not say how fine they are */
  COLUMN_UNKNOWN
} ColumnKind;

enum { SIZE_KINDS = COLUMN_SECONDS, NO_NORM = -1 };

typedef struct {
  ColumnKind kind;
  int norm;             /* of an error, by its derivatives: 0 for L2, 1 or 2; else NO_NORM */
  int subscript;        /* the k of an error |e|_k, which may mean H^k or L^k; else NO_NORM */
  bool standard;        /* the heading is a usual name of its kind, and wins over one that is not */
  bool bare;            /* it says "error" and no more */
  bool has_bars;        /* as a norm has */
  bool is_vague;        /* it may be no error at all, as "energy" and "rms" may */
  bool is_estimate;     /* it is an estimate of an error, from the solution alone */
  bool may_be_solution; /* it says "norm" and not "error", as "L2 norm of u" does */
} Heading;

/* Says what a column holds, from the text of its heading alone. */
Heading heading_read(const char *text);

/* Whether two headings agree but for letter case, markup, spaces and punctuation. */
bool heading_equal(const char *first, const char *second);

/* Whether `text` has one of the words of `list`, which has a space round each. */
bool heading_has_word(const char *text, const char *list);

/* Whether these headings name a mesh, and an error or an order. */
bool headings_are_header(const char *const *headings, int count);

typedef struct {
  char text[800];
} ColumnsOption;

/* The option --columns with these headings, quoted for a shell. An empty heading is a dash. */
ColumnsOption headings_option(const char *const *headings, int count);
