#include "mpi/world.h"

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

/* A process that has failed waits this long for the others to end too. */
static const double PATIENCE_SECONDS = 2;

/* The time that a note takes to arrive, and that an abort takes to reach every process. */
static const double NOTE_SECONDS = 0.5, ABORT_SECONDS = 30;

static void reduce(const Team *team, Reduction how, int count, double *values) {
  MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_DOUBLE, how == REDUCE_SUM ? MPI_SUM : MPI_MAX,
                team_communicator(team));
}

static void broadcast(const Team *team, int sender, void *data, size_t bytes) {
  MPI_Bcast(data, (int)bytes, MPI_BYTE, sender, team_communicator(team));
}

static Team world = {.reduce = reduce, .broadcast = broadcast};
static const Team own = {.size = 1, .reduce = reduce, .broadcast = broadcast};
const Team *const WORLD_TEAM = &world, *const OWN_TEAM = &own;

static MPI_Comm ending; /* carries only the messages of the end, which so match no others */
static Error *run_error;
static int standard_error = STDERR_FILENO;

MPI_Comm team_communicator(const Team *team) {
  return team == WORLD_TEAM ? MPI_COMM_WORLD : MPI_COMM_SELF;
}

/* Waits for a request, and returns false if it is not complete after that many seconds. */
static bool wait_for(MPI_Request *request, double seconds) {
  const double deadline = MPI_Wtime() + seconds;
  for (;;) {
    int is_complete;
    MPI_Test(request, &is_complete, MPI_STATUS_IGNORE);
    if (is_complete || MPI_Wtime() > deadline)
      return is_complete;
    usleep(1000);
  }
}

/* Whether a note has come from a rank below `limit`. */
static bool has_note_below(int limit) {
  int found = 0;
  for (int rank = 0; rank < limit && !found; rank++)
    MPI_Iprobe(rank, 0, ending, &found, MPI_STATUS_IGNORE);
  return found;
}

/* Chooses one of the processes that have failed to give the message. The first sends a note to all
 * the others, and if several do so at once, the lowest rank among them speaks. */
static bool is_speaker(MPI_Request *barrier) {
  if (has_note_below(world.size))
    return false;
  for (int rank = 0; rank < world.size; rank++)
    MPI_Send(NULL, 0, MPI_BYTE, rank, 0, ending);
  wait_for(barrier, NOTE_SECONDS);
  return !has_note_below(world.rank);
}

static void print_failure(void) {
  fflush(stdout);
  dprintf(standard_error, "nvfem: %s\n", run_error->message);
}

/* Returns the status on which all processes agree, or aborts them if some do not come here. */
static Status conclude(Status status) {
  MPI_Request barrier;
  MPI_Ibarrier(ending, &barrier);
  if (!wait_for(&barrier, status == NVFEM_OK ? INFINITY : PATIENCE_SECONDS)) {
    if (is_speaker(&barrier))
      print_failure();
    else
      sleep((unsigned)ABORT_SECONDS);
    PMPI_Abort(MPI_COMM_WORLD, exit_status(status));
  }
  status = team_first_failure(&world, status, run_error);
  if (status != NVFEM_OK && world.rank == 0)
    print_failure();
  return status;
}

int world_end(Status status) {
  status = conclude(status);
  PetscFinalize();
  MPI_Finalize();
  return exit_status(status);
}

/* Ends the run from within a library, whose objects may be in no state to be finalised. */
static _Noreturn void end_at_once(Status status) {
  status = conclude(status);
  MPI_Finalize();
  exit(exit_status(status));
}

/* Turns an error of PETSc into one of ours. Those about arguments come from the user's options. */
static Status translate(PetscErrorCode code, const char *function, const char *text, Error *error) {
  if (!text || !*text)
    PetscErrorMessage(code, &text, NULL);
  /* The allocator of PETSc 3.18 reports a line number in the place of its code. */
  if (code == PETSC_ERR_MEM || strcmp(function, "PetscMallocAlign") == 0)
    return OUT_OF_MEMORY("PETSc cannot allocate on rank %d", world.rank);
  if (code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_ARG_WRONG ||
      code == PETSC_ERR_ARG_OUTOFRANGE || code == PETSC_ERR_USER || code == PETSC_ERR_FILE_OPEN)
    return BAD_INPUT("PETSc refuses its input, in %s: %s", function, text);
  return FAILED("PETSc has failed, in %s: %s", function, text);
}

static PetscErrorCode end_on_error(MPI_Comm communicator, int line, const char *function,
                                   const char *file, PetscErrorCode code, PetscErrorType type,
                                   const char *text, void *context) {
  (void)communicator, (void)line, (void)file, (void)type, (void)context;
  end_at_once(translate(code, function, text, run_error));
}

/* hypre aborts the run, with no word, if it cannot allocate. MPI's profiling interface lets this
 * function stand in for the real one, which is then called PMPI_Abort. */
int MPI_Abort(MPI_Comm communicator, int code) {
  (void)communicator;
  Error *error = run_error;
  if (errno == ENOMEM)
    end_at_once(OUT_OF_MEMORY("a solver of PETSc cannot allocate on rank %d", world.rank));
  end_at_once(
      FAILED("a solver of PETSc has aborted on rank %d, with the code %d", world.rank, code));
}

/* All processes print the same table, so all but the leader print into the void. */
static void silence(void) {
  const int nowhere = open("/dev/null", O_WRONLY);
  standard_error = dup(STDERR_FILENO);
  dup2(nowhere, STDOUT_FILENO);
  dup2(nowhere, STDERR_FILENO);
  close(nowhere);
}

void world_start(int argc, char **argv, Error *error) {
  int threading;
  run_error = error;
  /* With threads, the partitioner Scotch gives other parts on every run. */
  setenv("SCOTCH_PTHREAD_NUMBER", "1", 0);
  MPI_Init_thread(NULL, NULL, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &world.rank);
  MPI_Comm_size(MPI_COMM_WORLD, &world.size);
  MPI_Comm_dup(MPI_COMM_WORLD, &ending);
  if (world.rank > 0)
    silence();
  PetscPushErrorHandler(end_on_error, NULL);
  PetscOptionsSetValue(NULL, "-no_signal_handler", NULL);
  PetscInitialize(&argc, &argv, NULL, NULL);
}

/* Some objects are destroyed by all processes together. One that is out of memory is alone, and so
 * leaves its objects to the end of the run. */
static void destroy(void *object) {
  if (run_error->cause != CAUSE_NO_MEMORY)
    PetscObjectDestroy((PetscObject *)&object);
}

Status petsc_own(Pool *pool, void *object, Error *error) {
  return pool_defer(pool, destroy, object, error);
}

bool petsc_has(const char *option) {
  PetscBool is_given;
  PetscOptionsHasName(NULL, NULL, option, &is_given);
  return is_given;
}

void petsc_default(const char *option, const char *value) {
  if (!petsc_has(option))
    PetscOptionsSetValue(NULL, option, value);
}
