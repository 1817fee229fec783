/* How other languages write formulas: the spellings that are read as ours, and advice for those
 * that are not. All words are in lower case. */
#pragma once

/* Returns our spelling of a foreign name or symbol with the same meaning, or NULL. */
const char *spelling_alias(const char *word);

/* Returns what to write in place of a name or symbol that is not read, or NULL. For one of our
 * functions, it is the advice for a call with the wrong number of arguments. */
const char *spelling_advice(const char *word);

/* Returns the module that `text` starts with, such as "np." or "std::", or NULL. */
const char *spelling_module(const char *text);

/* The length in bytes of the longest foreign symbol that `text` starts with, or 0. `text` does not
 * start with a name. */
int spelling_symbol_length(const char *text);
