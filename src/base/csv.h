/* The rows of CSV text, for the strict reader of table.h and the lenient one of sheet.h. */
#pragma once

#include "base/table.h"

typedef struct {
  const char *name; /* for messages */
  char *at;         /* the rest of the text, which reading cuts up */
  char separator;   /* a run of spaces counts as one space */
  int line;
} CsvReader;

typedef struct {
  int count, line;
  const char *cell[MAX_COLUMNS]; /* with no quotes or white space round them */
} CsvRow;

Status csv_cut(CsvReader *reader, CsvRow *row, Error *error);

/* The first row that a table keeps is its header. */
Status csv_keep(Table *table, const CsvRow *row, Error *error);
