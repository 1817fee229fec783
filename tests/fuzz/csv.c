/* Reads a table, and tries each cell as a number. */
#include "fuzz.h"

#include "table/table.h"
#include <math.h>

static Status exercise(Pool *pool, Bytes bytes, Error *error) {
  Table table;
  TRY(table_parse(pool, bytes, &table, error));
  for (Index row = 0; row < table.rows; row++)
    for (int column = 0; column < table.columns; column++) {
      double value;
      require(table_number(&table, row, table.header[column], &value, error) || isfinite(value));
    }
  return NVFEM_OK;
}
