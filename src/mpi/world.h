/* The processes of this run: how they start, form teams, and end together.
 *
 * An error within PETSc ends the run from PETSc's error handler. So the calls of PETSc in this
 * folder return only if they have succeeded, and their codes need no checks. */
#pragma once

#include "base/pool.h"
#include "base/team.h"
#include <petscsys.h>

#if defined(PETSC_USE_COMPLEX)
#error "this PETSc has complex scalars, but nvfem-mpi needs real ones"
#elif !defined(PETSC_USE_REAL_DOUBLE)
#error "this PETSc does not have double precision, which nvfem-mpi needs"
#elif defined(PETSC_HAVE_MPIUNI)
#error "this PETSc was built without MPI"
#endif

/* Starts MPI, and then PETSc with these arguments. From here on, only the leader's output is seen.
 * `error` is the one that all later calls use. */
void world_start(int argc, char **argv, Error *error);

/* Ends the run, and returns its exit status. If any process has failed, the cause is printed once.
 * A process may call this while the others still wait for it elsewhere, and then aborts them. */
int world_end(Status status);

/* The team of all processes, and the one that has only this process. */
extern const Team *const WORLD_TEAM, *const OWN_TEAM;

MPI_Comm team_communicator(const Team *team);

/* Makes `pool` the owner of a PETSc object, such as a Mat or a KSP. */
Status petsc_own(Pool *pool, void *object, Error *error);

/* Whether one of PETSc's options has been given. */
bool petsc_has(const char *option);

/* Gives one of PETSc's options a value, unless the user has done so. */
void petsc_default(const char *option, const char *value);
