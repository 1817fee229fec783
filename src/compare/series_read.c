/* Series from someone else's CSV, whose columns are known by their headings. */
#include "compare/series.h"

#include "base/sheet.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* What a column holds. ERROR + k is the error in norm k, and ERROR + NORMS any other error. */
typedef enum { H, DOFS, SECONDS, PROBLEM, METHOD, DEGREE, DIM, ERROR, IGNORED = -1 } Role;

/* The lower-case letters and digits of a heading, up to `stop`, with a space on either side. */
typedef struct {
  char text[64];
} Word;

static Word word_of(const char *heading, const char *stop) {
  Word w = {" "};
  size_t length = 1;
  for (const char *c = heading; *c && !strchr(stop, *c) && length + 2 < sizeof w.text; c++)
    if ((*c >= '0' && *c <= '9') || (*c >= 'a' && *c <= 'z'))
      w.text[length++] = *c;
    else if (*c >= 'A' && *c <= 'Z')
      w.text[length++] = (char)(*c - 'A' + 'a');
    else if (strncmp(c, "\u00b9", 2) == 0 || strncmp(c, "\u00b2", 2) == 0) /* superscripts */
      w.text[length++] = c[1] == "\u00b9"[1] ? '1' : '2';
  w.text[length] = ' ';
  return w;
}

static bool has_any(const Word *w, const char *const *parts, int count) {
  for (int k = 0; k < count; k++)
    if (strstr(w->text, parts[k]))
      return true;
  return false;
}

static int role_of(const char *heading) {
  static const char *const NAMES[ERROR] = {
      [H] = " h hmax maxh meshsize meshsizeh meshwidth dx ",
      [DOFS] = " dofs dof ndofs ndof numdofs numdof unknowns degreesoffreedom ",
      [SECONDS] = " seconds time times walltime runtime elapsed ",
      [PROBLEM] = " problem ",
      [METHOD] = " method ",
      [DEGREE] = " degree deg p ",
      [DIM] = " dim dimension "};
  static const char *const RATES[] = {"eoc", "rate", "order", "slope", "ratio"};
  static const char *const OTHER_NORMS[] = {"max", "inf", "hessian"};
  const Word whole = word_of(heading, ""), unitless = word_of(heading, "([");
  for (int role = 0; role < ERROR; role++)
    if (strstr(NAMES[role], unitless.text))
      return role;
  if (has_any(&whole, RATES, COUNT(RATES)))
    return IGNORED;
  for (int norm = NORMS - 1; norm >= 0; norm--)
    if (strstr(whole.text, NORM_NAME[norm]))
      return ERROR + norm;
  return strstr(whole.text, "err") || has_any(&whole, OTHER_NORMS, COUNT(OTHER_NORMS)) ||
                 strcmp(whole.text, " e ") == 0
             ? ERROR + NORMS
             : IGNORED;
}

static bool is_header(const char *const *cells, int count) {
  bool size = false, value = false;
  for (int k = 0; k < count; k++) {
    const int role = role_of(cells[k]);
    size |= role == H || role == DOFS;
    value |= role >= ERROR;
  }
  return size && value;
}

int series_column(const Series *s, const char *name) {
  const Word wanted = word_of(name, "");
  for (int k = 0; k < MAX_ERRORS; k++)
    if (s->column[k] && strcmp(word_of(s->column[k], "").text, wanted.text) == 0)
      return k;
  for (int k = 0; k < NORMS; k++)
    if (s->column[k] && strcasecmp(name, NORM_NAME[k]) == 0)
      return k;
  return -1;
}

/* The column of each role, or -1. */
typedef int Columns[ERROR + MAX_ERRORS];

/* A bare "error" is the L2 error unless another column is. A second error in one norm, such as a
 * relative one, is known by its heading alone. */
static Status find_columns(const Table *t, Columns column, Error *error) {
  for (int role = 0; role < ERROR + MAX_ERRORS; role++)
    column[role] = -1;
  for (int bare = 0, spare = ERROR + NORMS; bare < 2; bare++)
    for (int k = 0; k < t->columns; k++) {
      if (bare != (strstr(" error errors err e ", word_of(t->header[k], "").text) != NULL))
        continue;
      int role = bare ? ERROR + L2 : role_of(t->header[k]);
      if (role >= ERROR && (role == ERROR + NORMS || column[role] >= 0))
        role = spare++;
      if (role == ERROR + MAX_ERRORS)
        return BAD_INPUT("%s: more than the limit of %d further errors", t->name,
                         MAX_ERRORS - NORMS);
      if (role != IGNORED && column[role] >= 0)
        return BAD_INPUT("%s: the columns '%.40s' and '%.40s' mean the same; rename one", t->name,
                         t->header[column[role]], t->header[k]);
      if (role != IGNORED)
        column[role] = k;
    }
  return NVFEM_OK;
}

static Status number(const Sheet *s, Index row, int column, double *value, Error *error) {
  *value = NAN;
  return column < 0 ? NVFEM_OK : sheet_number(s, row, column, value, error);
}

/* 0 if it is not given. A degree may be written as P2. */
static Status whole_number(const Table *t, Index row, int column, int most, int *value,
                           Error *error) {
  const char *text = column < 0 ? "" : t->cell[row][column];
  char *end;
  const long whole = strtol(text + (*text == 'P' || *text == 'p'), &end, 10);
  if (*end == '.' || *end == ',')
    end += 1 + strspn(end + 1, "0e+");
  if (*text && (*end || whole < 1 || whole > most))
    return BAD_INPUT("%s:%d: %.40s is '%.40s', not a whole number from 1 to %d", t->name,
                     t->line[row], t->header[column], text, most);
  *value = (int)whole;
  return NVFEM_OK;
}

static Status read_sample(const Sheet *s, Index row, const Columns column, Sample *at,
                          Error *error) {
  const Table *t = &s->table;
  at->line = t->line[row];
  TRY(number(s, row, column[H], &at->h, error));
  TRY(number(s, row, column[DOFS], &at->dofs, error));
  TRY(number(s, row, column[SECONDS], &at->seconds, error));
  for (int k = 0; k < MAX_ERRORS; k++) {
    TRY(number(s, row, column[ERROR + k], &at->error[k], error));
    if (isnan(at->error[k]) && column[ERROR + k] >= 0 && *t->cell[row][column[ERROR + k]])
      at->error[k] = INFINITY; /* a NaN that is written out is a failure, not a gap */
  }
  const double size = column[H] >= 0 ? at->h : at->dofs;
  if (!(size > 0) || isinf(size) || at->dofs <= 0 || isinf(at->dofs) || at->seconds < 0 ||
      isinf(at->seconds))
    return BAD_INPUT("%s:%d: h and dofs must be finite and positive, and a time not negative",
                     t->name, at->line);
  return NVFEM_OK;
}

static Status find_series(Pool *pool, SeriesList *list, int first, Series key, Series **found,
                          Error *error) {
  for (int k = first; k < list->count; k++) {
    Series *s = *found = &list->item[k];
    if (s->degree == key.degree && s->dim == key.dim && strcmp(s->problem, key.problem) == 0 &&
        strcmp(s->method, key.method) == 0)
      return NVFEM_OK;
  }
  if (list->count == MAX_SERIES)
    return BAD_INPUT("more than the limit of %d problems, methods and degrees", MAX_SERIES);
  GROW(pool, list->item, list->count);
  *found = &list->item[list->count++];
  **found = key;
  return NVFEM_OK;
}

static double fineness(const Sample *at) {
  return isnan(at->h) ? at->dofs : -at->h;
}

static Status insert(Pool *pool, Series *s, Sample sample, Error *error) {
  if (s->count == MAX_SAMPLES)
    return BAD_INPUT("more than the limit of %d meshes in one series", MAX_SAMPLES);
  GROW(pool, s->sample, s->count);
  Sample *at = s->sample + s->count++;
  for (; at > s->sample && fineness(at - 1) > fineness(&sample); at--)
    *at = at[-1];
  *at = sample;
  if (at > s->sample && fineness(at - 1) == fineness(at))
    return BAD_INPUT(
        "the same mesh as on line %d; to tell runs apart, add a column problem, method "
        "or degree",
        at[-1].line);
  return NVFEM_OK;
}

Status series_parse(Pool *pool, Bytes bytes, const char *names, SeriesList *list, Error *error) {
  Sheet sheet;
  Columns column;
  char *stem;
  const Table *t = &sheet.table;
  TRY(sheet_parse(pool, bytes, is_header, names, &sheet, error));
  if (bytes.size == 0)
    return BAD_INPUT("%s: the file is empty", bytes.name);
  if (!t->header || !is_header(t->header, t->columns))
    return BAD_INPUT("%s: no header names both a size (h or dofs) and an error (error, l2_error, "
                     "...). --columns names them, as in --columns h,l2_error",
                     bytes.name);
  if (t->rows == 0)
    return BAD_INPUT("%s: there are no rows of numbers", bytes.name);
  TRY(find_columns(t, column, error));
  TRY(file_stem(pool, bytes.name, &stem, error));
  const int first = list->count;
  for (Index row = 0; row < t->rows; row++) {
    Sample sample;
    Series *s, key = {.problem = column[PROBLEM] < 0 ? "" : t->cell[row][column[PROBLEM]],
                      .method = column[METHOD] < 0 ? stem : t->cell[row][column[METHOD]]};
    TRY(whole_number(t, row, column[DEGREE], MAX_RATED_DEGREE, &key.degree, error));
    TRY(whole_number(t, row, column[DIM], 3, &key.dim, error));
    TRY(read_sample(&sheet, row, column, &sample, error));
    if (find_series(pool, list, first, key, &s, error) || insert(pool, s, sample, error))
      return BAD_INPUT("%s:%d: %s", t->name, sample.line, error->message);
    for (int k = 0; k < MAX_ERRORS; k++)
      if (!isnan(sample.error[k]))
        s->column[k] = t->header[column[ERROR + k]];
  }
  return NVFEM_OK;
}

Status series_read(Pool *pool, const char *path, const char *names, SeriesList *list,
                   Error *error) {
  Bytes bytes;
  TRY(file_read(pool, path, MAX_CSV_BYTES, &bytes, error));
  return series_parse(pool, bytes, names, list, error);
}
