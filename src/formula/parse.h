/* From text to a formula. */
#pragma once

#include "formula/graph.h"

enum { MAX_FORMULA_LENGTH = 10000, MAX_NESTING = 200, MAX_NESTED_EXTREMES = 8 };

typedef struct {
  const char *text; /* in lower case; it may have several lines */
  const char *file;
  int line, column; /* where the text starts; columns count characters */
} Source;

/* Returns the part of `source` that starts at `at`, a pointer into its text. */
Source source_from(Source source, const char *at);

/* Looks up the names that a file defines. It sets *f to -1 for one that it does not know, and
 * passes `depth` on if it parses a definition. */
typedef struct {
  Status (*find)(void *context, const char *name, int depth, Formula *f, Error *error);
  /* Sets *f to group(NAME), where NAME is the first `length` bytes of the text of `name`. */
  Status (*group)(void *context, Source name, int length, Formula *f, Error *error);
  void *context;
} Names;

/* `depth` is the nesting already used up. The functions of `names` may be NULL. */
Status formula_parse(Graph *graph, Source source, Names names, int depth, Formula *f, Error *error);
