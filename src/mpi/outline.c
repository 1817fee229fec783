/* What every process must know of a mesh that only the leader has read: its sizes, its groups, and
 * the kind of its curves. */
#include "mpi/parts.h"

#include "mesh/shape.h"
#include <string.h>

/* Returns in `pool` a copy of the leader's data, or NULL if there is no memory. */
static void *copy_from_leader(Pool *pool, const void *data, size_t bytes, Error *error) {
  WORLD_TEAM->broadcast(WORLD_TEAM, 0, &bytes, sizeof bytes);
  void *copy = pool_allocate(pool, bytes, 1, error);
  if (!copy)
    return NULL;
  if (WORLD_TEAM->rank == 0 && bytes > 0)
    memcpy(copy, data, bytes);
  WORLD_TEAM->broadcast(WORLD_TEAM, 0, copy, bytes);
  return copy;
}

/* Replaces `pointer` by one to a copy of the `count` elements to which it points on the leader. The
 * other processes do not follow the old pointer. */
#define SHARE(pool, pointer, count)                                                                \
  (((pointer) = copy_from_leader(pool, pointer, (size_t)(count) * sizeof *(pointer), error))       \
       ? NVFEM_OK                                                                                  \
       : NVFEM_BAD_INPUT)

static Status share_groups(Pool *pool, Mesh *outline, Error *error) {
  Groups *groups = outline->groups;
  TRY(SHARE(pool, groups, 1));
  TRY(SHARE(pool, groups->group, groups->groups));
  TRY(SHARE(pool, groups->label, groups->labels));
  for (Index k = 0; k < groups->groups; k++) {
    const size_t length = WORLD_TEAM->rank == 0 ? strlen(groups->group[k].name) : 0;
    TRY(SHARE(pool, groups->group[k].name, length + 1));
  }
  outline->groups = groups;
  return NVFEM_OK;
}

static Status share_curves(Pool *pool, const Problem *problem, Mesh *outline, Error *error) {
  TRY(SHARE(pool, outline->curves, 1));
  Curves *curves = outline->curves;
  const size_t length = WORLD_TEAM->rank == 0 ? strlen(curves->file) : 0;
  TRY(SHARE(pool, curves->file, length + 1));
  if (!curves->shape)
    return NVFEM_OK;
  return shape_compile(pool, &problem->graph, problem->shape, &curves->shape, error);
}

/* On the other processes, the pointers to the arrays are the leader's, and only tell which exist.
 */
Status mesh_outline(Pool *pool, const Problem *problem, const Mesh *whole, Mesh *outline,
                    Error *error) {
  *outline = whole ? *whole : (Mesh){0};
  WORLD_TEAM->broadcast(WORLD_TEAM, 0, outline, sizeof *outline);
  if (outline->groups)
    TRY(share_groups(pool, outline, error));
  return outline->curves ? share_curves(pool, problem, outline, error) : NVFEM_OK;
}
