/* Cuts a problem file into the texts of its statements: comments go, and a formula that is
 * continued over several lines becomes one text. */
#pragma once

#include "base/pool.h"

typedef struct {
  char *text; /* it keeps its line breaks and indentation, so that places in it can be told */
  int number; /* of its first line in the file */
} Line;

/* Cuts up `text` in place, and returns `*count` statements that point into it. */
Status lines_split(Pool *pool, char *text, Line **lines, int *count, Error *error);

/* Whether `text` starts with the name of a key that holds free text, such as `title`. */
bool starts_with_text_key(const char *text);
