#include "common/query.h"

#include <string.h>

/* Cuts a term down to the name of its column, in place, and finds the text that it asks for. */
static Status read_term(char *term, const Row *other, const char **wanted, Error *error) {
  char *equals = strchr(term, '=');
  const char *other_column = term;
  if (equals) {
    *equals = '\0';
    if (equals[1] != '@') {
      *wanted = equals + 1;
      return NVFEM_OK;
    }
    other_column = equals + 2;
  }
  if (!other)
    return BAD_INPUT("the term '%s' has no row to match", term);
  return table_text(other->table, other->row, other_column, wanted, error);
}

/* Drops the rows that do not match the term. */
static Status keep_matching(char *term, const Row *other, Row *rows, Index *count, Error *error) {
  const char *wanted, *cell;
  TRY(read_term(term, other, &wanted, error));
  Index kept = 0;
  for (Index k = 0; k < *count; k++) {
    TRY(table_text(rows[k].table, rows[k].row, term, &cell, error));
    if (strcmp(cell, wanted) == 0)
      rows[kept++] = rows[k];
  }
  *count = kept;
  return NVFEM_OK;
}

Status query_rows(Pool *pool, const char *directory, const char *query, const Row *other,
                  Row **rows, Index *count, Error *error) {
  char *words, *rest, *path;
  Table *table;
  TRY(pool_print(pool, &words, error, "%s", query));
  const char *name = strtok_r(words, " ", &rest);
  if (!name)
    return BAD_INPUT("an empty query");
  const char *folder = strchr(name, '/') ? "." : directory;
  TRY(pool_print(pool, &path, error, "%s/%s.csv", folder, name));
  TRY(NEW(pool, table, 1));
  TRY(table_read(pool, path, table, error));
  TRY(NEW(pool, *rows, table->rows));
  *count = table->rows;
  for (Index row = 0; row < table->rows; row++)
    (*rows)[row] = (Row){.table = table, .row = row};
  for (char *term = strtok_r(NULL, " ", &rest); term; term = strtok_r(NULL, " ", &rest))
    TRY(keep_matching(term, other, *rows, count, error));
  return NVFEM_OK;
}
