/* The commands, and what they share. */
#pragma once

#include "cli/arguments.h"
#include "problem/problem.h"

/* The first serves solve and converge. */
typedef Status Command(Pool *pool, const Arguments *arguments, Error *error);
Command command_study, command_compare, command_check;

/* Finds, before any work, what would stop the files being written. Changes no file. */
Status files_check(const Arguments *arguments, Error *error);

/* Refuses `input`, which may be NULL, if it is `output`, or one of the files to be written. */
Status file_spare(const char *output, const char *input, Error *error);
Status files_spare(const Arguments *arguments, const char *input, Error *error);

/* Opens a problem with the settings, and spares its file and its mesh. */
Status open_problem(Pool *pool, const Arguments *arguments, const char *name, Problem **problem,
                    Error *error);

/* Where the text for people goes: standard error if a file takes standard output. */
FILE *screen(const Arguments *arguments);
