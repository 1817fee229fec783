/* The lines of a file, cut into cells by each of the layouts that a table may have. */
#pragma once

#include "table/table.h"

enum { MAX_SHEET_ROWS = 100000 };

/* Where a word stands in its line, in characters, from `start` up to but not including `end`. */
typedef struct {
  int start, end;
  bool apart; /* quotes, a comma or a wide gap set it apart from the word before */
} Place;

/* Why a line could not be cut. That matters only if it turns out to be part of the table. */
typedef enum { NO_FAULT, TOO_WIDE, OPEN_QUOTE } LineFault;

typedef struct {
  int number;       /* in the file */
  const char *text; /* the whole line */
  bool comment;     /* it starts with # or %, which is not part of the first cell */
  LineFault fault;
  int count;
  const char **cell;  /* count */
  const Place *place; /* count, in aligned text; else NULL */
} Line;

/* Empty lines and rules are left out. */
typedef struct {
  Pool *pool;
  const char *name; /* of the file, for messages */
  int count;
  Line *item; /* count */
} Lines;

/* Each of these appends the lines of `text`, in which `separator` stands between cells or, in a
 * log, between a name and its value. */
typedef Status Cutter(const char *text, char separator, Lines *lines, Error *error);
Cutter lines_cut_csv;   /* cells between separators, which may be in quotes */
Cutter lines_cut_bars;  /* Markdown, Org and tables in boxes */
Cutter lines_cut_words; /* aligned text: each word is a cell */
Cutter lines_cut_latex; /* the rows of a tabular; \multicolumn is followed by empty cells */
Cutter lines_cut_log;   /* lines such as "h=0.1 E=2.5e-3", after a header made of their names */

/* Appends `line`, with a copy of its array of cells. */
Status lines_add(Lines *lines, Line line, Error *error);

/* Whether two words, on different lines, stand at least in part above one another. */
bool places_overlap(Place a, Place b);

/* Whether a line has been padded with spaces, and so is meant to be in line with the others. */
bool line_is_padded(const Line *line);
