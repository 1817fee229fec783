#include "table/sheet.h"

#include "base/text.h"
#include "table/sheet_aligned.h"
#include "table/sheet_header.h"
#include "table/sheet_heading.h"
#include "table/sheet_number.h"
#include <math.h>
#include <string.h>

/* The layouts, in the order in which they are tried. Commas and spaces come late, since they also
 * stand in numbers and in titles. */
static const struct {
  Cutter *cut;
  char separator;
  const char *signs; /* a text with none of these characters cannot have this layout */
} LAYOUTS[] = {{lines_cut_latex, '&', "&"},  {lines_cut_csv, ';', ";"},
               {lines_cut_csv, '\t', "\t"},  {lines_cut_bars, '|', "|\u2502"},
               {lines_cut_csv, ',', ","},    {lines_cut_log, '=', "=:"},
               {lines_cut_words, ' ', " \t"}};

static const char SUMMARY_WORDS[] = " slope slopes rate rates order orders eoc fit fitted average"
                                    " avg mean expected theory theoretical predicted least"
                                    " regression sum ";

Status sheet_number(const Sheet *s, Index row, int column, double *value, Error *error) {
  const Table *t = &s->table;
  const char *text = t->cell[row][column];
  double point, comma;
  const bool as_point = cell_read(text, '.', &point), as_comma = cell_read(text, ',', &comma);
  *value = NAN;
  if (!as_point && !as_comma) {
    if (cell_is_gap(text))
      return NVFEM_OK;
    return BAD_INPUT("%s:%d: %.40s is '%.40s', not a number", t->name, t->line[row],
                     t->header[column], text);
  }
  if (as_point && as_comma && !s->decimal && strchr(text, ',') && point != comma)
    return BAD_INPUT("%s:%d: '%s' could be %g or %g; write it with no comma", t->name, t->line[row],
                     text, comma, point);
  *value = as_comma && (!as_point || s->decimal == ',') ? comma : point;
  return NVFEM_OK;
}

/* A cell such as 0,25 or 1.5e-3 can be read in one way only, and so tells how to read 1,089. */
static char decimal_mark(const Table *t) {
  bool point = false, comma = false;
  for (Index row = 0; row < t->rows; row++)
    for (int k = 0; k < t->columns; k++) {
      const char *cell = t->cell[row][k];
      const bool may_be_comma = strchr(cell, ',') || strchr(cell, '.') != strrchr(cell, '.');
      double value;
      if (may_be_comma ? comma && !strchr(cell, '.') : point) /* it can show nothing new */
        continue;
      const bool as_point = cell_read(cell, '.', &value), as_comma = cell_read(cell, ',', &value);
      point |= as_point && !as_comma;
      comma |= as_comma && !as_point;
    }
  if (point == comma)
    return 0;
  return point ? '.' : ',';
}

/* The number of cells, less the empty ones at the end. */
static int filled_count(const Line *line) {
  int count = line->count;
  while (count > 0 && !*line->cell[count - 1])
    count--;
  return count;
}

static bool repeats_header(const Lines *lines, const Header *header, const Line *line) {
  for (int k = MAX(header->first, 0); k <= header->last; k++) {
    const Line *original = &lines->item[k];
    bool same = filled_count(line) == filled_count(original);
    for (int i = 0; i < filled_count(line); i++)
      same = same && strcmp(line->cell[i], original->cell[i]) == 0;
    if (same)
      return true;
  }
  return false;
}

/* Whether a line with numbers is a remark and no row: a closing slope or total, or in aligned text
 * a sentence. `model` is the first row. */
static bool is_remark(const Line *line, const Line *model) {
  int first = 0;
  while (!*line->cell[first])
    first++;
  const char *start = line->cell[first];
  if (cell_is_number(start) || cell_is_gap(start))
    return false;
  if (heading_equal(start, "total") && strcmp(start, model->cell[0]) != 0)
    return true;
  const bool under_number = first < model->count && cell_is_number(model->cell[first]);
  if (under_number && heading_has_word(line->place ? line->text : start, SUMMARY_WORDS))
    return true;
  return line->place && !line_is_data(line) && line->count != model->count;
}

static Status refuse_fault(const char *name, const Line *line, Error *error) {
  if (line->fault == TOO_WIDE)
    return BAD_INPUT("%s:%d: more than the limit of %d columns", name, line->number, MAX_COLUMNS);
  if (line->fault == OPEN_QUOTE)
    return BAD_INPUT("%s:%d: a quote is not closed", name, line->number);
  return NVFEM_OK;
}

static Status note_skipped(Pool *pool, Sheet *sheet, const Line *line, Error *error) {
  TRY(GROW(pool, sheet->skipped_line, sheet->skipped));
  sheet->skipped_line[sheet->skipped++] = line->number;
  return NVFEM_OK;
}

/* Picks the rows out of the lines below the header, and notes the block that each is in. */
static Status pick_rows(const Lines *lines, const Header *header, Lines *rows, Sheet *sheet,
                        Error *error) {
  const int start = header->first >= 0 ? header->first : header->data;
  Block block = {.title = start > 0 ? lines->item[start - 1].text : ""};
  const Line *end = lines->item + lines->count;
  for (const Line *line = lines->item + MAX(start, header->last + 1); line < end; line++) {
    if (repeats_header(lines, header, line))
      continue;
    if (line->comment) {
      block.title = line->text;
      continue;
    }
    TRY(refuse_fault(lines->name, line, error));
    const bool has_numbers = line_count_numbers(line, 1) > 0;
    if (rows->count > 0 && line + 1 < end && line_is_header(line) && line_is_data(line + 1))
      return BAD_INPUT("%s:%d: a second table starts here, with other columns than the first; put "
                       "each in a file of its own",
                       lines->name, line->number);
    if (!has_numbers && rows->count == 0 && filled_count(line) > 1)
      continue; /* the units */
    if (!has_numbers || is_remark(line, &lines->item[header->data])) {
      block.title = line->text;
      if (has_numbers || (!line->place && filled_count(line) > 1))
        TRY(note_skipped(rows->pool, sheet, line, error));
      continue;
    }
    if (rows->count == 0 || line->number > rows->item[rows->count - 1].number + 1)
      block.line = line->number;
    TRY(GROW(rows->pool, sheet->block, rows->count));
    sheet->block[rows->count] = block;
    TRY(lines_add(rows, *line, error));
  }
  return NVFEM_OK;
}

/* Only in CSV may a row leave out its last cells. Between bars or ampersands, a row of another
 * length than the header means that a heading has been cut in two. */
static Status fill_table(const Line *header, const Lines *rows, bool ragged, Table *t,
                         Error *error) {
  int widest = 0;
  t->header = header->cell;
  t->columns = header->count;
  t->rows = rows->count;
  TRY(NEW(t->pool, t->cell, t->rows));
  TRY(NEW(t->pool, t->line, t->rows));
  for (Index i = 0; i < t->rows; i++) {
    const Line *row = &rows->item[i];
    if (filled_count(row) > t->columns)
      return BAD_INPUT("%s:%d: %d cells, but the header has %d", t->name, row->number,
                       filled_count(row), t->columns);
    widest = MAX(widest, row->count);
    t->line[i] = row->number;
    TRY(NEW(t->pool, t->cell[i], t->columns));
    for (int k = 0; k < t->columns; k++)
      t->cell[i][k] = k < row->count ? row->cell[k] : "";
  }
  if (!ragged && widest < filled_count(header))
    return BAD_INPUT("%s:%d: the header has %d cells, but the rows have %d. Name each column with "
                     "--columns, as in --columns h,l2_error,-,h1_error",
                     t->name, header->number, filled_count(header), widest);
  return NVFEM_OK;
}

static Status read_table(const Lines *lines, const Header *header, const char *names, bool ragged,
                         Sheet *sheet, Error *error) {
  Lines rows = {.pool = lines->pool, .name = lines->name};
  Line headings = header->line;
  TRY(refuse_fault(lines->name, &headings, error));
  TRY(pick_rows(lines, header, &rows, sheet, error));
  if (rows.count == 0)
    return BAD_INPUT("%s: there are no rows of numbers", lines->name);
  if (names) {
    Table named;
    if (table_create(lines->pool, names, &named, error))
      return BAD_INPUT("%s: --columns takes names with commas between them", lines->name);
    headings = (Line){.count = named.columns, .cell = named.header};
  }
  if (rows.item->place)
    TRY(aligned_arrange(&headings, names != NULL, &rows, error));
  TRY(fill_table(&headings, &rows, ragged || names, &sheet->table, error));
  sheet->decimal = decimal_mark(&sheet->table);
  return NVFEM_OK;
}

/* Tabs may also line a table up, with as many between two cells as that takes. */
static bool is_lined_up_by_tabs(const Lines *lines, const Header *header) {
  if (header->first < 0)
    return false;
  const Line *top = &header->line;
  for (int k = header->data; k < lines->count; k++)
    if (line_is_data(&lines->item[k]) && filled_count(&lines->item[k]) > top->count)
      return true;
  for (int k = 1; k < filled_count(top); k++)
    if (!*top->cell[k])
      return true;
  return false;
}

static void release_pool(void *pool) {
  pool_free(pool);
}

Status sheet_parse(Pool *pool, Bytes bytes, const char *names, Sheet *sheet, Error *error) {
  char *text;
  Pool *trial; /* holds the lines of the layout that is being tried */
  bool has_header = false;
  TRY(text_decode(pool, bytes, &text, error));
  if (!*text)
    return BAD_INPUT("%s: the file is empty", bytes.name);
  TRY(NEW(pool, trial, 1));
  TRY(pool_defer(pool, release_pool, trial, error));
  *sheet = (Sheet){.table = {.pool = pool, .name = bytes.name}};
  for (int k = 0; k < COUNT(LAYOUTS); k++) {
    Lines lines = {.pool = trial, .name = bytes.name};
    Header header;
    if (!strpbrk(text, LAYOUTS[k].signs))
      continue;
    pool_free(trial);
    TRY(LAYOUTS[k].cut(text, LAYOUTS[k].separator, &lines, error));
    TRY(header_find(&lines, names != NULL, MAX_TITLE_LINES, &header, error));
    has_header |= header.first >= 0;
    if (header.data < 0 || (LAYOUTS[k].separator == '\t' && is_lined_up_by_tabs(&lines, &header)))
      continue;
    const bool ragged = LAYOUTS[k].cut != lines_cut_latex && LAYOUTS[k].cut != lines_cut_bars;
    return read_table(&lines, &header, names, ragged, sheet, error);
  }
  if (has_header || names)
    return BAD_INPUT("%s: there are no rows of numbers", bytes.name);
  return BAD_INPUT("%s: no header names both a size (h, dofs, cells or N) and an error (error, "
                   "l2_error, ...). --columns names them, as in --columns h,l2_error",
                   bytes.name);
}
