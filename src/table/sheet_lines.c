#include "table/sheet_lines.h"

#include "base/text.h"
#include "table/csv.h"
#include <string.h>

enum { TAB_STOP = 8, MAX_LINES_IN_CELL = 20 };

bool places_overlap(Place a, Place b) {
  return a.start < b.end && b.start < a.end;
}

bool line_is_padded(const Line *line) {
  for (int k = 1; k < line->count; k++)
    if (line->place[k].start > line->place[k - 1].end + 1)
      return true;
  return false;
}

Status lines_add(Lines *lines, Line line, Error *error) {
  const char **cell;
  if (lines->count > MAX_SHEET_ROWS)
    return BAD_INPUT("%s:%d: more than the limit of %d rows", lines->name, line.number,
                     MAX_SHEET_ROWS);
  TRY(NEW(lines->pool, cell, line.count + 1));
  for (int k = 0; k < line.count; k++)
    cell[k] = line.cell[k];
  line.cell = cell;
  TRY(GROW(lines->pool, lines->item, lines->count));
  lines->item[lines->count++] = line;
  return NVFEM_OK;
}

/* Unicode's box-drawing characters take three bytes, and these are the first two. */
static bool is_box_drawing(const char *at) {
  return at[0] == '\xe2' && (at[1] == '\x94' || at[1] == '\x95') && at[2];
}

/* Makes each upright line of a box a bar, and the rest of the box spaces. */
static void simplify_box(char *text) {
  static const char *const UPRIGHT[] = {"\u2502", "\u2503", "\u2506", "\u2551"};
  char *out = text;
  while (*text) {
    if (!is_box_drawing(text)) {
      *out++ = *text++;
      continue;
    }
    char plain = ' ';
    for (int k = 0; k < COUNT(UPRIGHT); k++)
      if (strncmp(text, UPRIGHT[k], 3) == 0)
        plain = '|';
    *out++ = plain;
    text += 3;
  }
  *out = '\0';
}

/* Whether the line is empty, a rule, or the fence of a block of code. */
static bool is_blank(const char *text) {
  return text[strspn(text, " \t\f-=_+:|*~#%,;\"")] == '\0' || strncmp(text, "```", 3) == 0;
}

/* Cuts `text`, which it may change, into the cells of `line`. */
typedef Status LineCutter(Lines *lines, Line line, char *text, char separator, Error *error);

static Status cut_csv(Lines *lines, Line line, char *text, char separator, Error *error) {
  CsvReader reader = {.name = lines->name, .at = text, .separator = separator};
  CsvRow row;
  Error ignored;
  if (csv_cut(&reader, &row, &ignored)) {
    line.fault = row.count == MAX_COLUMNS ? TOO_WIDE : OPEN_QUOTE;
    row.count = 0;
  }
  line.count = row.count;
  line.cell = row.cell;
  return lines_add(lines, line, error);
}

/* The bar that ends the cell at `at`, or the end of the text. The bars of a norm do not count:
 * those after a backslash or between dollars, and pairs in a table that has spaces by its bars. */
static char *end_of_cell(char *at, bool spaced) {
  while (*at) {
    char *dollar = *at == '$' ? strchr(at + 1, '$') : NULL;
    const bool pair = at[0] == '|' && at[1] == '|';
    if (dollar)
      at = dollar + 1;
    else if ((at[0] == '\\' && at[1]) || (pair && spaced && (at[-1] != ' ' || at[2] != ' ')))
      at += 2;
    else if (*at == '|')
      break;
    else
      at++;
  }
  return at;
}

static const char *unquoted(char *cell) {
  const size_t length = strlen(cell);
  if (length < 2 || cell[0] != '"' || cell[length - 1] != '"')
    return cell;
  cell[length - 1] = '\0';
  return cell + 1;
}

static Status cut_bars(Lines *lines, Line line, char *text, char separator, Error *error) {
  const char *cell[MAX_COLUMNS];
  const bool spaced = strstr(text, " | ") != NULL;
  char *at = text_trim(text);
  if (*at == separator)
    at++;
  else if (!*end_of_cell(at, spaced))
    line.comment = true; /* prose round the table */
  while (*at && line.count < MAX_COLUMNS) {
    char *end = end_of_cell(at, spaced), *next = *end ? end + 1 : end;
    *end = '\0';
    cell[line.count++] = unquoted(text_trim(at));
    at = next;
  }
  line.fault = *at ? TOO_WIDE : NO_FAULT;
  line.cell = cell;
  return lines_add(lines, line, error);
}

/* The place in the line after `length` bytes of UTF-8 that start at the place `column`. */
static int advance(int column, const char *text, size_t length) {
  for (size_t k = 0; k < length; k++)
    if (text[k] == '\t')
      column += TAB_STOP - column % TAB_STOP;
    else if ((text[k] & 0xc0) != 0x80)
      column++;
  return column;
}

static Status cut_words(Lines *lines, Line line, char *text, char separator, Error *error) {
  const char *cell[MAX_COLUMNS];
  Place place[MAX_COLUMNS], *kept;
  const char blanks[] = {separator, '\t', '\0'};
  int column = 0;
  bool apart = true;
  while (text[strspn(text, blanks)] && line.count < MAX_COLUMNS) {
    const size_t gap = strspn(text, blanks);
    char *word = text + gap;
    const char *quote = *word == '"' ? strchr(word + 1, '"') : NULL;
    const size_t quoted = quote ? (size_t)(quote - word) : 0;
    const size_t length = quoted + strcspn(word + quoted, blanks);
    const int start = advance(column, text, gap);
    apart = apart || gap > 1 || *text == '\t' || quote;
    column = advance(start, word, length);
    text = word + length;
    if (length == 1 && *word == '|') {
      apart = true;
      continue;
    }
    const bool comma = length > 1 && strchr(",;", word[length - 1]);
    char *copy;
    TRY(pool_print(lines->pool, &copy, error, "%.*s", (int)(comma ? length - 1 : length), word));
    place[line.count] = (Place){.start = start, .end = column, .apart = apart};
    cell[line.count++] = unquoted(copy);
    apart = comma || quote;
  }
  TRY(NEW(lines->pool, kept, line.count + 1));
  memcpy(kept, place, (size_t)line.count * sizeof *place);
  line.fault = text[strspn(text, blanks)] ? TOO_WIDE : NO_FAULT;
  line.cell = cell;
  line.place = kept;
  return lines_add(lines, line, error);
}

/* The length of the row of CSV at `text`. A cell in quotes may go on over a few lines. */
static size_t csv_row_length(const char *text, char separator) {
  bool quoted = false;
  int breaks = 0;
  for (size_t k = 0; breaks < MAX_LINES_IN_CELL; k++) {
    if (!quoted && (text[k] == '\n' || !text[k]))
      return k;
    if (!text[k])
      break;
    if (text[k] == '"' && (quoted || k == 0 || text[k - 1] == separator || text[k - 1] == '"'))
      quoted = !quoted;
    if (text[k] == '\n')
      breaks++;
  }
  return strcspn(text, "\n");
}

/* A row whose first cell is a spreadsheet's error, such as #DIV/0! or #N/A, is no comment. */
static bool is_comment(const char *line) {
  line += strspn(line, " ");
  if (*line != '#')
    return *line == '%';
  const size_t word = strspn(line + 1, "ABCDEFGHIJKLMNOPQRSTUVWXYZ/0");
  return !text_starts_with(line, "#N/A") &&
         (word < 3 || (line[1 + word] != '!' && line[1 + word] != '?'));
}

static Status cut_each(const char *text, char separator, LineCutter *cut, Lines *lines,
                       Error *error) {
  int number = 1;
  while (*text) {
    const bool comment = is_comment(text);
    const size_t length =
        cut == cut_csv && !comment ? csv_row_length(text, separator) : strcspn(text, "\n");
    char *whole, *copy;
    TRY(NEW(lines->pool, whole, length + 1));
    memcpy(whole, text, length);
    simplify_box(whole);
    if (!is_blank(whole)) {
      TRY(pool_print(lines->pool, &copy, error, "%s", whole));
      if (comment) /* NumPy writes its header as a comment. */
        memset(copy, ' ', strspn(copy, " #%"));
      const Line line = {.number = number, .text = whole, .comment = comment};
      TRY(cut(lines, line, copy, separator, error));
    }
    for (size_t k = 0; k <= length; k++)
      if (text[k] == '\n')
        number++;
    text += text[length] ? length + 1 : length;
  }
  return NVFEM_OK;
}

Status lines_cut_csv(const char *text, char separator, Lines *lines, Error *error) {
  return cut_each(text, separator, cut_csv, lines, error);
}

Status lines_cut_bars(const char *text, char separator, Lines *lines, Error *error) {
  return cut_each(text, separator, cut_bars, lines, error);
}

Status lines_cut_words(const char *text, char separator, Lines *lines, Error *error) {
  return cut_each(text, separator, cut_words, lines, error);
}
