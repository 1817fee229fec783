/* Convergence tables as people have them: from spreadsheets, programs, notes and papers. */
#pragma once

#include "table/table.h"

/* Rows that no title, repeated header or empty line parts. */
typedef struct {
  int line;          /* of the first of them */
  const char *title; /* the last line of text above them, or "" */
} Block;

typedef struct {
  Table table;
  char decimal; /* '.' or ',' if the file's numbers show which, else 0 */
  Block *block; /* table.rows: the block that each row is in */
  int skipped;
  int *skipped_line; /* skipped: lines below the header that look like rows and are not */
} Sheet;

enum { MAX_TITLE_LINES = 1000 };

/* Finds the layout and a header that names a mesh and an error, and reads the rows below it.
 * Titles, comments, notes and closing rows of slopes are skipped. Given `names`, with commas
 * between, those are the header, and the table starts at the first row of numbers. */
Status sheet_parse(Pool *pool, Bytes bytes, const char *names, Sheet *sheet, Error *error);

/* Reads a cell as cell_read does. A gap gives NaN; so may a cell that says so, and one may say
 * Inf. */
Status sheet_number(const Sheet *sheet, Index row, int column, double *value, Error *error);
