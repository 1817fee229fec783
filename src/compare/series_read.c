/* Series from someone else's table: its rows are read, and sorted into runs. */
#include "compare/series.h"

#include "compare/series_columns.h"
#include "compare/series_size.h"
#include "table/sheet_number.h"
#include <math.h>
#include <string.h>
#include <strings.h>

/* What tells runs apart besides their problem, method, degree and dimension. Each is tried in turn,
 * until no run has a mesh twice. The last resort is that h repeats because the refinement is local.
 */
typedef enum {
  BY_NOTHING_ELSE,
  BY_LETTER_CASE,
  BY_LABELS,
  BY_BLOCKS,
  AS_ADAPTIVE,
  GROUPINGS
} Grouping;

typedef struct {
  Pool *pool;
  Sheet sheet;
  Roles roles;
  Reading *reading;
  const char *stem; /* the name of the file, which stands for a method that it does not name */
} Source;

static const char *cell_of(const Source *source, Index row, ColumnKind kind) {
  const int column = source->roles.of_kind[kind];
  return column == NO_COLUMN ? "" : source->sheet.table.cell[row][column];
}

/* Reads a degree or a dimension. An empty cell leaves *value as it is. */
static Status read_whole(const Source *source, Index row, ColumnKind kind, int most, int *value,
                         Error *error) {
  const Table *t = &source->sheet.table;
  const char *text = cell_of(source, row, kind);
  long whole;
  if (cell_is_gap(text))
    return NVFEM_OK;
  if (!cell_read_label(text, &whole) || whole < 1 || whole > most)
    return BAD_INPUT("%s:%d: %.40s is '%.40s', not a whole number from 1 to %d", t->name,
                     t->line[row], source->reading->heading[kind], text, most);
  *value = (int)whole;
  return NVFEM_OK;
}

/* Whether the label of a kind stops at this row: it was written out on the rows above, and is not
 * on this one and the next. */
static bool label_stops(const Source *source, Index row, ColumnKind kind) {
  if (row < 2 || row + 1 == source->sheet.table.rows)
    return false;
  const char *above = cell_of(source, row - 1, kind);
  return *above && strcasecmp(above, cell_of(source, row - 2, kind)) == 0 &&
         !*cell_of(source, row, kind) && !*cell_of(source, row + 1, kind);
}

/* Takes the degree from labels such as "IPDG P2", or else from the title above the row. */
static void read_mentioned_degree(const Source *source, Index row, Series *key) {
  const int in_title = degree_in_title(source->sheet.block[row].title);
  if (in_title)
    key->title_degree = in_title;
  int degree = degree_in_title(cell_of(source, row, COLUMN_METHOD));
  bool has_label = false;
  for (int k = 0; k < source->roles.labels && !degree; k++) {
    const char *label = source->sheet.table.cell[row][source->roles.label[k]];
    has_label |= *label != '\0';
    degree = degree_in_title(label);
  }
  if (degree || (has_label && !degree_in_title(key->method)))
    key->degree = degree;
}

/* Turns `key` from what names the run of the row before into what names that of `row`. A label
 * that is given once holds for the rows below it, but a new problem or method starts afresh. */
static Status read_key(const Source *source, Index row, Series *key, Error *error) {
  const char *problem = cell_of(source, row, COLUMN_PROBLEM);
  const char *method = cell_of(source, row, COLUMN_METHOD);
  if (!*problem && !label_stops(source, row, COLUMN_PROBLEM))
    problem = key->problem;
  if (!*method)
    method = label_stops(source, row, COLUMN_METHOD) ? "(no method)" : key->method;
  if (strcasecmp(problem, key->problem) != 0 || strcasecmp(method, key->method) != 0) {
    key->degree = 0;
    key->dim = 0;
  }
  key->problem = problem;
  key->method = method;
  const char *refinement = cell_of(source, row, COLUMN_REFINEMENT);
  if (*refinement)
    key->adaptive = strcasecmp(refinement, "adaptive") == 0;
  key->estimate_norm = norm_named(cell_of(source, row, COLUMN_ESTIMATE_NORM));
  if (source->roles.of_kind[COLUMN_DEGREE] == NO_COLUMN)
    read_mentioned_degree(source, row, key);
  if (label_stops(source, row, COLUMN_DEGREE))
    key->degree = 0;
  TRY(read_whole(source, row, COLUMN_DEGREE, MAX_RATED_DEGREE, &key->degree, error));
  return read_whole(source, row, COLUMN_DIM, 3, &key->dim, error);
}

/* Text under h, dofs or seconds is refused. Under a less certain heading it is just not used. */
static Status read_quantity(const Source *source, Index row, ColumnKind kind, double *value,
                            Error *error) {
  const Table *t = &source->sheet.table;
  const int column = source->roles.of_kind[kind];
  if (column == NO_COLUMN ||
      (kind == COLUMN_PER_SIDE && cell_read_grid(t->cell[row][column], value)))
    return NVFEM_OK;
  const Status status = sheet_number(&source->sheet, row, column, value, error);
  const bool is_size = kind == COLUMN_H || kind == COLUMN_DOFS;
  if (!status && !isinf(*value) && !(*value < 0) && !(is_size && *value == 0))
    return NVFEM_OK;
  *value = NAN;
  if ((!is_size && kind != COLUMN_SECONDS) || !heading_read(t->header[column]).standard)
    return NVFEM_OK;
  TRY(status);
  return BAD_INPUT("%s:%d: h and dofs must be finite and positive, and a time not negative",
                   t->name, t->line[row]);
}

static Status read_sample(const Source *source, Index row, Sample *at, Error *error) {
  const Table *t = &source->sheet.table;
  *at = sample_empty();
  at->line = t->line[row];
  for (ColumnKind kind = 0; (int)kind < SIZE_KINDS; kind++)
    TRY(read_quantity(source, row, kind, &at->mesh[kind], error));
  TRY(read_quantity(source, row, COLUMN_SECONDS, &at->seconds, error));
  for (int k = 0; k < MAX_ERRORS; k++) {
    const int column = source->roles.of_error[k];
    if (column == NO_COLUMN)
      continue;
    TRY(sheet_number(&source->sheet, row, column, &at->error[k], error));
    if (isnan(at->error[k]) && !cell_is_gap(t->cell[row][column]))
      at->error[k] = INFINITY; /* A NaN that is written out is a failure, not a gap. */
  }
  return NVFEM_OK;
}

/* Adds to the name of the method what `grouping` tells runs apart by. label[] holds the last value
 * of each label. */
static Status name_run(const Source *source, Index row, Grouping grouping, const char **label,
                       const char **method, Error *error) {
  char *name;
  if (grouping == BY_BLOCKS) {
    TRY(pool_print(source->pool, &name, error, "%s from line %d", *method,
                   source->sheet.block[row].line));
    *method = name;
  }
  if (grouping != BY_LABELS)
    return NVFEM_OK;
  for (int k = 0; k < source->roles.labels; k++) {
    const char *cell = source->sheet.table.cell[row][source->roles.label[k]];
    if (*cell)
      label[k] = cell;
    TRY(pool_print(source->pool, &name, error, "%s %s", *method, label[k]));
    *method = name;
  }
  return NVFEM_OK;
}

static bool same_run(const Series *a, const Series *b, Grouping grouping) {
  int (*const compare)(const char *, const char *) =
      grouping == BY_LETTER_CASE ? strcmp : strcasecmp;
  return a->degree == b->degree && a->title_degree == b->title_degree && a->dim == b->dim &&
         a->adaptive == b->adaptive && a->estimate_norm == b->estimate_norm &&
         compare(a->problem, b->problem) == 0 && compare(a->method, b->method) == 0;
}

static Status add_sample(const Source *source, Grouping grouping, Series key, Sample sample,
                         SeriesList *runs, Error *error) {
  const Table *t = &source->sheet.table;
  int index = 0;
  while (index < runs->count && !same_run(&runs->item[index], &key, grouping))
    index++;
  if (index == MAX_SERIES)
    return BAD_INPUT("%s:%d: more than the limit of %d problems, methods and degrees", t->name,
                     sample.line, MAX_SERIES);
  if (index == runs->count) {
    TRY(GROW(source->pool, runs->item, runs->count));
    runs->item[runs->count++] = key;
  }
  Series *s = &runs->item[index];
  if (s->count == MAX_SAMPLES)
    return BAD_INPUT("%s:%d: more than the limit of %d meshes in one series", t->name, sample.line,
                     MAX_SAMPLES);
  TRY(GROW(source->pool, s->sample, s->count));
  s->sample[s->count++] = sample;
  for (int k = 0; k < MAX_ERRORS; k++)
    if (!isnan(sample.error[k]) && !s->column[k].heading) {
      const char *heading = t->header[source->roles.of_error[k]];
      const Heading read = heading_read(heading);
      s->column[k] = (ErrorColumn){.heading = heading,
                                   .norm = source->roles.norm[k],
                                   .degree = key.degree ? 0 : degree_in_heading(heading),
                                   .is_estimate = read.is_estimate,
                                   .is_vague = read.is_vague};
    }
  return NVFEM_OK;
}

/* An adaptive series that has no error in the norm of its estimate takes the estimate for it. */
static void promote_estimate(Series *s) {
  const int norm = s->estimate_norm;
  if (!s->adaptive || norm == NO_NORM)
    return;
  for (int k = NORMS; k < MAX_ERRORS && !s->column[norm].heading; k++) {
    if (!s->column[k].is_estimate)
      continue;
    s->column[norm] = s->column[k];
    s->column[norm].norm = norm;
    s->column[k] = (ErrorColumn){0};
    for (Sample *at = s->sample; at < s->sample + s->count; at++)
      at->error[norm] = at->error[k];
  }
}

/* Refuses a series that has no size, with the option that would rename its columns. */
static Status choose_size(const Source *source, Series *s, Error *error) {
  const Table *t = &source->sheet.table;
  const char *names[MAX_COLUMNS];
  const int n = source->roles.of_kind[COLUMN_N];
  if (series_choose_size(s, error) == NVFEM_OK)
    return NVFEM_OK;
  memcpy(names, t->header, (size_t)t->columns * sizeof *names);
  if (s->size != COLUMN_N)
    return BAD_INPUT("%s:%s. The columns are now %s", t->name, error->message,
                     headings_option(names, t->columns).text);
  names[n] = "1/h";
  const ColumnsOption per_side = headings_option(names, t->columns);
  names[n] = series_grows_by(s, COLUMN_N, 3, INFINITY) ? "dofs" : "halvings";
  return BAD_INPUT("%s:%s; choose with %s or %s", t->name, error->message, per_side.text,
                   headings_option(names, t->columns).text);
}

/* Sorts the rows into runs. *repeated is a mesh that a run has twice, or NULL. */
static Status find_runs(const Source *source, Grouping grouping, SeriesList *runs,
                        const Sample **repeated, Error *error) {
  const char *label[MAX_COLUMNS] = {NULL};
  Series key = {.problem = "", .method = source->stem, .reading = source->reading};
  *runs = (SeriesList){0};
  *repeated = NULL;
  for (Index row = 0; row < source->sheet.table.rows; row++) {
    Sample sample;
    TRY(read_key(source, row, &key, error));
    TRY(read_sample(source, row, &sample, error));
    Series run = key;
    TRY(name_run(source, row, grouping, label, &run.method, error));
    TRY(add_sample(source, grouping, run, sample, runs, error));
  }
  for (Series *s = runs->item; s < runs->item + runs->count; s++) {
    if (grouping == AS_ADAPTIVE)
      s->adaptive |= series_counts_rise(s);
    s->has_twin = grouping == BY_LABELS || grouping == BY_BLOCKS;
    TRY(choose_size(source, s, error));
    promote_estimate(s);
    if (!*repeated)
      *repeated = series_repeated_mesh(s);
  }
  return NVFEM_OK;
}

Status series_parse(Pool *pool, Bytes bytes, const char *names, SeriesList *list, Error *error) {
  Source source = {.pool = pool};
  SeriesList runs;
  const Sample *repeated = NULL;
  char *stem;
  TRY(sheet_parse(pool, bytes, names, &source.sheet, error));
  TRY(roles_find(&source.sheet.table, &source.roles, error));
  TRY(NEW(pool, source.reading, 1));
  TRY(roles_describe(pool, &source.sheet, &source.roles, source.reading, error));
  TRY(file_stem(pool, bytes.name, &stem, error));
  source.stem = stem;
  for (Grouping grouping = BY_NOTHING_ELSE; grouping < GROUPINGS; grouping++) {
    TRY(find_runs(&source, grouping, &runs, &repeated, error));
    if (!repeated)
      break;
  }
  if (repeated)
    return BAD_INPUT(
        "%s:%d: the same mesh as on line %d; to tell runs apart, add a column problem, "
        "method or degree, or give one that name with --columns",
        bytes.name, repeated->line, repeated[-1].line);
  if (list->count + runs.count > MAX_SERIES)
    return BAD_INPUT("%s: more than the limit of %d problems, methods and degrees", bytes.name,
                     MAX_SERIES);
  for (Series *s = runs.item; s < runs.item + runs.count; s++) {
    /* Where titles part the runs, they are as good as a column of degrees. */
    if (s->title_degree && runs.item->title_degree != runs.item[runs.count - 1].title_degree)
      s->degree = s->title_degree;
    TRY(GROW(pool, list->item, list->count));
    list->item[list->count++] = *s;
  }
  return NVFEM_OK;
}

Status series_read(Pool *pool, const char *path, const char *names, SeriesList *list,
                   Error *error) {
  Bytes bytes;
  TRY(file_read(pool, path, MAX_CSV_BYTES, &bytes, error));
  return series_parse(pool, bytes, names, list, error);
}
