/* The words of a formula: numbers, names and symbols. */
#pragma once

#include <stdbool.h>

enum { MAX_NAME = 63 };

typedef enum { TOKEN_END, TOKEN_NUMBER, TOKEN_SUPERSCRIPT, TOKEN_NAME, TOKEN_SYMBOL } TokenKind;

typedef struct {
  TokenKind kind;
  const char *start, *end; /* in the text */
  const char *module;      /* what stands before a name, such as "np.", or NULL */
  char word[MAX_NAME + 1]; /* the symbol, or the name without its module */
  const char *alias_of;    /* our spelling of `word` if that differs, else NULL */
  bool is_too_long;        /* the name does not fit in `word` */
  double value;            /* of a number or a superscript */
} Token;

/* Returns the first token of `text`, which is in lower case. White space before it is skipped. */
Token token_read(const char *text);

/* The symbol or name in our spelling. It is empty for other tokens. */
const char *token_spelling(const Token *token);

/* Whether the token is the symbol or name `ours`, or an alias of it. */
bool token_is(const Token *token, const char *ours);

/* The length in bytes of the name that `text` starts with, or 0. A name has Latin or Greek letters,
 * digits and '_', and does not start with a digit. */
int name_length(const char *text);

static inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}

/* Whether the byte belongs to a UTF-8 character that began earlier. */
static inline bool continues_character(char c) {
  return (c & 0xc0) == 0x80;
}
