/* Finds the header of a convergence table among the lines of a file. */
#pragma once

#include "table/sheet_lines.h"

typedef struct {
  Line line;       /* its headings; those of two lines are joined */
  int first, last; /* the lines that it takes up, as indices; -1 if there is no header */
  int data;        /* the index of the first row of numbers below it, or -1 */
} Header;

/* Looks in the first `limit` lines of the file. If `named`, any row of numbers starts the table. A
 * table with a row for each quantity is first turned, so that it has a column for each. */
Status header_find(Lines *lines, bool named, int limit, Header *header, Error *error);

/* Returns how many cells of the line are numbers, or grids such as 16x16, but stops at `enough`. */
int line_count_numbers(const Line *line, int enough);

/* Whether the line has two numbers or more and, in aligned text, is not mostly words. */
bool line_is_data(const Line *line);

/* Whether the line names a mesh and an error. */
bool line_is_header(const Line *line);
