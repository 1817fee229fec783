#include "table/sheet_markup.h"

#include "base/error.h"
#include <ctype.h>
#include <string.h>

typedef struct {
  const char *markup, *plain;
} Spelling;

/* Where one entry starts with another, the longer one comes first. */
static const Spelling SPELLINGS[] = {
    {"$", ""},          {"{", ""},        {"}", ""},           {"`", ""},
    {"~", " "},         {"\\(", ""},      {"\\)", ""},         {"\\,", ""},
    {"\\;", ""},        {"\\!", ""},      {"\\ ", " "},        {"\\_", "_"},
    {"\\#", "#"},       {"\\%", "%"},     {"\\|", "|"},        {"\\lVert", "|"},
    {"\\rVert", "|"},   {"\\Vert", "|"},  {"\\lvert", "|"},    {"\\rvert", "|"},
    {"\\vert", "|"},    {"\\times", "*"}, {"\\cdot", "*"},     {"\\ell", "l"},
    {"<sup>", "^"},     {"</sup>", ""},   {"<sub>", "_"},      {"</sub>", ""},
    {"<br>", " "},      {"\u2016", "|"},  {"\u2225", "|"},     {"\u2014", "-"},
    {"\u221e", "inf"},  {"\u2113", "l"},  {"\u2207", "grad "}, {"\u0394", "delta "},
    {"\u221a", "sqrt"}, {"\u2080", "_0"}, {"\u2081", "_1"},    {"\u2082", "_2"}};

static const Spelling SUPERSCRIPTS[] = {{"\u2070", "0"}, {"\u00b9", "1"}, {"\u00b2", "2"},
                                        {"\u00b3", "3"}, {"\u2074", "4"}, {"\u2075", "5"},
                                        {"\u2076", "6"}, {"\u2077", "7"}, {"\u2078", "8"},
                                        {"\u2079", "9"}, {"\u207b", "-"}};

/* These commands add nothing to the meaning, nor do those that start with "math" or "text". */
static const char *const SILENT[] = {
    "bf",    "it",   "rm",   "em",    "emph",  "bm",    "boldsymbol",   "num",          "left",
    "right", "quad", "frac", "tfrac", "dfrac", "small", "displaystyle", "operatorname", "hline"};

static const Spelling *find_spelling(const char *text, const Spelling *spellings, int count) {
  for (int k = 0; k < count; k++)
    if (*text == *spellings[k].markup &&
        strncmp(text, spellings[k].markup, strlen(spellings[k].markup)) == 0)
      return &spellings[k];
  return NULL;
}

static bool is_silent(const char *name, size_t length) {
  for (int k = 0; k < COUNT(SILENT); k++)
    if (strlen(SILENT[k]) == length && strncmp(name, SILENT[k], length) == 0)
      return true;
  return strncmp(name, "math", 4) == 0 || strncmp(name, "text", 4) == 0;
}

/* The text that is not yet used is all zero bytes, so the result is terminated. */
static void append(PlainText *plain, const char *text, size_t length) {
  const size_t used = strlen(plain->text);
  memcpy(plain->text + used, text, MIN(length, sizeof plain->text - 1 - used));
}

/* Appends the name of the LaTeX command that starts at `name`, and returns the text after it. */
static const char *append_command(PlainText *plain, const char *name) {
  size_t length = 0;
  while (isalpha((unsigned char)name[length]))
    length++;
  if (!is_silent(name, length)) {
    append(plain, " ", 1);
    append(plain, name, length);
    append(plain, " ", 1);
  }
  return name + length;
}

/* Removes white space and Markdown's asterisks from both ends. */
static void trim(PlainText *plain) {
  const char *start = plain->text + strspn(plain->text, " *");
  size_t length = strlen(start);
  while (length > 0 && strchr(" *", start[length - 1]))
    length--;
  memmove(plain->text, start, length);
  plain->text[length] = '\0';
}

/* Returns the length of the letters, digits and signs of numbers at the start of `text`. */
static size_t plain_length(const char *text) {
  size_t length = 0;
  while (isalnum((unsigned char)text[length]) || (text[length] >= '+' && text[length] <= '/'))
    length++;
  return length;
}

PlainText markup_strip(const char *cell) {
  PlainText plain = {""};
  const bool has_fraction = strstr(cell, "frac{") != NULL;
  bool raised = false;
  while (*cell && !plain.text[sizeof plain.text - 2]) {
    const size_t length = plain_length(cell);
    if (length > 0) {
      append(&plain, cell, length);
      cell += length;
      raised = false;
      continue;
    }
    const Spelling *superscript = find_spelling(cell, SUPERSCRIPTS, COUNT(SUPERSCRIPTS));
    if (superscript && !raised)
      append(&plain, "^", 1);
    raised = superscript != NULL;
    const Spelling *found = raised ? superscript : find_spelling(cell, SPELLINGS, COUNT(SPELLINGS));
    if (has_fraction && strncmp(cell, "}{", 2) == 0)
      append(&plain, "/", 1);
    if (found) {
      append(&plain, found->plain, strlen(found->plain));
      cell += strlen(found->markup);
    } else if (*cell == '\\') {
      cell = append_command(&plain, cell + 1);
    } else {
      append(&plain, cell++, 1);
    }
  }
  trim(&plain);
  return plain;
}
