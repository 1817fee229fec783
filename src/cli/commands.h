/* The commands, and what they share. */
#pragma once

#include "cli/arguments.h"
#include "study/study.h"

typedef Status Command(Pool *pool, const Arguments *arguments, Error *error);

/* nvfem solve, nvfem converge and nvfem adapt. */
Command command_study;

/* The first step of those: opens the problem, and describes the study that the arguments ask for.
 */
Status study_request(Pool *pool, const Arguments *arguments, Study *study, Error *error);

/* Their second step: runs the study into an empty result, and prints its table and its warnings. */
Status study_show(const Arguments *arguments, Study study, Result *result, Error *error);

/* Each of these is the command of its name. */
Command command_compare, command_check, command_export, command_list;

/* Refuses output files that cannot be written or are named twice, and a plot that gnuplot cannot
 * draw. It is called before any work, and changes no file. */
Status check_outputs(const Arguments *arguments, Error *error);

/* Whether two paths, which may be NULL, lead to one regular file, or will once it is written. */
bool same_file(const char *one, const char *other);

/* Fails if writing `output` would overwrite `input`. Either may be NULL. */
Status check_distinct(const char *output, const char *input, Error *error);

/* Fails if one of arguments->file would overwrite `input`, which may be NULL. */
Status protect_input(const Arguments *arguments, const char *input, Error *error);

/* Opens a problem with the settings of --set, and mentions a clash of names. `table` is as for
 * problem_look_up. It fails if an output would overwrite the problem's file or its mesh. */
Status open_problem(Pool *pool, const Arguments *arguments, const char *name, const char *table,
                    Problem **problem, Error *error);

/* Prints the notices about the mesh of a study on standard error. */
void print_notices(const Result *result);

/* Prints warnings on standard error, each after `prefix`. A warning that recurs from level to level
 * is printed only for the last. */
void print_warnings(const char *prefix, const Warnings *warnings);

/* Fails if there have been `count` > 0 warnings and the user has asked for --strict. */
Status strict_verdict(const Arguments *arguments, int count, Error *error);

/* Returns the stream for text that people read. It is standard output, unless one of the output
 * files goes there, and then it is standard error. */
FILE *screen(const Arguments *arguments);
