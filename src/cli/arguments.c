#include "cli/arguments.h"

#include "base/text.h"
#include <limits.h>
#include <stdlib.h>
#include <string.h>

enum { DEFAULT_LEVELS = 4 };

/* Its value goes to whichever of `number`, `text` and `flag` is not NULL. */
typedef struct {
  const char *name, *value, *help;
  int *number, least;
  const char **text;
  bool *flag;
} Option;

typedef struct {
  Option item[15];
} Options;

static Options options_of(Arguments *a, const char **setting) {
  nvfem_options *o = &a->options;
  return (Options){{
      {"--set", "NAME=VALUE", "replace or add a key or a `let`; may be repeated", .text = setting},
      {"--n", "N", "cells along a side of the box (16; in 3-D, 4)", &o->n, .least = 1},
      {"--mesh", "FILE", "a Gmsh mesh, in place of the problem's domain", .text = &o->mesh},
      {"--refine", "R", "uniform refinements before the first solve (0)", &o->refine, .least = 0},
      {"--levels", "L", "for converge: the number of meshes (4)", &o->levels, .least = 2},
      {"--degree", "P", "of the Lagrange elements, 1 to 4 (1)", &o->degree, .least = 1},
      {"--method", "M", "nvfem, nvfem-lumped or fem (nvfem)", .text = &o->method},
      {"--solver", "S", "multigrid, lu or block-gmres (multigrid)", .text = &o->solver},
      {"--iteration", "I", "if quasilinear: fixed-point or newton (fixed-point)",
       .text = &o->iteration},
      {"--quadrature", "Q", "degree of the rule for the coefficients (2 P + 2)", &o->quadrature,
       .least = 1},
      {"--hessian-error", "", "measure the error of the finite element Hessian too",
       .flag = &o->hessian_error},
{"--h2-error", "", "measure the error in the broken H2 norm too", .flag = &o->h2_error},
      {"--csv", "FILE", "write the table; - is standard output", .text = &a->file[CSV]},
      {"--vtu", "FILE", "write u, its Hessian and its error, for ParaView", .text = &a->file[VTU]},
      {"--plot", "FILE", "draw u, or for converge the rates: .png, .pdf or .svg",
       .text = &a->file[PLOT]},
  }};
}

void arguments_help(void) {
  puts("Usage: nvfem solve    PROBLEM [OPTION]...   solve on one mesh\n"
       "       nvfem converge PROBLEM [OPTION]...   solve on finer and finer meshes; give rates\n"
       "       nvfem list                           describe the built-in problems\n"
       "       nvfem --help | --version\n\n"
       "Solves A : D^2u + b . Du + c u = f with u = g on the boundary, and nonlinear\n"
       "equations, by finite elements. PROBLEM is a built-in name, or a file such as\n\n"
       "  box = -1 1                    # or: mesh = part.msh\n"
       "  a22 = 2 + sign(x*y)           # A is the identity unless stated\n"
       "  exact = sin(pi*x)*sin(pi*y)   # or state f and g\n\n"
       "Options, with their defaults:");
  Arguments unused;
  const Options options = options_of(&unused, NULL);
  for (int k = 0; k < COUNT(options.item); k++) {
    const Option *o = &options.item[k];
    printf("  %s %-*s%s\n", o->name, 18 - (int)strlen(o->name), o->value, o->help);
  }
  puts("\nExamples:\n"
       "  nvfem solve test2 --set K=50 --n 64 --plot u.png\n"
       "  nvfem converge test1 --degree 2 --csv -\n\n"
       "Exit status: 0 done, 1 a failed solve or write, 2 bad input or usage.\n"
       "`man nvfem` describes problem files.");
}

static Status read_number(const Option *option, const char *text, Error *error) {
  char *end;
  const long long number = strtoll(text, &end, 10);
  if (*end || number < option->least)
    return BAD_INPUT("%s takes a whole number of at least %d, not '%s'", option->name,
                     option->least, text);
  if (number > INT_MAX)
    return BAD_INPUT("%s %s is too large", option->name, text);
  *option->number = (int)number;
  return NVFEM_OK;
}

/* Reads argv[*at] as "--name value" or "--name=value", and leaves *at on its last word. */
static Status read_option(char **argv, int *at, Arguments *a, Error *error) {
  const char **setting = &a->setting[a->settings], *word = argv[*at];
  const Options options = options_of(a, setting);
  const size_t length = strcspn(word, "=");
  const Option *option = NULL;
  for (int k = 0; k < COUNT(options.item); k++)
    if (strncmp(word, options.item[k].name, length) == 0 && !options.item[k].name[length])
      option = &options.item[k];
  if (!option)
    return BAD_INPUT("unknown option '%s'; see nvfem --help", word);
  if (option->flag) {
    *option->flag = true;
    return word[length] ? BAD_INPUT("%s takes no value", option->name) : NVFEM_OK;
  }
  const char *value = word[length] ? word + length + 1 : argv[++*at];
  if (!value || !*value || (!word[length] && strncmp(value, "--", 2) == 0))
    return BAD_INPUT("%s needs a value: %s %s", option->name, option->name, option->value);
  if (option->number)
    return read_number(option, value, error);
  *option->text = value;
  a->settings += option->text == setting;
  return NVFEM_OK;
}

static bool mentions(char **argv, const char *word) {
  while (*++argv && strcmp(*argv, "--") != 0)
    if (strcmp(*argv, word) == 0)
      return true;
  return false;
}

static Status read_study(int argc, char **argv, Arguments *a, Error *error) {
  bool options_ended = false;
  for (int at = 2; at < argc; at++) {
    if (!options_ended && strcmp(argv[at], "--") == 0)
      options_ended = true;
    else if (!options_ended && argv[at][0] == '-')
      TRY(read_option(argv, &at, a, error));
    else if (a->problem)
      return BAD_INPUT("one problem at a time: both '%s' and '%s' are given", a->problem, argv[at]);
    else
      a->problem = argv[at];
  }
  if (!a->problem)
    return BAD_INPUT("%s needs a problem: a file, or a name from nvfem list", argv[1]);
  if (a->action == SOLVE && a->options.levels)
    return BAD_INPUT("--levels is for nvfem converge");
  if (a->action == CONVERGE && !a->options.levels)
    a->options.levels = DEFAULT_LEVELS;
  return NVFEM_OK;
}

Status arguments_parse(Pool *pool, int argc, char **argv, Arguments *a, Error *error) {
  static const char *const COMMANDS[] = {"solve", "converge", "list", "help"};
  if (argc < 2)
    return BAD_INPUT("no command; see nvfem --help");
  *a = (Arguments){.action = mentions(argv, "--version") ? VERSION : HELP};
  if (a->action == VERSION || mentions(argv, "--help") || mentions(argv, "-h"))
    return NVFEM_OK;
  int choice;
  TRY(text_choose("command", argv[1], COMMANDS, COUNT(COMMANDS), &choice, error));
  a->action = (Action)choice;
  if (a->action == LIST && argc > 2)
    return BAD_INPUT("list takes no arguments");
  if (a->action == LIST || a->action == HELP)
    return NVFEM_OK;
  NEW(pool, a->setting, argc);
  return read_study(argc, argv, a, error);
}
