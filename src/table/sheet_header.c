#include "table/sheet_header.h"

#include "table/sheet_heading.h"
#include "table/sheet_number.h"
#include <string.h>

int line_count_numbers(const Line *line, int enough) {
  int numbers = 0;
  double side;
  for (int k = 0; k < line->count && numbers < enough; k++)
    if (cell_is_number(line->cell[k]) || cell_read_grid(line->cell[k], &side))
      numbers++;
  return numbers;
}

bool line_is_data(const Line *line) {
  if (line->comment)
    return false;
  int filled = 0;
  for (int k = 0; line->place && k < line->count; k++)
    if (!cell_is_gap(line->cell[k]))
      filled++;
  const int needed = MAX(2, (filled + 1) / 2);
  return line_count_numbers(line, needed) == needed;
}

bool line_is_header(const Line *line) {
  return line_count_numbers(line, 2) < 2 && headings_are_header(line->cell, line->count);
}

/* Whether a heading says only "error" or "order", and so needs one above it to say of what. */
static bool is_subheading(const char *text) {
  const Heading heading = heading_read(text);
  return heading.bare || heading.kind == COLUMN_ORDER;
}

/* Whether two lines are the two halves of a header, such as "h, L2, , H1," above
 * ", error, order, error, order". A title above a header is not, nor are units below it. */
static bool are_halves(const Line *upper, const Line *lower) {
  if (upper->place || upper->comment || lower->comment || upper->count < 2)
    return false;
  int subheadings = 0, spanning = 0;
  for (int k = 0; k < lower->count; k++)
    subheadings += is_subheading(lower->cell[k]);
  for (int k = 1; k < upper->count; k++)
    if (*upper->cell[k])
      spanning++;
  if (subheadings == 0 || spanning == 0 || line_count_numbers(lower, 1) > 0 || line_is_data(upper))
    return false;
  return !line_is_header(lower) || !*upper->cell[0] || upper->count == lower->count;
}

/* An empty upper heading is the one to its left, if the lower one is a subheading. */
static Status join_halves(Pool *pool, const Line *upper, const Line *lower, Line *joined,
                          Error *error) {
  const char *spanning = "";
  *joined = *lower;
  joined->count = MAX(upper->count, lower->count);
  TRY(NEW(pool, joined->cell, joined->count));
  for (int k = 0; k < joined->count; k++) {
    const char *above = k < upper->count ? upper->cell[k] : "";
    const char *below = k < lower->count ? lower->cell[k] : "";
    const ColumnKind kind = heading_read(below).kind;
    if (*above || !is_subheading(below))
      spanning = above;
    const char *prefix = kind < COLUMN_ERROR ? "" : spanning;
    char *text;
    TRY(pool_print(pool, &text, error, "%s%s%s", prefix, *prefix && *below ? " " : "", below));
    joined->cell[k] = text;
  }
  return NVFEM_OK;
}

/* Whether, in aligned text, the upper line is just a norm for each bare "error" of the lower. */
static bool names_norms(const Line *upper, const Line *lower) {
  int errors = 0;
  if (!lower->place)
    return false;
  for (int k = 0; k < lower->count; k++) {
    const Heading heading = heading_read(lower->cell[k]);
    if (heading.norm != NO_NORM)
      return false;
    errors += heading.bare;
  }
  for (int k = 0; k < upper->count; k++)
    if (heading_read(upper->cell[k]).kind != COLUMN_ERROR)
      return false;
  return errors > 0 && errors == upper->count;
}

static Status join_norms(Pool *pool, const Line *upper, const Line *lower, Line *joined,
                         Error *error) {
  int used = 0;
  TRY(NEW(pool, joined->cell, lower->count));
  for (int k = 0; k < lower->count; k++)
    joined->cell[k] = heading_read(lower->cell[k]).bare ? upper->cell[used++] : lower->cell[k];
  return NVFEM_OK;
}

/* pandas prints the name of its index on a line of its own, below the other headings. */
static bool names_index(const Line *upper, const Line *lower) {
  return lower->place && lower->count == 1 && upper->count > 0 && upper->count < MAX_COLUMNS &&
         lower->place[0].end <= upper->place[0].start && !line_is_header(upper);
}

static Status join_index(Pool *pool, const Line *upper, const Line *lower, Line *joined,
                         Error *error) {
  Place *place;
  *joined = *upper;
  joined->count++;
  TRY(NEW(pool, joined->cell, joined->count));
  TRY(NEW(pool, place, joined->count));
  for (int k = 0; k < joined->count; k++) {
    joined->cell[k] = k == 0 ? lower->cell[0] : upper->cell[k - 1];
    place[k] = k == 0 ? lower->place[0] : upper->place[k - 1];
  }
  joined->place = place;
  return NVFEM_OK;
}

/* Extends `header`, which is `lower` so far, by the line above if the two belong together. */
static Status join_line_above(Pool *pool, const Line *lower, Header *header, Error *error) {
  const Line *upper = lower - 1;
  if (are_halves(upper, lower))
    TRY(join_halves(pool, upper, lower, &header->line, error));
  else if (names_norms(upper, lower))
    TRY(join_norms(pool, upper, lower, &header->line, error));
  else if (names_index(upper, lower))
    TRY(join_index(pool, upper, lower, &header->line, error));
  else
    return NVFEM_OK;
  header->first--;
  return NVFEM_OK;
}

/* Turns the table if the first cells of its rows of numbers make a header. */
static Status turn_if_across(Lines *lines, Error *error) {
  const Line *across[MAX_COLUMNS];
  const char *cell[MAX_COLUMNS] = {NULL};
  int count = 0, width = 0;
  for (const Line *line = lines->item; line < lines->item + lines->count; line++) {
    if (!line_is_data(line))
      continue;
    if (count == MAX_COLUMNS || cell_is_number(line->cell[0]))
      return NVFEM_OK;
    across[count] = line;
    cell[count++] = line->cell[0];
    width = MAX(width, line->count);
  }
  if (!headings_are_header(cell, count))
    return NVFEM_OK;
  Lines turned = {.pool = lines->pool, .name = lines->name};
  for (int column = 0; column < width; column++) {
    for (int k = 0; k < count; k++)
      cell[k] = column < across[k]->count ? across[k]->cell[column] : "";
    const Line line = {.number = across[0]->number, .text = "", .count = count, .cell = cell};
    TRY(lines_add(&turned, line, error));
  }
  *lines = turned;
  return NVFEM_OK;
}

/* A line that is mostly words starts the rows all the same if the next is just like it. */
static bool starts_rows(const Lines *lines, int index) {
  const Line *line = &lines->item[index];
  if (line_is_data(line))
    return true;
  if (line->comment || index + 1 == lines->count || line[1].count != line->count)
    return false;
  const int numbers = line_count_numbers(line, MAX_COLUMNS);
  return numbers >= 2 && numbers == line_count_numbers(line + 1, MAX_COLUMNS);
}

Status header_find(Lines *lines, bool named, int limit, Header *header, Error *error) {
  *header = (Header){.first = -1, .last = -1, .data = -1};
  if (lines->count == 0)
    return NVFEM_OK;
  TRY(turn_if_across(lines, error));
  for (int k = 0; k < lines->count; k++) {
    const Line *line = &lines->item[k];
    if ((named || header->first >= 0) && starts_rows(lines, k)) {
      header->data = k;
      break;
    }
    if (line->number > limit && header->first < 0)
      break;
    /* A title may look like a header too, so the last before the numbers is the one. */
    Header found = {.line = *line, .first = k, .last = k, .data = -1};
    if (k > 0)
      TRY(join_line_above(lines->pool, line, &found, error));
    const bool outranked = line->comment && header->first >= 0 && !header->line.comment;
    if (line_is_header(&found.line) && !outranked)
      *header = found;
  }
  return NVFEM_OK;
}
