#include "formula/token.h"

#include "base/text.h"
#include "formula/spellings.h"
#include <string.h>

/* The length in bytes of the letter, digit or '_' that `text` starts with, or 0. */
static int letter_length(const char *text) {
  const char c = *text;
  if ((c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z') || is_digit(c) || c == '_')
    return 1;
  /* In UTF-8 the Greek letters have two bytes, from U+0391 on. π is a constant, not a letter. */
  const bool is_greek = (c == '\xce' && (unsigned char)text[1] >= 0x91) || c == '\xcf';
  return is_greek && continues_character(text[1]) && !text_starts_with(text, "π") ? 2 : 0;
}

int name_length(const char *text) {
  if (is_digit(*text))
    return 0;
  int length = 0;
  while (letter_length(text + length) > 0)
    length += letter_length(text + length);
  return length;
}

/* Returns the superscript digit at *at and moves past it, or returns -1. */
static int read_superscript_digit(const char **at) {
  static const char *const digits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  for (int digit = 0; digit < COUNT(digits); digit++)
    if (text_starts_with(*at, digits[digit])) {
      *at += strlen(digits[digit]);
      return digit;
    }
  return -1;
}

/* Reads an exponent such as ² or ⁻¹², and returns whether there is one. */
static bool read_superscript(Token *token) {
  const bool is_negative = text_starts_with(token->start, "⁻");
  const char *at = is_negative ? token->start + strlen("⁻") : token->start;
  int digit = read_superscript_digit(&at);
  if (digit < 0)
    return false;
  double value = 0;
  while (digit >= 0) {
    value = 10 * value + digit;
    digit = read_superscript_digit(&at);
  }
  token->kind = TOKEN_SUPERSCRIPT;
  token->value = is_negative ? -value : value;
  token->end = at;
  return true;
}

static void set_word(Token *token, const char *word, int length) {
  token->end = word + length;
  token->is_too_long = length > MAX_NAME;
  memcpy(token->word, word, (size_t)MIN(length, MAX_NAME));
}

/* Modules may be nested, as in scipy.special.jv. NumPy's logical_and.reduce is one name. */
static void read_name(Token *token) {
  const char *name = token->start;
  const char *module = spelling_module(name);
  while (module && name_length(name + strlen(module)) > 0) {
    token->module = module;
    name += strlen(module);
    module = spelling_module(name);
  }
  int length = name_length(name);
  if (text_starts_with(name + length, ".reduce"))
    length += (int)strlen(".reduce");
  token->kind = TOKEN_NAME;
  set_word(token, name, length);
}

/* A symbol is one of ours with two characters, a foreign one, or else any single character. */
static void read_symbol(Token *token) {
  static const char *const pairs[] = {"<=", ">=", "==", "!=", "&&", "||"};
  int length = 1;
  while (length < 4 && continues_character(token->start[length]))
    length++;
  for (int k = 0; k < COUNT(pairs); k++)
    if (text_starts_with(token->start, pairs[k]))
      length = 2;
  const int foreign = spelling_symbol_length(token->start);
  token->kind = TOKEN_SYMBOL;
  set_word(token, token->start, MAX(length, foreign));
}

Token token_read(const char *text) {
  text += strspn(text, " \t\n");
  Token token = {.kind = TOKEN_END, .start = text, .end = text};
  if (is_digit(text[0]) || (text[0] == '.' && is_digit(text[1]))) {
    token.kind = TOKEN_NUMBER;
    token.value = text_strtod(text, &token.end);
  } else if (name_length(text) > 0) {
    read_name(&token);
  } else if (*text && !read_superscript(&token)) {
    read_symbol(&token);
  }
  if (token.kind == TOKEN_SYMBOL || token.kind == TOKEN_NAME)
    token.alias_of = spelling_alias(token.word);
  return token;
}

const char *token_spelling(const Token *token) {
  return token->alias_of ? token->alias_of : token->word;
}

bool token_is(const Token *token, const char *ours) {
  return strcmp(token_spelling(token), ours) == 0;
}
