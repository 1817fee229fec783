/* Groups the words of a header in aligned text into one heading for each column. */
#pragma once

#include "table/sheet_lines.h"

typedef struct {
  int count;
  bool aligned;             /* the columns do not overlap */
  Place place[MAX_COLUMNS]; /* from the first to the last character of any cell */
  bool orders[MAX_COLUMNS]; /* whether the column looks like orders of convergence */
  bool numbered;            /* the first column numbers the rows, as pandas and R do */
} AlignedColumns;

/* Replaces the words of `header` by headings; a column that has none gets "". The places of the
 * words decide if the header is padded, or if their meanings leave a choice. */
Status phrases_find(Line *header, const Lines *rows, const AlignedColumns *columns, Error *error);
