/* Whether the name of a problem stands for a built-in one or for a file. */
#pragma once

#include "problem/problem.h"

typedef struct {
  const char *name;  /* for problem_open, and free of doubt: catalogue:NAME, or a path */
  const char *clash; /* tells the user which of two meanings was taken, or is NULL */
} Lookup;

/* Returns the entry that NAME or catalogue:NAME is, in either letter case, or NULL. */
const CatalogueEntry *catalogue_find(const char *name);

/* Whether a name always means the built-in problem. Any other gives way to a file, so that a new
 * entry of the catalogue changes the meaning of no command. */
bool catalogue_reserves(const char *name);

/* Looks up a name that the user has given or, unless `table` is NULL, one from a row of that file.
 * Tables name a problem without its folder and its ending, so NAME.nvf counts as its file then,
 * beside the table or in the working directory. */
Status problem_look_up(Pool *pool, const char *name, const char *table, Lookup *found,
                       Error *error);
