#include "table/table.h"

#include "base/text.h"
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

Status table_create(Pool *pool, const char *header, Table *table, Error *error) {
  return table_parse(pool, (Bytes){.name = "table", .data = header, .size = strlen(header)}, table,
                     error);
}

int table_column(const Table *table, const char *name) {
  for (int k = 0; k < table->columns; k++)
    if (strcmp(table->header[k], name) == 0)
      return k;
  return -1;
}

/* Formats a number by the conversion `kind`, which is e, f or g. A NaN gives an empty cell. */
static Status format_number(Pool *pool, char kind, int digits, double value, char **cell,
                            Error *error) {
  if (isinf(value))
    return FAILED("a result is infinite");
  if (isnan(value))
    return pool_print(pool, cell, error, "%s", "");
  if (kind == 'e')
    TRY(pool_print(pool, cell, error, "%.*e", digits, value));
  else if (kind == 'f')
    TRY(pool_print(pool, cell, error, "%.*f", digits, value));
  else
    TRY(pool_print(pool, cell, error, "%.*g", digits, value));
  char *comma = strchr(*cell, ','); /* from the host program's locale */
  if (comma)
    *comma = '.';
  return NVFEM_OK;
}

/* Formats the next argument by the conversion that `spec` starts with, such as "%s" or "%.6e". */
static Status format_cell(Pool *pool, const char *spec, va_list *arguments, char **cell,
                          Error *error) {
  const char kind = spec[strcspn(spec, "sdefg")];
  if (kind == 's')
    return pool_print(pool, cell, error, "%s", va_arg(*arguments, const char *));
  if (kind == 'd')
    return pool_print(pool, cell, error, "%d", va_arg(*arguments, int));
  const int digits = (int)strtol(spec + strlen("%."), NULL, 10);
  return format_number(pool, kind, digits, va_arg(*arguments, double), cell, error);
}

/* Fills `row` with a cell for each conversion of `format`, and with empty cells after those. */
static Status format_row(const Table *table, const char *format, va_list *arguments,
                         const char **row, Error *error) {
  const char *spec = strchr(format, '%');
  for (int k = 0; k < table->columns; k++) {
    char *cell = "";
    if (spec) {
      TRY(format_cell(table->pool, spec, arguments, &cell, error));
      spec = strchr(spec + 1, '%');
    }
    row[k] = cell;
  }
  return NVFEM_OK;
}

Status table_add(Table *table, Error *error, const char *format, ...) {
  const char **row;
  TRY(NEW(table->pool, row, table->columns));
  TRY(GROW(table->pool, table->cell, table->rows));
  va_list arguments;
  va_start(arguments, format);
  const Status status = format_row(table, format, &arguments, row, error);
  va_end(arguments);
  TRY(status);
  table->cell[table->rows++] = row;
  return NVFEM_OK;
}

Status table_set(Table *table, Index row, int column, Error *error, const char *format, ...) {
  char *cell = NULL;
  va_list arguments;
  va_start(arguments, format);
  const Status status = format_cell(table->pool, format, &arguments, &cell, error);
  va_end(arguments);
  TRY(status);
  table->cell[row][column] = cell;
  return NVFEM_OK;
}

Status table_text(const Table *table, Index row, const char *column, const char **text,
                  Error *error) {
  const int index = table_column(table, column);
  if (index < 0)
    return BAD_INPUT("%s: there is no column '%s'", table->name, column);
  *text = table->cell[row][index];
  return NVFEM_OK;
}

Status table_number(const Table *table, Index row, const char *column, double *value,
                    Error *error) {
  const char *text;
  TRY(table_text(table, row, column, &text, error));
  /* A table that is not from a file counts its lines as if it were written, under its header. */
  const int line = table->line ? table->line[row] : row + 2;
  if (!text_number(text, value))
    return BAD_INPUT("%s:%d: %s is '%.40s', not a finite number", table->name, line, column, text);
  return NVFEM_OK;
}
