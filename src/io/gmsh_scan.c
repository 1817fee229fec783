#include "io/gmsh_scan.h"

#include "base/text.h"
#include <inttypes.h>
#include <string.h>

void scan_place(const Scanner *s, Error *error) {
  size_t line = 1;
  for (size_t k = 0; k < s->at; k++)
    if (s->bytes.data[k] == '\n')
      line++;
  error_set(error, "%s:%s%zu: %s", s->bytes.name, s->binary ? " byte " : "",
            s->binary ? s->at : line, error->message);
}

static bool is_blank(char c) {
  return c == ' ' || (c >= '\t' && c <= '\r');
}

static const char *next_word(Scanner *s) {
  while (is_blank(s->bytes.data[s->at]))
    s->at++;
  return s->bytes.data + s->at;
}

/* The length of the run of printable ASCII at `word`, counted no further than a name that is too
 * long. */
static int word_length(const char *word) {
  int length = 0;
  while (length <= MAX_SECTION_NAME && word[length] > ' ' && word[length] <= '~')
    length++;
  return length;
}

static Status cut_off(const Scanner *s, Error *error) {
  return MALFORMED(s, "the file is cut off: it ends inside $%s", s->section);
}

/* Refuses the file because the next word is not `what`. */
static Status expected(Scanner *s, const char *what, Error *error) {
  const char *word = next_word(s);
  const int length = word_length(word);
  if (s->at + (size_t)length == s->bytes.size)
    return cut_off(s, error);
  const char *comma = memchr(word, ',', (size_t)length);
  return MALFORMED(s, "expected %s in $%s, but found '%.*s'%s", what, s->section, length, word,
                   comma ? ", with a decimal comma" : "");
}

Status scan_section(Scanner *s, Error *error) {
  const char *word = next_word(s);
  const int length = word_length(word);
  const bool first = !s->section[0];
  s->section[0] = '\0';
  if (s->at == s->bytes.size)
    return NVFEM_OK;
  if (first && word[0] != '$')
    return MALFORMED(s, "not a Gmsh mesh: it does not start with $MeshFormat. Gmsh or meshio can "
                        "convert most formats to MSH 2.2 or 4.1");
  if (word[0] != '$' || length > MAX_SECTION_NAME)
    return MALFORMED(s, "expected a section such as $Nodes, but found '%.*s'", length, word);
  if (length == 1)
    return MALFORMED(s, "the file is cut off, or a section has no name");
  memcpy(s->section, word + 1, (size_t)length - 1);
  s->section[length - 1] = '\0';
  s->at += (size_t)length;
  return scan_line_end(s, error);
}

enum { END_LENGTH = sizeof "$End" - 1 };

static bool is_section_end(const Scanner *s, const char *word) {
  const size_t length = strlen(s->section);
  return strncmp(word, "$End", END_LENGTH) == 0 &&
         strncmp(word + END_LENGTH, s->section, length) == 0 &&
         word_length(word + END_LENGTH) == (int)length;
}

Status scan_section_end(Scanner *s, Error *error) {
  if (!is_section_end(s, next_word(s)))
    return expected(s, "the end of the section", error);
  s->at += END_LENGTH + strlen(s->section);
  return NVFEM_OK;
}

Status scan_section_skip(Scanner *s, Error *error) {
  for (; s->at < s->bytes.size; s->at++)
    if (s->bytes.data[s->at] == '$' && is_section_end(s, s->bytes.data + s->at))
      return NVFEM_OK;
  return cut_off(s, error);
}

Status scan_line_end(Scanner *s, Error *error) {
  const char *data = s->bytes.data;
  s->at += strspn(data + s->at, " \t\r");
  if (data[s->at] == '\n')
    s->at++;
  else if (data[s->at - 1] != '\r')
    return expected(s, "the end of the line", error);
  return NVFEM_OK;
}

static Status scan_binary(Scanner *s, int width, void *value, Error *error) {
  if (s->bytes.size - s->at < (size_t)width)
    return cut_off(s, error);
  for (int k = 0; k < width; k++)
    ((char *)value)[s->swapped ? width - 1 - k : k] = s->bytes.data[s->at++];
  return NVFEM_OK;
}

/* Moves to `end`, if a number that starts at the scanner ends there. */
static Status accept_number(Scanner *s, const char *end, const char *what, Error *error) {
  if (end == s->bytes.data + s->at || !is_blank(*end))
    return expected(s, what, error);
  s->at = (size_t)(end - s->bytes.data);
  return NVFEM_OK;
}

Status scan_integer(Scanner *s, int width, int64_t *value, Error *error) {
  *value = 0;
  if (s->binary && width == 8)
    return scan_binary(s, width, value, error);
  if (s->binary && width == 4) {
    int32_t narrow = 0;
    TRY(scan_binary(s, width, &narrow, error));
    *value = narrow;
    return NVFEM_OK;
  }
  enum { MAX_DIGITS = 18 }; /* more could overflow */
  const char *word = next_word(s);
  const bool negative = *word == '-';
  const char *digits = negative ? word + 1 : word, *end = digits;
  while (*end >= '0' && *end <= '9' && end - digits < MAX_DIGITS) {
    *value = 10 * *value + (*end - '0');
    end++;
  }
  if (negative)
    *value = -*value;
  return accept_number(s, end > digits ? end : word, "a whole number", error);
}

Status scan_ignore(Scanner *s, int width, int64_t count, Error *error) {
  int64_t ignored;
  for (int64_t k = 0; k < count; k++)
    TRY(scan_integer(s, width, &ignored, error));
  return NVFEM_OK;
}

Status scan_count(Scanner *s, int width, int64_t *count, Error *error) {
  TRY(scan_integer(s, width, count, error));
  if (*count < 0 || *count > INDEX_MAX)
    return MALFORMED(s, "a count of %" PRId64 " in $%s is outside the index range, 0 to %d", *count,
                     s->section, INDEX_MAX);
  if ((size_t)*count > s->bytes.size - s->at)
    return MALFORMED(s,
                     "the file is cut off, or a count in $%s is wrong: %" PRId64
                     " entries cannot fit in the %zu bytes left",
                     s->section, *count, s->bytes.size - s->at);
  return NVFEM_OK;
}

Status scan_real(Scanner *s, int width, double *value, Error *error) {
  if (s->binary && width != AS_TEXT)
    return scan_binary(s, width, value, error);
  const char *end;
  *value = text_strtod(next_word(s), &end);
  return accept_number(s, end, "a number", error);
}
