#include "table/sheet_number.h"

#include "base/text.h"
#include "table/sheet_markup.h"
#include <ctype.h>
#include <limits.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

static const char DIGITS[] = "0123456789";

/* Whether `text` starts with one to three digits, not a zero, and then groups of three. */
static bool is_grouped(const char *text, char mark) {
  if (*text == '+' || *text == '-')
    text++;
  size_t at = strspn(text, DIGITS);
  if (at < 1 || at > 3 || *text == '0' || text[at] != mark)
    return false;
  while (text[at] == mark && strspn(text + at + 1, DIGITS) == 3)
    at += 4;
  return !text[at] || (text[at] != mark && strchr(".,", text[at]));
}

/* Rewrites `text` with a decimal point, an exponent e, and no marks between groups of digits.
 * Fails if it has a point that is neither its decimal mark nor such a mark. */
static bool normalise(char *text, char decimal) {
  char group = 0;
  for (const char *mark = ".,' "; *mark; mark++)
    if (*mark != decimal && is_grouped(text, *mark))
      group = *mark;
  char *out = text;
  for (const char *in = text; *in; in++) {
    if (*in == group)
      continue;
    if (*in == decimal) {
      *out++ = '.';
      group = 0;
    } else if (*in == '.') {
      return false;
    } else if (*in == 'd' || *in == 'D') {
      *out++ = 'e';
    } else if (*in == 'x' || *in == 'X') {
      *out++ = '*';
    } else {
      *out++ = *in;
    }
  }
  *out = '\0';
  return true;
}

/* Each of the next functions moves *at past what it reads. This one reads `word`, if it is next. */
static bool take(const char **at, const char *word) {
  const char *start = *at + strspn(*at, " ");
  if (strncmp(start, word, strlen(word)) != 0)
    return false;
  *at = start + strlen(word);
  return true;
}

/* A plain number, which may be in brackets. */
static bool take_number(const char **at, double *value) {
  const bool bracketed = take(at, "(");
  const char *start = *at;
  *value = text_strtod(start, at);
  return *at != start && (!bracketed || take(at, ")"));
}

/* A number, its square root, or a power of it. */
static bool take_power(const char **at, double *value) {
  const bool root = take(at, "sqrt");
  double exponent = root ? 0.5 : 1;
  if (!take_number(at, value))
    return false;
  if (!root && (take(at, "^") || take(at, "**")) && !take_number(at, &exponent))
    return false;
  *value = pow(*value, exponent);
  return true;
}

/* What may follow a number in brackets: a power of ten, as in 1.6(-3), or an order. */
static bool take_brackets(const char **at, double *value) {
  if (!take(at, "("))
    return true;
  const char *inside = *at, *close = strchr(inside, ')');
  if (!close)
    return false;
  *at = close + 1;
  const size_t digits = *inside == '-' || *inside == '+' ? strspn(inside + 1, DIGITS) : 0;
  if (digits > 0 && inside + 1 + digits == close)
    *value *= pow(10, (double)strtol(inside, NULL, 10));
  return inside + strspn(inside, "0123456789.+- ") == close;
}

bool cell_read(const char *cell, char decimal, double *value) {
  if (isalpha((unsigned char)*cell) && !strchr("iInN", *cell) && !text_starts_with(cell, "sqrt"))
    return false; /* most text is known at once not to be Inf, NaN or a root */
  PlainText plain = markup_strip(cell);
  const char *at = plain.text;
  double other;
  if (strlen(plain.text) + 1 == sizeof plain.text || !normalise(plain.text, decimal))
    return false;
  if (!take_power(&at, value))
    return false;
  if (take(&at, "*")) {
    /* Only a power may follow, since 16x16 is a grid and not a product. */
    if (!strpbrk(at, "^") || !take_power(&at, &other))
      return false;
    *value *= other;
  }
  if (take(&at, "/")) {
    if (!take_power(&at, &other))
      return false;
    *value /= other;
  }
  return take_brackets(&at, value) && *at == '\0';
}

bool cell_is_number(const char *cell) {
  double value;
  return cell_read(cell, '.', &value) || cell_read(cell, ',', &value);
}

bool cell_is_gap(const char *cell) {
  static const char *const WORDS[] = {"n/a", "na", "<na>", "none", "null", "missing"};
  const PlainText plain = markup_strip(cell);
  for (int k = 0; k < COUNT(WORDS); k++)
    if (strcasecmp(plain.text, WORDS[k]) == 0)
      return true;
  return plain.text[strspn(plain.text, "-/() ")] == '\0';
}

bool cell_read_grid(const char *cell, double *side) {
  PlainText plain = markup_strip(cell);
  const char *at = plain.text;
  int sides = 1;
  if (!normalise(plain.text, '.') || !take_number(&at, side))
    return false;
  while (take(&at, "*")) {
    double other;
    if (!take_number(&at, &other))
      return false;
    sides++;
  }
  return sides > 1 && *at == '\0';
}

bool cell_read_label(const char *cell, long *value) {
  PlainText plain = markup_strip(cell);
  char *digits = plain.text + strspn(plain.text, "PpQqk_^= ");
  size_t length = strlen(digits);
  while (length > 0 && strchr("-Dd", digits[length - 1]))
    length--;
  digits[length] = '\0';
  /* A label is too small to have groups of digits, so 2,000 is 2 with a decimal comma. */
  const char decimal = strchr(digits, ',') ? ',' : '.';
  double number;
  if (!cell_read(digits, decimal, &number) || number != floor(number) || fabs(number) > INT_MAX)
    return false;
  *value = (long)number;
  return true;
}
