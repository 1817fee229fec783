#include "problem/lines.h"

#include "base/text.h"
#include "formula/token.h"
#include <string.h>

static const char *skip_blanks(const char *text) {
  return text + strspn(text, " \t\f\v");
}

/* Whether `text` starts with the name `word` in either letter case. `word` is in lower case. */
static bool starts_with_name(const char *text, const char *word) {
  const int length = name_length(text);
  if (length != (int)strlen(word))
    return false;
  for (int k = 0; k < length; k++)
    if (text[k] != word[k] && text[k] != word[k] - 'a' + 'A')
      return false;
  return true;
}

bool starts_with_text_key(const char *text) {
  text = skip_blanks(text);
  return starts_with_name(text, "title") || starts_with_name(text, "source") ||
         starts_with_name(text, "mesh");
}

/* Whether the line has the form `name = ...`, `let name = ...` or `control name = ...`. Such a line
 * never continues a formula, so a bracket that is left open cannot swallow the statements below it.
 */
static bool starts_statement(const char *line) {
  const char *name = skip_blanks(line);
  if (starts_with_name(name, "let"))
    name = skip_blanks(name + strlen("let"));
  else if (starts_with_name(name, "control") && name_length(skip_blanks(name + strlen("control"))))
    name = skip_blanks(name + strlen("control"));
  const char *after = skip_blanks(name + name_length(name));
  return name_length(name) > 0 && after[0] == '=' &&
         (after[1] != '=' || starts_with_text_key(line));
}

/* Whether `text` is a comment of MATLAB or C, after any blanks. */
static bool is_foreign_comment(const char *text) {
  text = skip_blanks(text);
  return text_starts_with(text, "%") || text_starts_with(text, "//");
}

/* Cuts off the comment and the blanks at the end. % and // are operators in Python, so they start a
 * comment only where no operator can stand: at the start of a line, and after ; or ... */
static void cut_comment(char *line) {
  static const char *const endings[] = {";", "..."};
  line[strcspn(line, "#")] = '\0';
  if (is_foreign_comment(line))
    line[0] = '\0';
  if (!(starts_statement(line) && starts_with_text_key(line)))
    for (int k = 0; k < COUNT(endings); k++) {
      char *ending = strstr(line, endings[k]);
      if (ending && is_foreign_comment(ending + strlen(endings[k])))
        ending[strlen(endings[k])] = '\0';
    }
  if (*text_trim(line) == '\0')
    line[0] = '\0';
}

/* The number of brackets that the line opens, less the number that it closes. */
static int bracket_balance(const char *line) {
  int balance = 0;
  for (const char *c = line; *c; c++) {
    if (*c == '(' || *c == '[')
      balance++;
    if (*c == ')' || *c == ']')
      balance--;
  }
  return balance;
}

/* The statement that is being put together. */
typedef struct {
  char *start, *end; /* of its text; `end` is at the final zero */
  int last_line;     /* the number of the line that it ends on */
  int open_brackets;
} Draft;

/* The length of the continuation mark, ... or \, at the end of the draft; 0 if it has none. */
static int mark_length(const Draft *draft) {
  if (draft->end - draft->start >= 3 && strcmp(draft->end - 3, "...") == 0)
    return 3;
  return draft->end[-1] == '\\' ? 1 : 0;
}

static bool continues(const Draft *draft, const char *line) {
  const char last = draft->end[-1];
  if (last == ';' || starts_statement(line))
    return false;
  const bool ends_with_operator = strchr("+-*/^<>=&|?:,", last) != NULL;
  const bool starts_with_operator = strchr("+-*/^<>&|?:.", *skip_blanks(line)) != NULL;
  return draft->open_brackets > 0 || mark_length(draft) > 0 || ends_with_operator ||
         starts_with_operator;
}

/* Moves `line` up behind the draft, after as many line breaks as the file has between the two. They
 * fit, since both are parts of the file's text and only characters were removed between them. */
static void join(Draft *draft, const char *line, int number) {
  const size_t breaks = (size_t)(number - draft->last_line);
  const size_t length = strlen(line);
  draft->open_brackets += bracket_balance(line);
  draft->last_line = number;
  draft->end -= mark_length(draft);
  memset(draft->end, '\n', breaks);
  memmove(draft->end + breaks, line, length + 1);
  draft->end += breaks + length;
}

Status lines_split(Pool *pool, char *text, Line **lines, int *count, Error *error) {
  Draft draft = {.start = NULL};
  bool is_formula = false;
  *lines = NULL;
  *count = 0;
  for (int number = 1; text; number++) {
    char *line = strsep(&text, "\n");
    cut_comment(line);
    if (*line == '\0')
      continue;
    if (is_formula && continues(&draft, line)) {
      join(&draft, line, number);
      continue;
    }
    TRY(GROW(pool, *lines, *count));
    (*lines)[(*count)++] = (Line){.text = line, .number = number};
    is_formula = starts_statement(line) && !starts_with_text_key(line);
    draft = (Draft){.start = line,
                    .end = line + strlen(line),
                    .last_line = number,
                    .open_brackets = bracket_balance(line)};
  }
  return NVFEM_OK;
}
