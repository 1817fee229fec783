#include "table/sheet_aligned.h"

#include "base/text.h"
#include "table/sheet_heading.h"
#include "table/sheet_number.h"
#include "table/sheet_phrases.h"
#include <limits.h>
#include <math.h>
#include <string.h>

static AlignedColumns measure_columns(const Lines *rows) {
  AlignedColumns columns = {.aligned = true};
  for (int i = 0; i < rows->count; i++)
    columns.count = MAX(columns.count, rows->item[i].count);
  for (int k = 0; k < columns.count; k++) {
    Place *place = &columns.place[k];
    *place = (Place){.start = INT_MAX};
    for (const Line *row = rows->item; row < rows->item + rows->count; row++)
      if (row->count == columns.count) {
        place->start = MIN(place->start, row->place[k].start);
        place->end = MAX(place->end, row->place[k].end);
      }
    if (k > 0 && place->start < place[-1].end)
      columns.aligned = false;
  }
  return columns;
}

/* Puts each word of a short row in the one column that it stands in. Fails if there is none. */
static bool spread_by_place(const Line *row, const AlignedColumns *columns, const char **cell) {
  int column = 0;
  for (int k = 0; k < row->count; k++) {
    while (column < columns->count && !places_overlap(row->place[k], columns->place[column]))
      cell[column++] = "";
    if (column == columns->count)
      return false;
    cell[column++] = row->cell[k];
    if (column < columns->count && places_overlap(row->place[k], columns->place[column]))
      return false;
  }
  while (column < columns->count)
    cell[column++] = "";
  return true;
}

static double value_of(const Line *row, int column) {
  double value;
  const char *cell = row->cell[column];
  return cell_read(cell, '.', &value) || cell_read(cell, ',', &value) ? value : NAN;
}

/* Whether the last cell of a column is about the order, for a halved h, of the column before it. */
static bool ends_in_order(const Lines *rows, int count, int column) {
  const Line *last = &rows->item[rows->count - 1];
  if (rows->count < 2 || last->count < count || last[-1].count < count)
    return false;
  const double order = log2(value_of(last - 1, column - 1) / value_of(last, column - 1));
  return order > 0.4 && fabs(value_of(last, column) - order) < 0.05;
}

/* Whether every row has a whole number in a column, as it has of a degree or a level. */
static bool holds_counts(const Lines *rows, int column) {
  for (const Line *row = rows->item; row < rows->item + rows->count; row++)
    if (column >= row->count || row->cell[column][strspn(row->cell[column], "0123456789")])
      return false;
  return true;
}

/* Whether the column has no value on the first row, and then small numbers with no exponent. If the
 * first row has a value, or does not show which cells it lacks, the values must tell. */
static bool looks_like_orders(const Lines *rows, int count, int column) {
  const Line *first = rows->item;
  if (column == 0 || holds_counts(rows, column))
    return false;
  if (first->count < count || isnormal(value_of(first, column)))
    return ends_in_order(rows, count, column);
  int seen = 0;
  for (const Line *row = first + 1; row < first + rows->count; row++) {
    if (row->count < count || cell_is_gap(row->cell[column]))
      continue;
    const char *cell = row->cell[column];
    if (!cell_is_number(cell) || strstr(cell, "e-0") || strstr(cell, "E-0"))
      return false;
    seen++;
  }
  return seen > 0;
}

/* Row numbers are whole, and either count up or stand to the left of the header. */
static bool is_numbered(const Line *header, const Lines *rows, const AlignedColumns *columns) {
  const bool in_margin = columns->aligned && columns->place[0].end <= header->place[0].start;
  double before = NAN;
  for (const Line *row = rows->item; row < rows->item + rows->count; row++) {
    const char *cell = row->cell[0];
    const char *end;
    const double number = text_strtod(cell, &end);
    if (!*cell || cell[strspn(cell, "0123456789:")] ||
        (!in_margin && fabs(number - before - 1) > 0))
      return false;
    before = number;
  }
  return true;
}

/* A short row whose words are not in line has left out its orders, if that accounts for what it
 * lacks, and else its last cells. */
static void spread_by_heading(const Line *row, const Line *header, int count, const char **cell) {
  bool optional[MAX_COLUMNS];
  int optionals = 0;
  for (int k = 0; k < count; k++) {
    const char *heading = k < header->count ? header->cell[k] : "";
    optional[k] = k > 0 && (cell_is_gap(heading) || heading_read(heading).kind == COLUMN_ORDER);
    optionals += optional[k];
  }
  for (int k = 0, word = 0; k < count; k++) {
    const bool left_out = word == row->count || (optional[k] && row->count + optionals == count);
    cell[k] = left_out ? "" : row->cell[word++];
  }
}

/* Gives each short row a cell for every column: by place, or by `header` if that is not NULL. */
static Status spread_rows(Lines *rows, const AlignedColumns *columns, const Line *header,
                          Error *error) {
  for (Line *row = rows->item; row < rows->item + rows->count; row++) {
    const char **cell;
    if (row->count == columns->count)
      continue;
    TRY(NEW(rows->pool, cell, columns->count));
    if (header)
      spread_by_heading(row, header, columns->count, cell);
    else if (!columns->aligned || !(line_is_padded(row) || row->place[0].start > 0) ||
             !spread_by_place(row, columns, cell))
      continue;
    row->cell = cell;
    row->count = columns->count;
  }
  return NVFEM_OK;
}

Status aligned_arrange(Line *header, bool named, Lines *rows, Error *error) {
  AlignedColumns columns = measure_columns(rows);
  TRY(spread_rows(rows, &columns, NULL, error));
  if (!named) {
    for (int k = 0; k < columns.count; k++)
      columns.orders[k] = looks_like_orders(rows, columns.count, k);
    columns.numbered = is_numbered(header, rows, &columns);
    TRY(phrases_find(header, rows, &columns, error));
  }
  return spread_rows(rows, &columns, header, error);
}
