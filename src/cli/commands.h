/* The commands, and what they share. */
#pragma once

#include "cli/arguments.h"
#include "problem/problem.h"

/* The first serves solve and converge. */
typedef Status Command(Pool *pool, const Arguments *arguments, Error *error);
Command command_study, command_compare, command_check, command_export;

/* Finds, before any work, what would stop the files being written. Changes no file. */
Status files_check(const Arguments *arguments, Error *error);

/* Refuses `input`, which may be NULL, if it is `output`, or one of the files to be written. */
Status file_spare(const char *output, const char *input, Error *error);
Status files_spare(const Arguments *arguments, const char *input, Error *error);

/* Opens a problem with the settings, and spares its file and its mesh. */
Status open_problem(Pool *pool, const Arguments *arguments, const char *name, Problem **problem,
                    Error *error);

/* Prints warnings on standard error, each after `prefix`. Of those that recur from level to level,
 * it prints the last.
 */
void print_warnings(const char *prefix, const Warnings *warnings);

/* Fails if there have been `count` > 0 warnings and the user has asked for --strict. */
Status strict_verdict(const Arguments *arguments, int count, Error *error);

/* Where the text for people goes: standard error if a file takes standard output. */
FILE *screen(const Arguments *arguments);
