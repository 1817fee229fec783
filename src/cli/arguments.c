#include "cli/arguments.h"

#include "base/text.h"
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_LEVELS = 4 };

static const char *const COMMANDS[] = {"solve",  "converge", "compare", "check",
                                       "export", "list",     "help"};

/* Sets of commands, one bit each. */
enum {
  IN_STUDY = 1 << SOLVE | 1 << CONVERGE,
  IN_COMPARE = 1 << COMPARE,
  IN_CHECK = 1 << CHECK,
  IN_SOLVING = IN_STUDY | IN_COMPARE,
  IN_MESHING = IN_SOLVING | 1 << EXPORT
};

/* Its value goes to whichever target is not NULL. `list` is for compare, and takes commas. */
typedef struct {
  const char *name, *value, *help;
  unsigned commands;
  int *number, least;
  double *real;
  bool fraction; /* the real lies between 0 and 1 */
  const char **text;
  bool *flag;
  Words *words, *list;
} Option;

typedef struct {
  Option item[30];
} Options;

static Options options_of(Arguments *a) {
  nvfem_options *o = &a->options;
  // clang-format off
  return (Options){{
    {"--set", "NAME=VALUE", "replace or add a key or a `let`; may be repeated",
     IN_MESHING | IN_CHECK, .words = &a->setting},
    {"--n", "N", "cells along a side of the box (16; in 3-D, 4)", IN_MESHING, &o->n, .least = 1},
    {"--mesh", "FILE", "a Gmsh mesh, in place of the problem's domain", IN_MESHING, .text = &o->mesh},
    {"--refine", "R", "uniform refinements before the first solve (0)",
     IN_MESHING, &o->refine, .least = 0},
    {"--levels", "L", "the number of meshes (4); not for solve",
     IN_MESHING & ~(1 << SOLVE), &o->levels, .least = 1},
    {"--degree", "P", "of the Lagrange elements, 1 to 4 (1); for compare, a list (1,2)",
     IN_MESHING | IN_CHECK, &o->degree, .least = 1, .list = &a->degree},
    {"--method", "M", "nvfem, nvfem-lumped, fem or c0ip (nvfem); for compare, a list (all)",
     IN_SOLVING, .text = &o->method, .list = &a->method},
    {"--solver", "S", "multigrid, lu or block-gmres (multigrid)", IN_SOLVING, .text = &o->solver},
    {"--iteration", "I", "if quasilinear: fixed-point or newton (fixed-point)",
     IN_SOLVING, .text = &o->iteration},
    {"--quadrature", "Q", "degree of the rule for the coefficients (2 P + 2)",
     IN_MESHING, &o->quadrature, .least = 1},
    {"--rtol", "E", "stop iterating at the error E (max u - min u) (when errors are right to 0.1 %)",
     IN_SOLVING, .real = &o->rtol, .fraction = true},
    {"--max-steps", "N", "fail after N GMRES steps or, if not linear, N nonlinear steps",
     IN_SOLVING, &o->max_steps, .least = 1},
    {"--verbose", "", "trace the iterations on standard error", IN_SOLVING, .flag = &a->verbose},
    {"--strict", "", "exit with status 1 if there is a warning",
     IN_MESHING, .flag = &a->strict},
    {"--probe", "X,Y", "give u at this point; may be repeated", IN_STUDY, .words = &a->probe},
    {"--hessian-error", "", "measure the error of the finite element Hessian too",
     IN_STUDY, .flag = &o->hessian_error},
    {"--h2-error", "", "measure the error in the broken H2 norm too", IN_STUDY, .flag = &o->h2_error},
    {"--csv", "FILE", "write the table; - is standard output", IN_SOLVING, .text = &a->file[CSV]},
    {"--vtu", "FILE", "write u, its Hessian and its error, for ParaView",
     IN_STUDY, .text = &a->file[VTU]},
    {"--plot", "FILE", "draw u, or for converge and compare the errors: .png, .pdf or .svg",
     IN_SOLVING, .text = &a->file[PLOT]},
    {"--out", "FOLDER", "compare, export: write all their files there",
     IN_COMPARE | 1 << EXPORT, .text = &a->out},
    {"--with", "FILE", "compare: outside results, as a table; may be repeated", IN_COMPARE, .words = &a->with},
    {"--target", "E", "compare: give the time to reach this error (1e-3)", IN_COMPARE, .real = &a->target},
    {"--norm", "NORM", "compare: l2, h1 or h2, for the target and the plots (l2)",
     IN_COMPARE, .text = &a->norm},
    {"--columns", "NAMES", "compare, check: name every column, as in h,l2_error,-,h1_error",
     IN_COMPARE | IN_CHECK, .text = &a->columns},
    {"--problem", "PROBLEM", "check: expect the rates of this problem", IN_CHECK, .text = &a->problem},
    {"--rate", "[ERROR=]R", "check: expect this rate, as 2, h1=1 or HEADING=1; may be repeated",
     IN_CHECK, .words = &a->rate},
    {"--tolerance", "T", "check: how far a slope may be below its rate (0.1)",
     IN_CHECK, .real = &a->tolerance},
    {"--dim", "D", "check: the dimension, to get h from dofs or cells (2)", IN_CHECK, &a->dim, .least = 1},
    {"--junit", "FILE", "check: write the verdicts as JUnit XML", IN_CHECK, .text = &a->file[JUNIT]},
  }};
  // clang-format on
}

void arguments_help(void) {
  puts("Usage: nvfem solve    PROBLEM [OPTION]...        solve on one mesh\n"
       "       nvfem converge PROBLEM [OPTION]...        solve on finer and finer meshes; give "
       "rates\n"
       "       nvfem compare  [PROBLEM]... [OPTION]...   run methods side by side\n"
       "       nvfem check    FILE [OPTION]...           test the slopes of your results\n"
       "       nvfem export   PROBLEM --out FOLDER ...   write the meshes and the matrices\n"
       "       nvfem list                                describe the built-in problems\n"
       "       nvfem --help | --version\n\n"
       "Solves A : D^2u + b . Du + c u = f with u = g on the boundary, and nonlinear\n"
       "equations, by finite elements. PROBLEM is a built-in name, or a file such as\n\n"
       "  box = -1 1                    # or: mesh = part.msh\n"
       "  a22 = 2 + sign(x*y)           # A is the identity unless stated\n"
       "  exact = sin(pi*x)*sin(pi*y)   # or state f and g\n\n"
       "Options, with their defaults:");
  Arguments unused;
  const Options options = options_of(&unused);
  for (int k = 0; k < COUNT(options.item); k++) {
    const Option *o = &options.item[k];
    printf("  %s %-*s%s\n", o->name, 18 - (int)strlen(o->name), o->value, o->help);
  }
  puts("\nExamples:\n"
       "  nvfem solve test2 --set K=50 --n 64 --plot u.png\n"
       "  nvfem converge test1 --degree 2 --csv -\n"
       "  nvfem compare hoelder --degree 2 --with mine.csv --plot both.png\n"
       "  nvfem check mine.csv --problem hoelder --degree 2 --junit rates.xml\n\n"
       "Exit status: 0 done, 1 a failed check, solve or write, or a warning with --strict,\n"
       "2 bad input or usage.\n"
       "`man nvfem` describes problem files.");
}

Status whole_number(const char *name, const char *text, int least, int *number, Error *error) {
  char *end;
  const long long whole = strtoll(text, &end, 10);
  if (*end || whole < least)
    return BAD_INPUT("%s takes a whole number of at least %d, not '%s'", name, least, text);
  if (whole > INT_MAX)
    return BAD_INPUT("%s %s is too large", name, text);
  *number = (int)whole;
  return NVFEM_OK;
}

static Status append(Pool *pool, Words *words, const char *word, Error *error) {
  TRY(GROW(pool, words->item, words->count));
  words->item[words->count++] = word;
  return NVFEM_OK;
}

static Status store(Pool *pool, const Option *o, char *value, bool as_list, Error *error) {
  if (as_list && o->list) {
    while (value)
      TRY(append(pool, o->list, text_trim(strsep(&value, ",")), error));
    return NVFEM_OK;
  }
  if (o->real && (!text_number(value, o->real) || *o->real < 0))
    return BAD_INPUT("%s takes a number of at least 0, not '%s'", o->name, value);
  if (o->fraction && !(*o->real > 0 && *o->real < 1))
    return BAD_INPUT("%s takes a number above 0 and below 1, not '%s'", o->name, value);
  if (o->text)
    *o->text = value;
  return o->number  ? whole_number(o->name, value, o->least, o->number, error)
         : o->words ? append(pool, o->words, value, error)
                    : NVFEM_OK;
}

static Status misplaced(const Option *option, Action action, Error *error) {
  error_set(error, "%s is for nvfem", option->name);
  for (int k = 0, count = 0; k < COUNT(COMMANDS); k++)
    if (option->commands >> k & 1)
      error_set(error, "%s%s %s", error->message, count++ ? "," : "", COMMANDS[k]);
  return BAD_INPUT("%s; not for %s", error->message, COMMANDS[action]);
}

/* Reads argv[*at] as "--name value" or "--name=value", and leaves *at on its last word. */
static Status read_option(Pool *pool, char **argv, int *at, Arguments *a, Error *error) {
  char *word = argv[*at];
  const Options options = options_of(a);
  const size_t length = strcspn(word, "=");
  const Option *option = NULL;
  for (int k = 0; k < COUNT(options.item); k++)
    if (strncmp(word, options.item[k].name, length) == 0 && !options.item[k].name[length])
      option = &options.item[k];
  if (!option)
    return BAD_INPUT("unknown option '%s'; see nvfem --help", word);
  if (!(option->commands >> a->action & 1))
    return misplaced(option, a->action, error);
  if (option->flag) {
    *option->flag = true;
    return word[length] ? BAD_INPUT("%s takes no value", option->name) : NVFEM_OK;
  }
  char *value = word[length] ? word + length + 1 : argv[++*at];
  if (!value || !*value || (!word[length] && strncmp(value, "--", 2) == 0))
    return BAD_INPUT("%s needs a value: %s %s", option->name, option->name, option->value);
  return store(pool, option, value, a->action == COMPARE, error);
}

static bool mentions(char **argv, const char *word) {
  while (*++argv && strcmp(*argv, "--") != 0)
    if (strcmp(*argv, word) == 0)
      return true;
  return false;
}

static Status check_counts(Arguments *a, Error *error) {
  const Words *w = &a->operand;
  const char *what = a->action == CHECK ? "file" : "problem";
  if (a->action != COMPARE && w->count > 1)
    return BAD_INPUT("one %s at a time: both '%s' and '%s' are given", what, w->item[0],
                     w->item[1]);
  if (a->action != COMPARE && w->count == 0)
    return BAD_INPUT("%s needs a %s: %s", COMMANDS[a->action], what,
                     a->action == CHECK ? "your results, as a table"
                                        : "a file, or a name from nvfem list");
  if (a->options.levels == 1 && a->action != EXPORT)
    return BAD_INPUT(
        "--levels takes a whole number of at least 2 here, since a rate needs two meshes");
  if (!a->options.levels && (a->action == CONVERGE || a->action == EXPORT))
    a->options.levels = DEFAULT_LEVELS;
  return NVFEM_OK;
}

static void print_trace(const char *line, void *context) {
  (void)context;
  fprintf(stderr, "%s\n", line);
}

Status arguments_parse(Pool *pool, int argc, char **argv, Arguments *a, Error *error) {
  if (argc < 2)
    return BAD_INPUT("no command; see nvfem --help");
  *a = (Arguments){mentions(argv, "--version") ? VERSION : HELP, .target = -1, .tolerance = -1};
  if (a->action == VERSION || mentions(argv, "--help") || mentions(argv, "-h"))
    return NVFEM_OK;
  int choice;
  TRY(text_choose("command", argv[1], COMMANDS, COUNT(COMMANDS), &choice, error));
  a->action = (Action)choice;
  if (a->action == LIST && argc > 2)
    return BAD_INPUT("list takes no arguments");
  if (a->action == LIST || a->action == HELP)
    return NVFEM_OK;
  bool options_ended = false;
  for (int at = 2; at < argc; at++)
    if (!options_ended && strcmp(argv[at], "--") == 0)
      options_ended = true;
    else if (!options_ended && argv[at][0] == '-')
      TRY(read_option(pool, argv, &at, a, error));
    else
      TRY(append(pool, &a->operand, argv[at], error));
  if (a->verbose)
    a->options.verbose = print_trace;
  return check_counts(a, error);
}
