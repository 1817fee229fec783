/* The rows of LaTeX's tabular, which end at \\ and not at the end of a line. */
#include "table/sheet_lines.h"

#include "base/text.h"
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

/* Commands that lay a table out, with how many of their arguments in braces hold no cell's text. */
static const struct {
  const char *name;
  int arguments;
} LAYOUT_COMMANDS[] = {{"hline", 0},       {"toprule", 0},      {"midrule", 0},
                       {"bottomrule", 0},  {"addlinespace", 0}, {"cline", 1},
                       {"cmidrule", 1},    {"hhline", 1},       {"noalign", 1},
                       {"rule", 2},        {"rowcolor", 1},     {"cellcolor", 1},
                       {"phantom", 1},     {"multirow", 2},     {"multicolumn", 2},
                       {"raggedright", 0}, {"endhead", 0},      {"endfirsthead", 0}};

/* The text after the command `name` if `at` starts with it, else NULL. */
static const char *after_command(const char *at, const char *name) {
  const size_t length = strlen(name);
  if (*at != '\\' || strncmp(at + 1, name, length) != 0 || isalpha((unsigned char)at[1 + length]))
    return NULL;
  return at + 1 + length;
}

/* The text after the group that `at` opens. A group that is not closed ends with its line. */
static const char *after_group(const char *at, char open, char close) {
  int depth = 0;
  const char *end = at + strcspn(at, "\n");
  for (; at < end; at++) {
    if (*at == open)
      depth++;
    if (*at == close)
      depth--;
    if (depth == 0)
      return at + 1;
  }
  return at;
}

/* The text after `count` arguments, and after any options in brackets that go with them. */
static const char *after_arguments(const char *at, int count) {
  while (*at == '[' || (count > 0 && *at && strchr("({*", *at))) {
    if (*at == '{' || *at == '*')
      count--;
    if (*at == '[')
      at = after_group(at, '[', ']');
    else if (*at == '(')
      at = after_group(at, '(', ')');
    else if (*at == '{')
      at = after_group(at, '{', '}');
    else
      at++;
  }
  return at;
}

/* The text after the end of a row if `at` is at one, else NULL. \begin and \end count as such. */
static const char *after_row_end(const char *at, bool by_lines) {
  if (at[0] == '\\' && at[1] == '\\')
    return after_arguments(at + 2, 0);
  if (after_command(at, "begin"))
    return after_arguments(after_command(at, "begin"), 3);
  if (after_command(at, "end"))
    return after_arguments(after_command(at, "end"), 1);
  if (by_lines && *at == '\n')
    return at + 1;
  return after_command(at, "tabularnewline");
}

/* The text after a comment or a layout command at `at`, or `at` itself if there is none. */
static const char *after_layout(const char *at) {
  if (*at == '%')
    return at + strcspn(at, "\n");
  for (int k = 0; k < COUNT(LAYOUT_COMMANDS); k++) {
    const char *rest = after_command(at, LAYOUT_COMMANDS[k].name);
    if (rest)
      return after_arguments(rest, LAYOUT_COMMANDS[k].arguments);
  }
  return at;
}

/* Appends a row from which the layout has been taken. One with a single cell is a title. */
static Status add_row(Lines *lines, const char *row, char separator, int number, Error *error) {
  const char *cell[MAX_COLUMNS];
  const char separators[] = {separator, '\0'};
  char *whole, *rest;
  TRY(pool_print(lines->pool, &whole, error, "%s", row));
  TRY(pool_print(lines->pool, &rest, error, "%s", row));
  Line line = {.number = number, .text = whole, .comment = !strchr(row, separator), .cell = cell};
  while (rest && line.count < MAX_COLUMNS)
    cell[line.count++] = text_trim(strsep(&rest, separators));
  line.fault = rest ? TOO_WIDE : NO_FAULT;
  if (strstr(row, "\\caption")) /* It may belong to the table before or to the one after. */
    line.text = "";
  return lines_add(lines, line, error);
}

typedef struct {
  char *text; /* room for the whole file, and for the cells that \multicolumn covers */
  size_t length;
  int number;  /* of the line on which its text starts, or 0 before that */
  int covered; /* the empty cells that are to follow this one */
} Row;

static void end_cell(Row *row, char separator) {
  memset(row->text + row->length, separator, (size_t)row->covered);
  row->length += (size_t)row->covered;
  row->covered = 0;
}

Status lines_cut_latex(const char *text, char separator, Lines *lines, Error *error) {
  const bool by_lines = !strstr(text, "\\\\") && !strstr(text, "\\tabularnewline");
  int number = 1, spanned = 0;
  Row row = {0};
  TRY(NEW(lines->pool, row.text, strlen(text) + MAX_COLUMNS + 1));
  while (*text) {
    const char *next = after_row_end(text, by_lines), *span = after_command(text, "multicolumn");
    const bool ended = next != NULL;
    if (span && *span == '{') {
      const long width = strtol(span + 1, NULL, 10);
      row.covered = width > 1 && width <= MAX_COLUMNS - spanned ? (int)width - 1 : 0;
      spanned += row.covered;
    }
    if (!next)
      next = after_layout(text);
    if (next == text) {
      const bool escaped = text[0] == '\\' && text[1] == '%';
      next = escaped ? text + 2 : text + 1;
      if (*text == separator)
        end_cell(&row, separator);
      if (!row.number && !isspace((unsigned char)*text))
        row.number = number;
      row.text[row.length++] = (char)(*text == '\n' ? ' ' : next[-1]);
    }
    if (*text == '\n')
      number++;
    text = next;
    if (ended || !*text) {
      end_cell(&row, separator);
      row.text[row.length] = '\0';
      if (row.number)
        TRY(add_row(lines, row.text, separator, row.number, error));
      row = (Row){.text = row.text};
      spanned = 0;
    }
  }
  return NVFEM_OK;
}
