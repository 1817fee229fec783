/* Logs with a line for each mesh, such as "h=0.125 E=3.2e-2" or "N: 8, L2 error: 3.2e-2". */
#include "table/sheet_lines.h"

#include "base/text.h"
#include "table/sheet_heading.h"
#include "table/sheet_number.h"
#include <string.h>

typedef struct {
  int count;
  const char *name[MAX_COLUMNS], *value[MAX_COLUMNS];
} Pairs;

/* Cuts `text` into names and their values. Words whose value is no number are passed over. */
static Status find_pairs(Pool *pool, const char *text, char separator, Pairs *pairs, Error *error) {
  const char marks[] = {separator, ':', '\0'};
  pairs->count = 0;
  while (strpbrk(text, marks) && pairs->count < MAX_COLUMNS) {
    const char *mark = strpbrk(text, marks), *start = mark + 1 + strspn(mark + 1, " \t");
    size_t length = strcspn(start, " \t;|");
    while (length > 0 && strchr(",:", start[length - 1]))
      length--;
    length = MIN(length, strcspn(start, ",")); /* A log has decimal points. */
    char *name, *value;
    text += strspn(text, " \t,;|");
    TRY(pool_print(pool, &name, error, "%.*s", (int)(mark - text), text));
    TRY(pool_print(pool, &value, error, "%.*s", (int)length, start));
    if (cell_is_number(value) || cell_is_gap(value)) {
      pairs->name[pairs->count] = text_trim(name);
      pairs->value[pairs->count++] = value;
      text = start + length + strspn(start + length, ":");
    } else {
      text = strpbrk(value, marks) ? start : start + length;
    }
  }
  return NVFEM_OK;
}

/* Puts each value under its name in `header`, which gains the names that it lacks. */
static void arrange(const Pairs *pairs, Line *header, const char **cell) {
  for (int column = 0; column < MAX_COLUMNS; column++)
    cell[column] = "";
  for (int k = 0; k < pairs->count; k++) {
    int column = 0;
    while (column < header->count &&
           (*cell[column] || strcmp(header->cell[column], pairs->name[k]) != 0))
      column++;
    if (column == MAX_COLUMNS) {
      header->fault = TOO_WIDE;
      return;
    }
    header->cell[column] = pairs->name[k];
    header->count = MAX(header->count, column + 1);
    cell[column] = pairs->value[k];
  }
}

/* Whether the line is about a mesh: it starts with the name that the first such line does. */
static bool is_row(const Pairs *pairs, const Line *header) {
  if (headings_are_header(pairs->name, pairs->count))
    return true;
  return header->count > 0 && pairs->count > 0 && strcmp(pairs->name[0], header->cell[0]) == 0 &&
         (int)heading_read(pairs->name[0]).kind < SIZE_KINDS;
}

Status lines_cut_log(const char *text, char separator, Lines *lines, Error *error) {
  Lines all = {.pool = lines->pool, .name = lines->name};
  Line header = {.text = ""};
  int header_index = 0, rows = 0;
  TRY(NEW(lines->pool, header.cell, MAX_COLUMNS));
  TRY(lines_cut_words(text, ' ', &all, error));
  for (int k = 0; k < all.count; k++) {
    const char *cell[MAX_COLUMNS];
    Line line = {.number = all.item[k].number, .text = all.item[k].text, .cell = cell};
    Pairs pairs;
    TRY(find_pairs(lines->pool, line.text, separator, &pairs, error));
    line.comment = all.item[k].comment || !is_row(&pairs, &header);
    if (!line.comment) {
      if (rows++ == 0) {
        header_index = lines->count;
        header.number = line.number;
        TRY(lines_add(lines, header, error));
      }
      arrange(&pairs, &header, cell);
      line.count = header.count;
    }
    TRY(lines_add(lines, line, error));
  }
  if (rows < 2) /* One such line is more likely the title of a table. */
    lines->count = 0;
  else
    lines->item[header_index] = header;
  return NVFEM_OK;
}
