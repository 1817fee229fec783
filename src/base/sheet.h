/* Tables of numbers as MATLAB, NumPy, pandas and spreadsheets save them. */
#pragma once

#include "base/table.h"

typedef struct {
  Table table;
  char decimal; /* '.' or ',' if the file's numbers show which, else 0 */
} Sheet;

enum { MAX_TITLE_LINES = 100, MAX_SHEET_ROWS = 100000 };

/* Says whether these cells name the columns that the caller needs. */
typedef bool IsHeader(const char *const *cells, int count);

/* Finds the separator and the header, and skips titles, comments, notes and empty rows. Given
 * `names`, with commas between, those are the header, and the table starts at the first row of
 * numbers. The table is left with no header, or no rows, if they are not found. */
Status sheet_parse(Pool *pool, Bytes bytes, IsHeader *is_header, const char *names, Sheet *sheet,
                   Error *error);

/* Reads a decimal point or comma, grouped digits, Fortran's D exponent and a fraction like 1/16.
 * An empty cell gives NaN; so may a cell that says so, and one may say Inf. */
Status sheet_number(const Sheet *sheet, Index row, int column, double *value, Error *error);
