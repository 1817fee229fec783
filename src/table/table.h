/* Tables of text cells with named columns, and their CSV form. */
#pragma once

#include "base/file.h"

typedef struct {
  Pool *pool;
  const char *name; /* for messages */
  int columns;
  Index rows;
  const char **header; /* columns */
  const char ***cell;  /* rows, each of `columns`; "" is no value */
  int *line;           /* rows: where each was in its file */
} Table;

/* Makes a table with no rows. `header` is the names of the columns, with commas between. */
Status table_create(Pool *pool, const char *header, Table *table, Error *error);

/* Appends a row. `format` has one conversion for each column, with commas between, as "%s,%d,%.6e":
 * %s, %d, or %e, %f or %g with a precision. A string is one cell whatever it holds, a NaN is an
 * empty cell, and an infinity is an error. Columns past the last conversion stay empty. */
PRINTF(3, 4) Status table_add(Table *table, Error *error, const char *format, ...);

/* Replaces one cell. `format` is one such conversion. */
PRINTF(5, 6)
Status table_set(Table *table, Index row, int column, Error *error, const char *format, ...);

/* Writes CSV. The caller checks the stream for errors. */
void table_print(const Table *table, FILE *stream);

/* Writes CSV to `path` through a temporary file; "-" is standard output. */
Status table_write(const Table *table, const char *path, Error *error);

enum { MAX_CSV_BYTES = 1 << 26, MAX_COLUMNS = 256 };

/* Reads CSV with one header row (RFC 4180). Empty lines and lines that start with # are skipped. */
Status table_read(Pool *pool, const char *path, Table *table, Error *error);

/* Does the same for the contents of a file. */
Status table_parse(Pool *pool, Bytes bytes, Table *table, Error *error);

/* The index of the column with this name, or -1. */
int table_column(const Table *table, const char *name);

/* Points *text at the cell of a row in the column with this name. It refuses a missing column. */
Status table_text(const Table *table, Index row, const char *column, const char **text,
                  Error *error);

/* Reads that cell as a number, and refuses one that is not finite. */
Status table_number(const Table *table, Index row, const char *column, double *value, Error *error);
