#include "common/query.h"

#include <string.h>

static Status keep_matching(char *term, const Row *other, Row *rows, Index *count, Error *error) {
  char *equals = strchr(term, '=');
  const char *wanted = equals ? equals + 1 : "@", *cell;
  if (equals)
    *equals = '\0';
  if (*wanted == '@' && !other)
    return BAD_INPUT("the term '%s' has no row to match", term);
  if (*wanted == '@')
    TRY(table_text(other->table, other->row, equals ? wanted + 1 : term, &wanted, error));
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
  TRY(pool_print(pool, &path, error, "%s/%s.csv", strchr(name, '/') ? "." : directory, name));
  TRY(NEW(pool, table, 1));
  TRY(table_read(pool, path, table, error));
  TRY(NEW(pool, *rows, table->rows));
  for (*count = 0; *count < table->rows; ++*count)
    (*rows)[*count] = (Row){table, *count};
  for (char *term; (term = strtok_r(NULL, " ", &rest));)
    TRY(keep_matching(term, other, *rows, count, error));
  return NVFEM_OK;
}
