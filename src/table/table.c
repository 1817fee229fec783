#include "table/table.h"

#include "base/text.h"
#include <math.h>
#include <stdarg.h>
#include <stdlib.h>
#include <string.h>

Status table_create(Pool *pool, const char *header, Table *table, Error *error) {
  return table_parse(pool, (Bytes){"table", header, strlen(header)}, table, error);
}

int table_column(const Table *table, const char *name) {
  for (int k = 0; k < table->columns; k++)
    if (strcmp(table->header[k], name) == 0)
      return k;
  return -1;
}

/* `spec` is one conversion of table_add's format. */
static Status format_cell(Pool *pool, const char *spec, va_list *arguments, char **cell,
                          Error *error) {
  const char kind = spec[strcspn(spec, "sdefg")];
  if (kind == 's')
    return pool_print(pool, cell, error, "%s", va_arg(*arguments, const char *));
  if (kind == 'd')
    return pool_print(pool, cell, error, "%d", va_arg(*arguments, int));
  const double value = va_arg(*arguments, double);
  const int digits = (int)strtol(spec + 2, NULL, 10);
  if (isinf(value))
    return FAILED("a result is infinite");
  TRY(pool_print(pool, cell, error,
                 kind == 'e'   ? "%.*e"
                 : kind == 'f' ? "%.*f"
                               : "%.*g",
                 digits, value));
  char *comma = strchr(*cell, ','); /* from the host program's locale */
  if (comma)
    *comma = '.';
  if (isnan(value))
    **cell = '\0';
  return NVFEM_OK;
}

Status table_add(Table *table, Error *error, const char *format, ...) {
  const char **row;
  TRY(NEW(table->pool, row, table->columns));
  TRY(GROW(table->pool, table->cell, table->rows));
  Status status = NVFEM_OK;
  va_list arguments;
  va_start(arguments, format);
  for (int k = 0; k < table->columns && !status; k++) {
    char *cell = "";
    format = format ? strchr(format + (k > 0), '%') : NULL;
    if (format)
      status = format_cell(table->pool, format, &arguments, &cell, error);
    row[k] = cell;
  }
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
  if (!text_number(text, value))
    return BAD_INPUT("%s:%d: %s is '%.40s', not a finite number", table->name,
                     table->line ? table->line[row] : row + 2, column, text);
  return NVFEM_OK;
}
