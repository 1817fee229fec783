/* Rows of result and reference tables, picked by short queries such as
 *
 *   test1 degree=2 n=128          those rows of DIRECTORY/test1.csv
 *   reference/errors problem n    the rows of reference/errors.csv that match another row in these
 *
 * A term is `column=text`, `column` (as in the other row) or `column=@name` (as its column `name`).
 */
#pragma once

#include "table/table.h"

typedef struct {
  const Table *table;
  Index row;
} Row;

/* `other` may be NULL. The rows and their table live in `pool`. */
Status query_rows(Pool *pool, const char *directory, const char *query, const Row *other,
                  Row **rows, Index *count, Error *error);
