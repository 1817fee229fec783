#include "table/csv.h"

#include "base/text.h"
#include <string.h>

/* Text that a spreadsheet would run as a formula is written with an apostrophe before it, which
 * reading takes off again. So is such text that has apostrophes of its own before it. */
static bool needs_apostrophe(const char *cell) {
  const char first = cell[strspn(cell, "'")];
  double number;
  return first && strchr("=+-@\t\r", first) && !text_number(cell, &number);
}

/* A line that starts with # or % would be read as a comment. */
static void write_cell(FILE *out, const char *cell) {
  const bool quoted = strpbrk(cell, ",\"\r\n") != NULL || *cell == '#' || *cell == '%';
  fprintf(out, "%s%s", quoted ? "\"" : "", needs_apostrophe(cell) ? "'" : "");
  for (; *cell; cell++) {
    if (*cell == '"')
      fputc('"', out);
    fputc(*cell, out);
  }
  fputs(quoted ? "\"" : "", out);
}

static void write_row(FILE *out, const char *const *cell, int columns) {
  for (int k = 0; k < columns; k++) {
    write_cell(out, cell[k]);
    fputc(k + 1 < columns ? ',' : '\n', out);
  }
}

void table_print(const Table *table, FILE *stream) {
  write_row(stream, table->header, table->columns);
  for (Index row = 0; row < table->rows; row++)
    write_row(stream, table->cell[row], table->columns);
}

Status table_write(const Table *table, const char *path, Error *error) {
  SCOPED Pool work = {0};
  Output *output;
  TRY(output_open(&work, path, &output, error));
  table_print(table, output->stream);
  return output_commit(output, error);
}

/* Cuts the cell at *at out of the text, and returns what ended it: the separator, a newline, 0 at
 * the end of the text, or a quote if one was left open. */
static char cut_cell(char **at, char separator, int *line, const char **cell) {
  char *start = *at, *in = start, *out = start;
  bool quoted = false;
  for (; *in; in++) {
    if (!quoted && (*in == separator || *in == '\n'))
      break;
    if (*in == '\n')
      (*line)++;
    if (*in != '"')
      *out++ = *in;
    else if (quoted && in[1] == '"') /* Two quotes stand for one. */
      *out++ = *in++;
    else
      quoted = !quoted;
  }
  const char end = *in;
  *at = end == '\0' ? in : in + 1;
  if (end == '\n')
    (*line)++;
  *out = '\0';
  *cell = text_trim(start);
  if (**cell == '\'' && needs_apostrophe(*cell + 1))
    ++*cell;
  if (quoted)
    return '"';
  return end;
}

Status csv_cut(CsvReader *r, CsvRow *row, Error *error) {
  char end;
  row->line = r->line;
  row->count = 0;
  do {
    if (row->count == MAX_COLUMNS)
      return BAD_INPUT("%s:%d: more than the limit of %d columns", r->name, row->line, MAX_COLUMNS);
    end = cut_cell(&r->at, r->separator, &r->line, &row->cell[row->count++]);
  } while (end == r->separator);
  if (end == '"')
    return BAD_INPUT("%s:%d: a quote is not closed", r->name, row->line);
  return NVFEM_OK;
}

/* The first row that a table keeps is its header. */
static Status keep_row(Table *t, const CsvRow *row, Error *error) {
  const char **cells;
  if (!t->header)
    t->columns = row->count;
  if (row->count != t->columns)
    return BAD_INPUT("%s:%d: %d cells, but the header has %d", t->name, row->line, row->count,
                     t->columns);
  TRY(NEW(t->pool, cells, t->columns));
  memcpy(cells, row->cell, (size_t)t->columns * sizeof *cells);
  if (!t->header) {
    t->header = cells;
    return NVFEM_OK;
  }
  TRY(GROW(t->pool, t->cell, t->rows));
  TRY(GROW(t->pool, t->line, t->rows));
  t->line[t->rows] = row->line;
  t->cell[t->rows++] = cells;
  return NVFEM_OK;
}

Status table_parse(Pool *pool, Bytes bytes, Table *table, Error *error) {
  CsvReader reader = {.name = bytes.name, .separator = ',', .line = 1};
  TRY(text_decode(pool, bytes, &reader.at, error));
  *table = (Table){.pool = pool, .name = bytes.name};
  while (*reader.at) {
    CsvRow row;
    if (*reader.at == '#')
      reader.at += strcspn(reader.at, "\n");
    TRY(csv_cut(&reader, &row, error));
    if (row.count > 1 || *row.cell[0])
      TRY(keep_row(table, &row, error));
  }
  if (!table->header)
    return BAD_INPUT("%s: the file has no header row", bytes.name);
  return NVFEM_OK;
}

Status table_read(Pool *pool, const char *path, Table *table, Error *error) {
  Bytes bytes;
  TRY(file_read(pool, path, MAX_CSV_BYTES, &bytes, error));
  return table_parse(pool, bytes, table, error);
}
