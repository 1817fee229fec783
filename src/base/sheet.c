#include "base/sheet.h"

#include "base/csv.h"
#include "base/text.h"
#include <math.h>
#include <string.h>

static const char DIGITS[] = "0123456789";

/* Whether `text` starts with one to three digits, not a zero, and then groups of three. */
static bool is_grouped(const char *text, char mark) {
  text += *text == '+' || *text == '-';
  size_t at = strspn(text, DIGITS);
  if (at < 1 || at > 3 || *text == '0' || text[at] != mark)
    return false;
  while (text[at] == mark && strspn(text + at + 1, DIGITS) == 3)
    at += 4;
  return !text[at] || (text[at] != mark && strchr(".,", text[at]));
}

/* Reads `text` on the assumption that `decimal` is its decimal mark. */
static bool read_as(const char *text, char decimal, double *value) {
  char plain[80], group = 0;
  size_t length = 0;
  for (const char *mark = ".,' "; *mark; mark++)
    if (*mark != decimal && is_grouped(text, *mark))
      group = *mark;
  for (; *text && length + 1 < sizeof plain; text++)
    if (*text == decimal) {
      plain[length++] = '.';
      group = 0;
    } else if (*text != group) {
      plain[length++] = (char)(strchr("dD", *text) ? 'e' : strchr(".xX", *text) ? '?' : *text);
    }
  plain[length] = '\0';
  const char *end;
  double denominator = 1;
  *value = text_strtod(plain, &end);
  if (*text || end == plain || (*end && (*end != '/' || !text_number(end + 1, &denominator))))
    return false;
  *value /= denominator;
  return true;
}

static bool is_number(const char *text) {
  double value;
  return read_as(text, '.', &value) || read_as(text, ',', &value);
}

Status sheet_number(const Sheet *s, Index row, int column, double *value, Error *error) {
  const Table *t = &s->table;
  const char *text = t->cell[row][column];
  double point = NAN, comma = NAN;
  const bool as_point = read_as(text, '.', &point), as_comma = read_as(text, ',', &comma);
  *value = !*text ? NAN : as_comma && (!as_point || s->decimal == ',') ? comma : point;
  if (*text && !as_point && !as_comma)
    return BAD_INPUT("%s:%d: %.40s is '%.40s', not a number", t->name, t->line[row],
                     t->header[column], text);
  if (as_point && as_comma && !s->decimal && strchr(text, ','))
    return BAD_INPUT("%s:%d: '%s' could be %g or %g; write it with no comma", t->name, t->line[row],
                     text, comma, point);
  return NVFEM_OK;
}

/* A cell such as 0,25 or 1.5e-3 can be read in one way only, and so tells how to read 1,089. */
static char decimal_mark(const Table *t) {
  bool point = false, comma = false;
  for (Index row = 0; row < t->rows; row++)
    for (int k = 0; k < t->columns; k++) {
      double value;
      const bool as_point = read_as(t->cell[row][k], '.', &value);
      const bool as_comma = read_as(t->cell[row][k], ',', &value);
      point |= as_point && !as_comma;
      comma |= as_comma && !as_point;
    }
  return (char)(point == comma ? 0 : point ? '.' : ',');
}

static int count_numbers(const CsvRow *row) {
  int numbers = 0;
  for (int k = 0; k < row->count; k++)
    numbers += is_number(row->cell[k]);
  return numbers;
}

/* Cuts a row, less the empty cells at its end. */
static Status next_row(CsvReader *reader, CsvRow *row, Error *error) {
  TRY(csv_cut(reader, row, error));
  while (row->count && !*row->cell[row->count - 1])
    row->count--;
  return NVFEM_OK;
}

/* Tries the reader's separator on each of the first lines, and leaves the reader at the first that
 * is the header or, with no `is_header`, has two numbers. */
static bool find_start(CsvReader *r, IsHeader *is_header) {
  for (; *r->at && r->line <= MAX_TITLE_LINES; r->line++) {
    char copy[1 << 14];
    Error ignored;
    CsvRow row;
    const size_t length = strcspn(r->at, "\n");
    const size_t mark = is_header ? strspn(r->at, "#%") : 0; /* NumPy's header is a comment */
    snprintf(copy, sizeof copy, "%.*s", (int)(length - mark), r->at + mark);
    if (!next_row(&(CsvReader){r->name, copy, r->separator, 1}, &row, &ignored) &&
        (is_header ? is_header(row.cell, row.count) : *copy != '#' && count_numbers(&row) > 1)) {
      r->at += mark;
      return true;
    }
    r->at += length + (r->at[length] != '\0');
  }
  return false;
}

static bool repeats_header(const Table *t, const CsvRow *row) {
  for (int k = 0; k < t->columns; k++)
    if (k >= row->count || strcmp(row->cell[k], t->header[k]) != 0)
      return false;
  return true;
}

static Status read_rows(CsvReader *r, Table *t, Error *error) {
  while (*r->at) {
    CsvRow row;
    if (t->header && (*r->at == '#' || *r->at == '%'))
      r->at += strcspn(r->at, "\n");
    TRY(next_row(r, &row, error));
    const bool note = (row.count <= 1 || !t->rows) && !count_numbers(&row); /* or the units */
    if (t->header && (note || repeats_header(t, &row)))
      continue;
    if (t->rows == MAX_SHEET_ROWS)
      return BAD_INPUT("%s:%d: more than the limit of %d rows", t->name, row.line, MAX_SHEET_ROWS);
    while (row.count < t->columns)
      row.cell[row.count++] = "";
    TRY(csv_keep(t, &row, error));
  }
  return NVFEM_OK;
}

Status sheet_parse(Pool *pool, Bytes bytes, IsHeader *is_header, const char *names, Sheet *sheet,
                   Error *error) {
  char *text;
  TRY(text_decode(pool, bytes, &text, error));
  *sheet = (Sheet){.table = {.pool = pool}};
  if (names)
    TRY(table_create(pool, names, &sheet->table, error));
  sheet->table.name = bytes.name;
  /* Commas and spaces come last, since they also stand in numbers and in titles. */
  for (const char *separator = ";\t|, "; *separator; separator++) {
    CsvReader reader = {bytes.name, text, *separator, 1};
    if (!find_start(&reader, names ? NULL : is_header))
      continue;
    TRY(read_rows(&reader, &sheet->table, error));
    sheet->decimal = decimal_mark(&sheet->table);
    break;
  }
  return NVFEM_OK;
}
