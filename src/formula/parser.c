#include "formula/parser.h"

#include "formula/builtins.h"
#include "formula/spellings.h"
#include <string.h>

Source source_from(Source source, const char *at) {
  for (; source.text < at; source.text++) {
    if (*source.text == '\n') {
      source.line++;
      source.column = 1;
    } else if (!continues_character(*source.text)) {
      source.column++;
    }
  }
  return source;
}

void parser_place(const Parser *p, const char *at, Error *error) {
  const Source place = source_from(p->source, at);
  error_set(error, "%s:%d:%d: %s", place.file, place.line, place.column, error->message);
}

/* Notes what a token tells about the language that the formula came from. Operators with a dot, @
 * and a closing ; point to MATLAB. std:: points to C, which has no other module and no power sign.
 */
static void note_language(Parser *p, const Token *token) {
  if (token->kind == TOKEN_SYMBOL && strchr(".@;", token->word[0]))
    p->like_matlab = true;
  if (token->module && strchr(token->module, ':'))
    p->like_c = true;
  else if (token->module || token->kind == TOKEN_SUPERSCRIPT || token_is(token, "^"))
    p->unlike_c = true;
}

void parser_advance(Parser *p) {
  note_language(p, &p->token);
  p->previous = p->token;
  p->token = token_read(p->previous.end);
}

bool parser_accept(Parser *p, const char *ours) {
  if (!token_is(&p->token, ours))
    return false;
  parser_advance(p);
  return true;
}

Status parser_expect(Parser *p, const char *ours, const char *wanted, Error *error) {
  return parser_accept(p, ours) ? NVFEM_OK : UNEXPECTED(p, wanted);
}

static bool has_point(const Token *number) {
  return number->start[strspn(number->start, "0123456789")] == '.';
}

bool parser_at_decimal_comma(const Parser *p) {
  const char *at = p->token.start;
  if (*at != ',' || at == p->source.text || !is_digit(at[-1]) || !is_digit(at[1]))
    return false;
  const Token next = token_read(at + 1);
  return !(has_point(&p->previous) && has_point(&next));
}

/* Returns advice on the next token, which is out of place, or NULL. */
static const char *advice_on_token(const Parser *p) {
  const Token *before = &p->previous;
  const Token *token = &p->token;
  const bool touches = before->end == token->start;
  if (before->kind == TOKEN_NAME && builtin_function(token_spelling(before))) {
    if (token->kind == TOKEN_SUPERSCRIPT || token_is(token, "^"))
      return "write a power of a function as sin(x)^2, and its inverse as asin(x)";
    if (token_is(token, "("))
      return "the file's own definition of this name hides the function, so rename it";
    return NULL;
  }
  if (token_is(before, "x") && touches && token_is(token, "("))
    return "write the coordinates as x, y and z, and a product as x*(...)";
  if (before->kind == TOKEN_NAME && touches && token_is(token, "("))
    return "a defined name takes no arguments, and a product needs its '*'";
  if (before->kind == TOKEN_NUMBER && touches && token->word[0] == 'd' &&
      strchr("0123456789+-", token->start[1]))
    return "write an exponent with e, as in 1e-3, and a product with '*'";
  if (token->kind == TOKEN_SYMBOL && spelling_advice(token->word))
    return spelling_advice(token->word);
  if (token->kind == TOKEN_SYMBOL && continues_character(token->word[1]) && !token->alias_of)
    return "this character is not read; if the file shows another one here, save it as UTF-8";
  const bool after_value = before->kind != TOKEN_SYMBOL || token_is(before, ")") ||
                           token_is(before, "]") || token_is(before, "pi");
  const bool starts_value = token->kind == TOKEN_NUMBER || token->kind == TOKEN_NAME ||
                            token_is(token, "(") || token_is(token, "pi");
  return after_value && starts_value ? "write a product with '*', as in 2*pi*x" : NULL;
}

void parser_describe_unexpected(const Parser *p, const char *wanted, Error *error) {
  const Token *token = &p->token;
  if (parser_at_decimal_comma(p)) {
    error_set(error, "a decimal comma: write numbers with a point, as in 0.5");
  } else if (token->kind == TOKEN_END) {
    error_set(error, "expected %s, but the formula ends", wanted);
  } else {
    const int length = MIN((int)(token->end - token->start), MAX_NAME);
    const char *advice = advice_on_token(p);
    error_set(error, "expected %s, but found '%.*s'", wanted, length, token->start);
    if (advice)
      error_set(error, "%s: %s", error->message, advice);
  }
  parser_place(p, token->start, error);
}
