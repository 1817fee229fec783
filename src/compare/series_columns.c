#include "compare/series_columns.h"

#include "table/sheet_markup.h"
#include "table/sheet_number.h"
#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

int degree_in_title(const char *title) {
  static const char *const PREFIXES[] = {"P",       "Q",         "P_",       "Q_",      "P^",
                                         "Q^",      "CG",        "DG",       "degree ", "Degree ",
                                         "degree=", "degree = ", "degree: ", "p=",      "p = "};
  const PlainText plain = markup_strip(title);
  long found = 0;
  for (const char *at = plain.text; *at; at++) {
    if (at > plain.text && isalnum((unsigned char)at[-1]))
      continue;
    for (int k = 0; k < COUNT(PREFIXES); k++) {
      const size_t length = strlen(PREFIXES[k]);
      if (*at != *PREFIXES[k] || strncmp(at, PREFIXES[k], length) != 0 ||
          !isdigit((unsigned char)at[length]))
        continue;
      char *end;
      const long degree = strtol(at + length, &end, 10);
      const bool fraction = end[0] == '.' && isdigit((unsigned char)end[1]);
      if (fraction || isalpha((unsigned char)*end) || degree > MAX_RATED_DEGREE)
        continue;
      if (found && found != degree)
        return 0;
      found = degree;
    }
  }
  return (int)found;
}

int degree_in_heading(const char *heading) {
  PlainText plain = markup_strip(heading);
  char *open = strchr(plain.text, '|');
  if (open)
    memset(open, ' ', (size_t)(strrchr(open, '|') - open));
  return degree_in_title(plain.text);
}

static bool has_numbers(const Table *t, int column) {
  for (Index row = 0; row < t->rows; row++)
    if (cell_is_number(t->cell[row][column]))
      return true;
  return false;
}

/* Whether a column holds two degrees or more, each for a run of rows. */
static bool holds_degrees(const Table *t, int column) {
  long first = 0, value;
  bool varies = false;
  for (Index row = 0; row < t->rows; row++) {
    if (row > 0 && !*t->cell[row][column])
      continue;
    if (!cell_read_label(t->cell[row][column], &value) || value < 1 || value > MAX_RATED_DEGREE)
      return false;
    if (row == 0)
      first = value;
    if (row == 1 && value != first)
      return false;
    varies |= value != first;
  }
  return varies;
}

/* Whether a column holds nothing but the names of elements, such as P1 and Q_2. */
static bool holds_elements(const Table *t, int column) {
  for (Index row = 0; row < t->rows; row++) {
    const PlainText plain = markup_strip(t->cell[row][column]);
    long degree;
    if ((*plain.text || row == 0) &&
        (!strchr("PpQq", *plain.text) || !cell_read_label(plain.text, &degree) || degree < 1 ||
         degree > MAX_RATED_DEGREE))
      return false;
  }
  return true;
}

/* Whether a column says of each mesh that it is "uniform" or "adaptive". */
static bool holds_refinements(const Table *t, int column) {
  for (Index row = 0; row < t->rows; row++) {
    const char *cell = t->cell[row][column];
    if ((*cell || row == 0) && strcasecmp(cell, "uniform") != 0 &&
        strcasecmp(cell, "adaptive") != 0)
      return false;
  }
  return true;
}

/* Corrects a heading that the cells below it contradict or explain. */
static Heading read_column(const Table *t, int column) {
  const char *text = t->header[column], *top = t->cell[0][column];
  Heading heading = heading_read(text);
  const bool starts_late = column > 0 && !cell_is_number(top) && has_numbers(t, column);
  double value;
  const bool is_label = heading.kind >= COLUMN_PROBLEM && heading.kind <= COLUMN_DEGREE;
  if ((!is_label && holds_elements(t, column)) ||
      (heading_has_word(text, " k r order element fe ") && holds_degrees(t, column)))
    return (Heading){.kind = COLUMN_DEGREE};
  if (heading.kind != COLUMN_METHOD && holds_refinements(t, column))
    return (Heading){.kind = COLUMN_REFINEMENT};
  if ((heading.kind == COLUMN_CELLS || heading.kind == COLUMN_N) && cell_read_grid(top, &value))
    heading.kind = COLUMN_PER_SIDE;
  if (heading.kind == COLUMN_N && !heading.standard && cell_read(top, '.', &value) && value > 0 &&
      value < 1)
    heading.kind = COLUMN_H;
  /* Orders start on the second row. People head them p, or r_L2, or with the error's own name. */
  if (starts_late && heading.kind == COLUMN_DEGREE && heading_equal(text, "p") &&
      heading_read(t->header[column - 1]).kind >= COLUMN_ERROR)
    heading.kind = COLUMN_ORDER;
  if (starts_late && heading.kind == COLUMN_ERROR &&
      (heading_has_word(text, " r ") || strcmp(text, t->header[column - 1]) == 0))
    heading.kind = COLUMN_ORDER;
  return heading;
}

/* Whether the numbers of a column are all within a factor of two, as a solution's norms are. */
static bool is_steady(const Table *t, int column) {
  double least = INFINITY, most = 0, value;
  for (Index row = 0; row < t->rows; row++)
    if (cell_read(t->cell[row][column], '.', &value) ||
        cell_read(t->cell[row][column], ',', &value)) {
      least = fmin(least, value);
      most = fmax(most, value);
    }
  return most < 2 * least;
}

/* In a table with no other error, the column before an order is one. */
static void find_unnamed_errors(Heading *heading, int count) {
  for (int k = 0; k < count; k++)
    if (heading[k].kind == COLUMN_ERROR && !heading[k].is_estimate)
      return;
  for (int k = 1; k < count; k++)
    if (heading[k].kind == COLUMN_ORDER && heading[k - 1].kind == COLUMN_UNKNOWN)
      heading[k - 1] = (Heading){.kind = COLUMN_ERROR, .norm = NO_NORM, .subscript = NO_NORM};
}

static bool has_single_bars(const char *text) {
  return (strchr(text, '|') || strstr(text, "vert")) && !strstr(text, "||") && !strstr(text, "\\|");
}

/* Beside |e|_0, or beside an L2 norm with bars, the errors |e|_1 and |e|_2 are in H1 and H2.
 * Otherwise |e|_2 is in L2. With single bars and no |e|_2 beside it, |e|_1 is the H1 seminorm. */
static void read_subscripts(const Table *t, Heading *heading) {
  bool sobolev = false, has_two = false;
  for (const Heading *h = heading; h < heading + t->columns; h++) {
    if (h->kind != COLUMN_ERROR)
      continue;
    sobolev |= h->subscript == 0 || (h->has_bars && (h->bare || h->norm == L2));
    has_two |= h->subscript == 2;
  }
  for (int k = 0; k < t->columns; k++) {
    Heading *h = &heading[k];
    if (h->kind != COLUMN_ERROR || h->norm != NO_NORM)
      continue;
    if (sobolev || (!has_two && has_single_bars(t->header[k])))
      h->norm = h->subscript;
    else if (h->subscript == 2)
      h->norm = L2;
  }
}

/* A steady "L2 norm" is the solution's if another column says that it is the error in that norm. A
 * bare "error" is in L2 unless another error is. */
static void settle_rivals(const Table *t, Heading *heading) {
  bool stated[NORMS] = {false}, bare = false, has_l2 = false;
  for (const Heading *h = heading; h < heading + t->columns; h++) {
    if (h->kind == COLUMN_ERROR && h->norm != NO_NORM && !h->may_be_solution)
      stated[h->norm] = true;
    bare |= h->bare;
  }
  for (int k = 0; k < t->columns; k++) {
    Heading *h = &heading[k];
    if (h->kind != COLUMN_ERROR || h->norm == NO_NORM)
      continue;
    const bool has_rival = stated[h->norm] || (bare && h->norm == L2);
    if (h->may_be_solution && has_rival && is_steady(t, k))
      h->norm = NO_NORM;
    has_l2 |= h->norm == L2;
  }
  for (Heading *h = heading; h < heading + t->columns; h++)
    if (h->bare && h->norm == NO_NORM && !has_l2)
      h->norm = L2;
}

/* Of two columns of one kind, one with a standard heading wins. Two such are refused if they would
 * be used, since either choice would be a guess. */
static Status take_kind(const Table *t, const Heading *heading, int column, Roles *roles,
                        Error *error) {
  const ColumnKind kind = heading[column].kind;
  const int rival = roles->of_kind[kind];
  const bool last_resort = kind == COLUMN_CELLS || kind == COLUMN_N;
  if (rival != NO_COLUMN && heading[rival].standard && heading[column].standard && !last_resort)
    return BAD_INPUT("%s: the columns '%.40s' and '%.40s' mean the same; rename one", t->name,
                     t->header[rival], t->header[column]);
  if (rival == NO_COLUMN || (heading[column].standard && !heading[rival].standard))
    roles->of_kind[kind] = column;
  return NVFEM_OK;
}

static Status take_error(const Table *t, int norm, int column, Roles *roles, Error *error) {
  int slot = norm;
  if (norm == NO_NORM || roles->of_error[norm] != NO_COLUMN) {
    slot = NORMS;
    while (slot < MAX_ERRORS && roles->of_error[slot] != NO_COLUMN)
      slot++;
  }
  if (slot == MAX_ERRORS)
    return BAD_INPUT("%s: more than the limit of %d further errors", t->name, MAX_ERRORS - NORMS);
  roles->of_error[slot] = column;
  roles->norm[slot] = norm;
  return NVFEM_OK;
}

/* Refuses a table with no size or no error, and offers names that would do. */
static Status check_complete(const Table *t, const Heading *heading, Error *error) {
  const char *names[MAX_COLUMNS];
  int level = NO_COLUMN;
  bool size = false, any_error = false;
  for (int k = t->columns - 1; k >= 0; k--) {
    names[k] = t->header[k];
    size |= (int)heading[k].kind < SIZE_KINDS;
    any_error |= heading[k].kind == COLUMN_ERROR;
    if (heading[k].kind == COLUMN_LEVEL)
      level = k;
  }
  if (size && any_error)
    return NVFEM_OK;
  if (size || level == NO_COLUMN)
    return BAD_INPUT("%s: the columns need both a size (h, dofs, cells or N) and an error (error, "
                     "l2_error, ...). They are now %s",
                     t->name, headings_option(names, t->columns).text);
  names[level] = "halvings";
  return BAD_INPUT("%s: '%.40s' does not say how fine the meshes are. If each level halves h, give "
                   "%s",
                   t->name, t->header[level], headings_option(names, t->columns).text);
}

Status roles_find(const Table *t, Roles *roles, Error *error) {
  Heading heading[MAX_COLUMNS];
  *roles = (Roles){0};
  for (int kind = 0; kind < COLUMN_ERROR; kind++)
    roles->of_kind[kind] = NO_COLUMN;
  for (int slot = 0; slot < MAX_ERRORS; slot++)
    roles->of_error[slot] = NO_COLUMN;
  for (int k = 0; k < t->columns; k++)
    heading[k] = read_column(t, k);
  find_unnamed_errors(heading, t->columns);
  read_subscripts(t, heading);
  settle_rivals(t, heading);
  TRY(check_complete(t, heading, error));
  for (int k = 0; k < t->columns; k++) {
    const bool text = !cell_is_gap(t->cell[0][k]) && !cell_is_number(t->cell[0][k]);
    if (heading[k].kind < COLUMN_ERROR)
      TRY(take_kind(t, heading, k, roles, error));
    else if (heading[k].kind == COLUMN_ERROR && (heading[k].norm != NO_NORM || has_numbers(t, k)))
      TRY(take_error(t, heading[k].norm, k, roles, error));
    else if (heading[k].kind == COLUMN_UNKNOWN && text)
      roles->label[roles->labels++] = k;
  }
  return NVFEM_OK;
}

Status roles_describe(Pool *pool, const Sheet *sheet, const Roles *roles, Reading *reading,
                      Error *error) {
  enum { MOST_LINES_NAMED = 10 };
  const Table *t = &sheet->table;
  bool is_label[MAX_COLUMNS] = {false};
  char *text;
  for (int kind = 0; kind < COLUMN_ERROR; kind++) {
    const int column = roles->of_kind[kind];
    if (column == NO_COLUMN)
      continue;
    reading->heading[kind] = t->header[column];
    is_label[column] = kind >= COLUMN_PROBLEM;
  }
  TRY(NEW(pool, reading->numeric_heading, t->columns));
  for (int k = 0; k < t->columns; k++) {
    if (is_label[k] || !has_numbers(t, k))
      continue;
    TRY(pool_print(pool, &text, error, "column %d", k + 1));
    reading->numeric_heading[reading->numeric++] = cell_is_gap(t->header[k]) ? text : t->header[k];
  }
  for (int k = 0; k < MIN(sheet->skipped, MOST_LINES_NAMED); k++) {
    const bool more = k + 1 == MOST_LINES_NAMED && sheet->skipped > MOST_LINES_NAMED;
    TRY(pool_print(pool, &text, error, "%s%s%d%s", k ? reading->skipped : "", k ? ", " : "",
                   sheet->skipped_line[k], more ? " and more" : ""));
    reading->skipped = text;
  }
  return NVFEM_OK;
}
