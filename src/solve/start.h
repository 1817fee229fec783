/* Where a nonlinear iteration starts. */
#pragma once

#include "solve/linear.h"

/* Evaluates the coefficients of `linear` at `state` as an assembly would, but builds no matrix. It
 * refuses what an assembly refuses, and sets the equation's ellipticity. */
Status check_coefficients(const Task *task, const Linear *linear, State state, Error *error);

/* Refuses those entries of `linear` that do not depend on the solution, if they are not finite. No
 * iterate is to blame for them. */
Status check_data(const Task *task, const Linear *linear, Error *error);

/* Solves `linear` at `state` into the task's solution, which holds the boundary values. The work
 * does not count as a step. */
Status solve_for_start(const Task *task, const Linear *linear, State state, Error *error);

/* The same for Laplace u = `laplacian`, a formula of x. */
Status solve_poisson(const Task *task, Formula laplacian, Error *error);

/* Whether an iteration that could start from anywhere starts from `coarse`, which may be NULL. It
 * does on a bisected mesh, most of which is the mesh before. */
bool is_warm(const Task *task, const Solution *coarse);

/* Sets the task's solution to `coarse`, with the boundary values of its own mesh. */
Status start_from_coarse(const Task *task, const Solution *coarse, Error *error);

/* The mesh that `mesh` refines, or NULL if there is none or it is too coarse to give a start. */
const Mesh *useful_coarse_mesh(const Mesh *mesh);

/* Solves on the useful coarse mesh of the task, if there is one, in `pool`. Sets *coarse to the
 * solution, or leaves it as it is if there is none. A failure there makes the task frugal, unless
 * it is small. */
Status solve_coarser(Pool *pool, Task *task, const Solution **coarse, Error *error);

/* A copy of an iterate, to go back to. */
typedef struct {
  Solution solution;
  double *u; /* dofs */
} Checkpoint;

/* Copies the solution into a checkpoint. One that is all zero first gets its memory from `pool`. */
Status checkpoint_save(Pool *pool, const Solution *solution, Checkpoint *checkpoint, Error *error);

/* Puts the solution back, but for its Hessian. The work since the checkpoint still counts. */
void checkpoint_restore(const Checkpoint *checkpoint, Solution *solution);
