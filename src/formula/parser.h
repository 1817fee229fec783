/* The state that the parts of the parser share, and their messages. parse.c reads the operators,
 * and parse_name.c reads names and calls. */
#pragma once

#include "formula/parse.h"
#include "formula/token.h"

typedef struct {
  Graph *graph;
  Source source;
  Names names;
  Token token;    /* the next one to read */
  Token previous; /* the last one read */
  int depth;

  /* a^b^c is (a^b)^c in MATLAB, and 1/2 is 0 in C. Each is refused in a formula that looks as if it
   * came from that language, which is known only at the formula's end. */
  const char *power_chain;      /* the first ^ of an a^b^c, or NULL */
  const char *integer_division; /* a / that would lose a remainder in C, or NULL */
  bool like_matlab, like_c, unlike_c;
} Parser;

/* Refuses the formula. The message starts with the place of `at`, a pointer into the text. */
#define SYNTAX(p, at, ...)                                                                         \
  (error_set(error, __VA_ARGS__), parser_place(p, at, error), NVFEM_BAD_INPUT)
void parser_place(const Parser *p, const char *at, Error *error);

void parser_advance(Parser *p);

/* Moves past the next token if it is `ours` or an alias of it, and returns whether it did. */
bool parser_accept(Parser *p, const char *ours);

/* Moves past the next token, which must be `ours`. `wanted` describes it for the message. */
Status parser_expect(Parser *p, const char *ours, const char *wanted, Error *error);

/* Writes the message that `wanted` is missing, with advice on the next token if there is any. */
void parser_describe_unexpected(const Parser *p, const char *wanted, Error *error);
#define UNEXPECTED(p, wanted) (parser_describe_unexpected(p, wanted, error), NVFEM_BAD_INPUT)

/* Whether the next token is a comma between two digits, except as in 0.5,0.5. */
bool parser_at_decimal_comma(const Parser *p);

/* Reads a whole formula, such as an argument. */
Status parse_expression(Parser *p, Formula *f, Error *error);

/* Sets *f to the file's own definition of the next token, or to -1 if it has none. */
Status parse_definition(const Parser *p, Formula *f, Error *error);

/* Reads a built-in variable, constant or call. */
Status parse_builtin(Parser *p, Formula *f, Error *error);
