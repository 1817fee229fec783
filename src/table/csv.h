/* The rows of CSV text, for the strict reader of table.h and the lenient one of sheet.h. */
#pragma once

#include "table/table.h"

typedef struct {
  const char *name; /* for messages */
  char *at;         /* the rest of the text, which reading cuts up */
  char separator;
  int line;
} CsvReader;

typedef struct {
  int count, line;
  const char *cell[MAX_COLUMNS]; /* with no quotes or white space round them */
} CsvRow;

/* Cuts the next row out of the text, and moves the reader past it. */
Status csv_cut(CsvReader *reader, CsvRow *row, Error *error);
