/* The limits on the size of a problem. */
#include "mpi/parts.h"

#include "base/memory.h"

/* What PETSc and hypre add to the engine's own memory, as measured: for each entry of a matrix, and
 * for each unknown. */
enum { BYTES_PER_ENTRY = 24, BYTES_PER_DOF = 600 };

static int processes_on_this_machine(void) {
  MPI_Comm machine;
  int count;
  MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  MPI_Comm_size(machine, &count);
  MPI_Comm_free(&machine);
  return count;
}

Status parts_check_size(const Equation *e, const Plan *plan, double cells, Error *error) {
  const Footprint whole = study_footprint(e, plan, cells);
  const Footprint part = study_footprint(e, plan, cells / WORLD_TEAM->size);
  char what[80];
  if (e->dim == 1)
    return NOT_APPLICABLE("%s: nvfem-mpi does not solve problems in 1-D; use nvfem", e->file);
  snprintf(what, sizeof what, "a problem of %.3g unknowns", whole.dofs);
  if (fmax(whole.dofs, cells) > 0.9 * INDEX_MAX)
    return TOO_LARGE("%s in %.3g cells is too large: the limit is %.2g of either", what, cells,
                     0.9 * INDEX_MAX);
  /* The longest of PETSc's vectors has all entries of the Hessian. */
  if (whole.dofs * pair_count(e->dim) > 0.9 * (double)PETSC_MAX_INT)
    return TOO_LARGE("%s is too large for the %d-bit indices of this PETSc", what,
                     8 * (int)sizeof(PetscInt));
  if (part.longest > 0.9 * INDEX_MAX)
    return TOO_LARGE("%s is too large for the 32-bit indices within a process: use at least %.0f "
                     "processes",
                     what, ceil(whole.longest / (0.9 * INDEX_MAX)));
  const int processes = processes_on_this_machine();
  const double bytes = part.bytes + BYTES_PER_ENTRY * part.entries + BYTES_PER_DOF * part.dofs;
  snprintf(what, sizeof what, "one machine's share of a problem of %.3g unknowns", whole.dofs);
  return team_agree(WORLD_TEAM, memory_check_each(bytes, processes, what, error), error);
}
