/* The words of the header are shared out among the columns in the way that costs least, where
 * whatever is unusual has a cost: to part "L2 error", to join "h dofs", to leave a column bare. */
#include "table/sheet_phrases.h"

#include "table/sheet_heading.h"
#include <string.h>

enum { MAX_HEADING_WORDS = 8 };

/* The costs. */
enum { BARE_COLUMN = 1, ODD_GAP = 2, ODD_CONTENT = 3, NO_COLUMN = 3, IMPOSSIBLE = 1 << 20 };

typedef enum { APART, EITHER, TOGETHER } Bond;

/* Whether two words are usually parts of one heading, as "L2 error" and "mesh size" are. "L2 rate"
 * and "error L2" may be either. `has_error` says that the heading has the word "error" already. */
static Bond bond_between(const char *first, const char *second, bool has_error) {
  const Heading before = heading_read(first), after = heading_read(second);
  if (strchr("([", *second) || heading_has_word(second, " size of in "))
    return TOGETHER;
  if (heading_has_word(first, " val grad rel relative abs absolute wall cpu num number of in"
                              " observed conv convergence "))
    return TOGETHER;
  const bool suffix =
      after.bare || heading_equal(second, "norm") || heading_equal(second, "seminorm");
  if (before.kind == COLUMN_ERROR && suffix && !has_error)
    return TOGETHER;
  if (before.norm != NO_NORM && after.kind == COLUMN_ORDER)
    return EITHER;
  const bool may_lead = before.bare || before.kind == COLUMN_ORDER || before.kind == COLUMN_UNKNOWN;
  return may_lead && after.norm != NO_NORM ? EITHER : APART;
}

/* Some words of the header, as a heading. */
typedef struct {
  const char *text;
  ColumnKind kind;
  int cost; /* of joining them, and of parting them from the next word */
  Place place;
} Phrase;

typedef Phrase Phrases[MAX_HEADING_WORDS + 1]; /* those that start at one word, by their length */

static Status list_phrases(Pool *pool, const Line *header, int first, Phrases phrases,
                           Error *error) {
  int joining = 0, norms = 0, errors = 0, sizes = 0;
  char *text = "";
  for (int length = 1; length <= MAX_HEADING_WORDS; length++)
    phrases[length].cost = IMPOSSIBLE;
  for (int k = first; k < MIN(header->count, first + MAX_HEADING_WORDS); k++) {
    const Heading word = heading_read(header->cell[k]);
    if (word.norm != NO_NORM)
      norms++;
    errors += word.bare;
    sizes += (int)word.kind < SIZE_KINDS;
    TRY(pool_print(pool, &text, error, "%s%s%s", text, k > first ? " " : "", header->cell[k]));
    if (norms > 1 || errors > 1 || (sizes > 0 && norms + errors > 0))
      break;
    const bool last = k + 1 == header->count || header->place[k + 1].apart;
    const Bond bond = last ? APART : bond_between(header->cell[k], header->cell[k + 1], errors > 0);
    phrases[k - first + 1] =
        (Phrase){.text = text,
                 .kind = heading_read(text).kind,
                 .cost = bond == TOGETHER ? joining + ODD_GAP : joining,
                 .place = {.start = header->place[first].start, .end = header->place[k].end}};
    if (last)
      break;
    if (bond == APART)
      joining += ODD_GAP;
  }
  return NVFEM_OK;
}

typedef struct {
  int words;
  const Phrases *phrases; /* words */
  const AlignedColumns *columns;
  bool by_place; /* each heading must stand over its column */
} Puzzle;

/* The cost of giving `column` the `length` words from `word` on. Past the last column, a heading
 * is that of a column whose cells are all empty. */
static int cost_of(const Puzzle *puzzle, int word, int length, int column) {
  const AlignedColumns *columns = puzzle->columns;
  if (length == 0) {
    const bool allowed = column == 0 ? columns->numbered : columns->orders[column];
    /* A word for each column wins a tie with a bare column of orders. */
    return allowed ? BARE_COLUMN + (column > 0 && puzzle->words == columns->count) : IMPOSSIBLE;
  }
  const Phrase *phrase = &puzzle->phrases[word][length];
  if (column == columns->count) {
    const bool beyond = phrase->place.start >= columns->place[column - 1].end;
    return columns->aligned && beyond && !puzzle->by_place ? phrase->cost + NO_COLUMN : IMPOSSIBLE;
  }
  if (puzzle->by_place && !places_overlap(phrase->place, columns->place[column]))
    return IMPOSSIBLE;
  const bool odd = columns->orders[column] && phrase->kind != COLUMN_ORDER;
  return odd ? phrase->cost + ODD_CONTENT : phrase->cost;
}

/* Finds the cheapest headings, or sets heading[0] to NULL if there are none. Among equals, it gives
 * the first columns as many words as it can if `greedy`, and else as few. */
static Status solve(const Puzzle *puzzle, bool greedy, const char **heading, Error *error) {
  SCOPED Pool work = {0};
  const int count = puzzle->columns->count;
  /* best[w][c] is the least cost of the words from w on, for the columns from c on. */
  struct {
    int cost, length;
  }(*best)[MAX_COLUMNS + 1];
  TRY(NEW(&work, best, puzzle->words + 1));
  for (int word = puzzle->words; word >= 0; word--)
    for (int column = count; column >= 0; column--) {
      const int shortest = column == count ? 1 : 0, next = MIN(column + 1, count);
      int least = word == puzzle->words && column == count ? 0 : IMPOSSIBLE;
      for (int length = shortest; length <= MIN(MAX_HEADING_WORDS, puzzle->words - word);
           length++) {
        const int cost = cost_of(puzzle, word, length, column) + best[word + length][next].cost;
        if (cost < least || (greedy && cost == least)) {
          least = cost;
          best[word][column].length = length;
        }
      }
      best[word][column].cost = least;
    }
  heading[0] = NULL;
  if (best[0][0].cost >= IMPOSSIBLE)
    return NVFEM_OK;
  for (int column = 0, word = 0; column < count; column++) {
    const int length = best[word][column].length;
    heading[column] = length ? puzzle->phrases[word][length].text : "";
    word += length;
  }
  return NVFEM_OK;
}

/* Whether two readings agree on every column that either of them knows. */
static bool agree(const char *const *first, const char *const *second, int count) {
  for (int k = 0; k < count; k++) {
    const Heading a = heading_read(first[k]), b = heading_read(second[k]);
    const bool used = a.kind <= COLUMN_ERROR || b.kind <= COLUMN_ERROR;
    if (used && (a.kind != b.kind || a.norm != b.norm || a.bare != b.bare))
      return false;
  }
  return true;
}

/* The cheapest headings. The two lists differ if there is a choice. */
typedef struct {
  const char *few[MAX_COLUMNS], *many[MAX_COLUMNS];
  bool found, unique;
} Solution;

static Status solve_both_ways(const Puzzle *puzzle, Solution *solution, Error *error) {
  TRY(solve(puzzle, false, solution->few, error));
  TRY(solve(puzzle, true, solution->many, error));
  solution->found = solution->few[0] != NULL;
  solution->unique =
      solution->found && agree(solution->few, solution->many, puzzle->columns->count);
  return NVFEM_OK;
}

Status phrases_find(Line *header, const Lines *rows, const AlignedColumns *columns, Error *error) {
  const int count = columns->count;
  Phrases *phrases;
  Solution *by_meaning, *by_place;
  TRY(NEW(rows->pool, phrases, header->count));
  TRY(NEW(rows->pool, by_meaning, 1));
  TRY(NEW(rows->pool, by_place, 1));
  for (int word = 0; word < header->count; word++)
    TRY(list_phrases(rows->pool, header, word, phrases[word], error));
  Puzzle puzzle = {.words = header->count, .phrases = (const Phrases *)phrases, .columns = columns};
  TRY(solve_both_ways(&puzzle, by_meaning, error));
  if (!by_meaning->found)
    return BAD_INPUT("%s:%d: the header does not fit the %d columns below it. Name each column "
                     "with --columns, as in --columns h,l2_error,-,h1_error",
                     rows->name, header->number, count);
  puzzle.by_place = true;
  if (columns->aligned && (line_is_padded(header) || !by_meaning->unique))
    TRY(solve_both_ways(&puzzle, by_place, error));
  if (!by_place->unique && !by_meaning->unique)
    return BAD_INPUT("%s:%d: the header can be read in two ways; choose one with %s or %s",
                     rows->name, header->number, headings_option(by_meaning->few, count).text,
                     headings_option(by_meaning->many, count).text);
  header->cell = by_place->unique ? by_place->few : by_meaning->few;
  header->count = count;
  return NVFEM_OK;
}
