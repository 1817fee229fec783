/* The nvfem-mpi command: solve and converge on several processes. */
#include "base/process.h"
#include "base/text.h"
#include "mpi/files.h"
#include "mpi/parts.h"
#include "mpi/scope.h"
#include <ctype.h>
#include <stdlib.h>
#include <string.h>

static const char HELP_TEXT[] =
    "Usage: mpirun -n RANKS nvfem-mpi solve|converge PROBLEM [OPTION]... [PETSC_OPTION]...\n\n"
    "Does what nvfem solve and nvfem converge do, on several processes. See nvfem --help for\n"
    "problems and options. It takes the method nvfem, 2-D and 3-D, and Dirichlet data.\n"
    "It does not take --plot, --plot-mesh or another --solver.\n\n"
    "  --vtu NAME.pvtu   write NAME_0.vtu, NAME_1.vtu, ... and their list, for ParaView\n\n"
    "PETSc's options have one dash and follow PROBLEM, as -ksp_monitor, -log_view or -pc_type "
    "gamg.";

typedef struct {
  int count;
  char **word; /* count, and then NULL */
} CommandLine;

/* PETSc's options have an underscore, but for a few. Any other word with one dash is left to our
 * own parser, so that a slip such as -degree is refused. */
static bool is_for_petsc(const char *word) {
  return word[0] == '-' && isalpha((unsigned char)word[1]) &&
         (strchr(word, '_') || strcmp(word, "-info") == 0 || strcmp(word, "-help") == 0);
}

/* Whether the word after one of PETSc's options is its value. */
static bool is_value(const char *word) {
  return word[0] != '-' || isdigit((unsigned char)word[1]) || word[1] == '.';
}

/* Divides the command line between us and PETSc. Both lists have room for all of it. */
static void divide(int argc, char **argv, CommandLine *ours, CommandLine *petscs) {
  bool options_ended = false;
  petscs->word[petscs->count++] = argv[0];
  for (int at = 0; at < argc; at++) {
    options_ended |= strcmp(argv[at], "--") == 0;
    if (options_ended || !is_for_petsc(argv[at])) {
      ours->word[ours->count++] = argv[at];
      continue;
    }
    petscs->word[petscs->count++] = argv[at];
    if (at + 1 < argc && is_value(argv[at + 1]))
      petscs->word[petscs->count++] = argv[++at];
  }
  ours->word[ours->count] = petscs->word[petscs->count] = NULL;
}

/* The names of PETSc's options that are still unused once it has started. They are the user's, from
 * the command line, a file or the environment. */
typedef struct {
  PetscInt count;
  char **name; /* count, without their dashes */
} PendingOptions;

/* Whether PETSc reads this option only as it ends. */
static bool is_read_last(const char *name) {
  return text_starts_with(name, "log_view") || text_starts_with(name, "options_") ||
         text_starts_with(name, "memory_view");
}

/* PETSc would pass over a misspelt option in silence. */
static void mention_unused(PendingOptions pending) {
  for (PetscInt k = 0; k < pending.count; k++) {
    PetscBool is_used;
    PetscOptionsUsed(NULL, pending.name[k], &is_used);
    if (!is_used && !is_read_last(pending.name[k]))
      fprintf(stderr, "nvfem: PETSc has not used the option -%s\n", pending.name[k]);
  }
}

static Status command_shared_study(Pool *pool, const Arguments *a, Error *error) {
  const Distributor distributor = parts_distributor();
  Study study;
  Result *result;
  PETSC_STDOUT = screen(a); /* PETSc's monitors must stay out of the table of --csv - */
  TRY(scope_check_arguments(a, error));
  TRY(team_agree(WORLD_TEAM, study_request(pool, a, &study, error), error));
  TRY(files_check(a, study.problem, error));
  TRY(scope_check_problem(a, study.problem, error));
  study.distributor = &distributor;
  TRY(result_create(pool, &result, error));
  TRY(study_show(a, study, result, error));
  TRY(team_agree(WORLD_TEAM, stream_check(stdout, "standard output", error), error));
  TRY(files_write(a, result, error));
  return strict_verdict(a, result->warnings.count, error);
}

static Status run(CommandLine ours, Error *error) {
  SCOPED Pool pool = {0};
  Arguments arguments;
  TRY(arguments_parse(&pool, ours.count, ours.word, &arguments, error));
  if (arguments.action == HELP)
    puts(HELP_TEXT);
  else if (arguments.action == VERSION)
    puts("nvfem-mpi " NVFEM_VERSION);
  else if (arguments.action == SOLVE || arguments.action == CONVERGE)
    TRY(command_shared_study(&pool, &arguments, error));
  else
    return NOT_APPLICABLE("nvfem-mpi has no command %s, but only solve and converge; use nvfem",
                          ours.word[1]);
  return stream_check(stdout, "standard output", error);
}

int main(int argc, char **argv) {
  Error error = {0};
  char *our_words[argc + 1], *petsc_words[argc + 1];
  CommandLine ours = {.word = our_words}, petscs = {.word = petsc_words};
  if (!getenv("OMP_NUM_THREADS")) /* the other cores are for the other processes */
    omp_set_num_threads(1);
  process_tune(argv);
  divide(argc, argv, &ours, &petscs);
  world_start(petscs.count, petscs.word, &error);
  PendingOptions pending;
  PetscOptionsLeftGet(NULL, &pending.count, &pending.name, NULL);
  const Status status = run(ours, &error);
  if (status == NVFEM_OK)
    mention_unused(pending);
  PetscOptionsLeftRestore(NULL, &pending.count, &pending.name, NULL);
  return world_end(status);
}
