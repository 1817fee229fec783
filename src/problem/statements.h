/* The lines of a problem file, `key = value`, `let name = formula` and `control name = low high`,
 * with formulas parsed on demand, so that their order does not matter. */
#pragma once

#include "formula/parse.h"
#include "problem/problem.h"

enum { MAX_STATEMENTS = 1000, MAX_GROUP_NAMES = 4000 };

typedef struct {
  const char *name;         /* in lower case */
  const char *written_name; /* in the file's letter case */
  const char *value;        /* as written; only free text keeps a closing ';' */
  Source source;            /* the whole value in lower case, and its place */
  bool is_let;              /* it defines a name of the user's */
  bool is_control;          /* it is such a `let`, whose value is a range */
  enum { UNREAD, READING, READ } state;
  Formula formula; /* once READ */
  /* The group names that it reaches, a bit each. The formula lacks those of 0*group(NAME). */
  uint64_t groups[MAX_GROUP_NAMES / 64 + 1];
} Statement;

typedef struct {
  Pool *pool;
  Graph *graph;
  GroupNames *group_names; /* those that have been parsed, in the pool of the graph */
  int count;
  Statement *item; /* count */
  int controls;    /* those that have been parsed */
} Statements;

/* Refuses a statement `s`, with its place before the message. */
#define REFUSE(s, ...)                                                                             \
  (error_set(error, __VA_ARGS__),                                                                  \
   BAD_INPUT("%s:%d: %s", (s)->source.file, (s)->source.line, error->message))

/* Adds the statements of `text`, which it cuts up and keeps. */
Status statements_read(Statements *all, const char *file, char *text, Error *error);

/* "name=value" replaces the `let` or else the key of that name, or adds the key. */
Status statements_set(Statements *all, const char *setting, Error *error);

/* Returns NULL if there is none. */
Statement *statements_find(const Statements *all, const char *name, bool is_let);

/* Parses a formula that may name any `let`, or else any key. Unless `degree` is 0, it is `p`. */
Status statements_parse(Statements *all, Source source, int degree, Formula *f, Error *error);

/* The value of `s` as a formula. */
Status statements_formula(Statements *all, Statement *s, Formula *f, Error *error);

enum { MAX_BOUNDS = 6 };

/* Reads the value of `s` as constant formulas with no space inside, each of which a comma may
 * follow. *count is the number found, and the first MAX_BOUNDS are stored. */
Status statements_bounds(Statements *all, const Statement *s, double bound[MAX_BOUNDS], int *count,
                         Error *error);
