/* Tables in aligned text. Only spaces separate their cells, so a heading may have several words,
 * a column may have no heading, and a row may leave a cell out. */
#pragma once

#include "table/sheet_lines.h"

/* Gives each of `rows` one cell for each column, and makes `header` one heading for each column.
 * Refuses a header that fits the columns in no way, or equally well in two. If `named`, the header
 * has its headings already. */
Status aligned_arrange(Line *header, bool named, Lines *rows, Error *error);
