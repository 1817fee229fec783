/* Text as people and their programs save it. */
#pragma once

#include "base/file.h"

/* Decodes UTF-8, UTF-16, UTF-32 or Latin-1 into UTF-8 with no byte-order mark. Line ends become
 * \n, and typographic minus signs, spaces and multiplication signs become their ASCII forms. */
Status text_decode(Pool *pool, Bytes bytes, char **text, Error *error);

/* Writes the first character of `text` as UTF-8, and returns the rest. A byte that is not part of
 * valid UTF-8 is taken as Latin-1. */
const char *text_next_as_utf8(const char *text, char character[5]);

/* Returns the Unicode number of a character as text_next_as_utf8 writes it. */
unsigned text_code_point(const char *character);

/* Whether two names are the same once they have been written to a table and read again, but for the
 * case of ASCII letters. */
bool text_alike(const char *one, const char *other);

/* Cuts the white space off both ends, in place. */
char *text_trim(char *text);

/* Whether `text` begins with `start`. */
bool text_starts_with(const char *text, const char *start);

/* Reads a number as strtod does, but with a decimal point in whatever locale the host has set. */
double text_strtod(const char *text, const char **end);

/* Returns whether all of `text` is one finite number, and sets *value to it. */
bool text_number(const char *text, double *value);

/* Sets *choice to the index of `name` among `count` names, in either letter case. If it is not
 * there, the message calls it an unknown `what` and lists the names. */
Status text_choose(const char *what, const char *name, const char *const *names, int count,
                   int *choice, Error *error);
