#include "compare/reference.h"

#include "base/text.h"
#include "compare/query.h"
#include <math.h>
#include <string.h>

typedef struct {
  const char *rows, *column, *measure, *against;
  double count, low, high;
} Check;

static Status read_check(const Table *t, Index row, Check *c, Error *error) {
  TRY(table_text(t, row, "rows", &c->rows, error));
  TRY(table_text(t, row, "column", &c->column, error));
  TRY(table_text(t, row, "measure", &c->measure, error));
  TRY(table_text(t, row, "against", &c->against, error));
  TRY(table_number(t, row, "count", &c->count, error));
  TRY(table_number(t, row, "low", &c->low, error));
  return table_number(t, row, "high", &c->high, error);
}

/* A NaN or an infinity spoils a row in any column. */
static Status all_finite(Row row, Error *error) {
  const Table *t = row.table;
  for (int k = 0; k < t->columns; k++) {
    const char *end, *cell = t->cell[row.row][k];
    if (!isfinite(text_strtod(cell, &end)) && *end == '\0')
      return FAILED("%s:%d: %s is '%s', not a finite number", t->name, t->line[row.row],
                    t->header[k], cell);
  }
  return NVFEM_OK;
}

static Status measure(const Check *c, const char *directory, Row row, double *value, Error *error) {
  SCOPED Pool work = {0};
  TRY(table_number(row.table, row.row, c->column, value, error));
  if (strcmp(c->measure, "value") == 0)
    return NVFEM_OK;
  Row *other;
  Index count;
  double base;
  TRY(query_rows(&work, directory, c->against, &row, &other, &count, error));
  if (count != 1)
    return FAILED("%s:%d: %d rows match '%s'", row.table->name, row.table->line[row.row], count,
                  c->against);
  TRY(table_number(other->table, other->row, c->column, &base, error));
  if (strcmp(c->measure, "ratio") == 0)
    *value /= base;
  else if (strcmp(c->measure, "difference") == 0)
    *value -= base;
  else
    return BAD_INPUT("unknown measure '%s'", c->measure);
  return NVFEM_OK;
}

static Status run(const Table *checks, Index row, const char *directory, Outcome *o, Error *error) {
  SCOPED Pool work = {0};
  Check c;
  Row *rows;
  Index count;
  TRY(read_check(checks, row, &c, error));
  TRY(query_rows(&work, directory, c.rows, NULL, &rows, &count, error));
  if (count == 0 || count != c.count)
    return FAILED("'%s' has %d rows, not %g", c.rows, count, c.count);
  for (Index k = 0; k < count; k++) {
    double value;
    TRY(all_finite(rows[k], error));
    TRY(measure(&c, directory, rows[k], &value, error));
    o->least = fmin(o->least, value);
    o->most = fmax(o->most, value);
    if (!(value >= c.low && value <= c.high))
      return FAILED("%s:%d: the %s of %s is %.6g, outside [%g, %g]", rows[k].table->name,
                    rows[k].table->line[rows[k].row], c.measure, c.column, value, c.low, c.high);
  }
  return NVFEM_OK;
}

Outcome check_run(const Table *checks, Index row, const char *directory) {
  Outcome outcome = {.least = NAN, .most = NAN};
  outcome.passed = run(checks, row, directory, &outcome, &outcome.why) == NVFEM_OK;
  return outcome;
}
