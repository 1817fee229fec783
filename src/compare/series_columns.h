/* Which column of a table is taken for what. */
#pragma once

#include "compare/series.h"
#include "table/sheet.h"

enum { NO_COLUMN = -1 };

typedef struct {
  int of_kind[COLUMN_ERROR]; /* the column of each kind, or NO_COLUMN */
  int of_error[MAX_ERRORS];  /* the same for the errors, in the order of Series.column */
  int norm[MAX_ERRORS];      /* of each error, or NO_NORM */
  int labels;
  int label[MAX_COLUMNS]; /* labels: other columns of text, which may tell runs apart */
} Roles;

/* Decides what each column holds, by the headings and, where those leave a doubt, by the cells. It
 * refuses a table with no size or no error. */
Status roles_find(const Table *table, Roles *roles, Error *error);

/* Records the roles, and the columns that hold numbers, for the user. */
Status roles_describe(Pool *pool, const Sheet *sheet, const Roles *roles, Reading *reading,
                      Error *error);

/* The degree that a title gives as P2, Q2, CG2, "degree 2" or "p = 2"; 0 if it gives none, or two.
 */
int degree_in_title(const char *title);

/* The same for the heading of an error. Between the bars of a norm, P_1 is a projection. */
int degree_in_heading(const char *heading);
