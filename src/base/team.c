#include "base/team.h"

#include <math.h>

void team_reduce(const Team *team, Reduction how, int count, double *values) {
  if (team)
    team->reduce(team, how, count, values);
}

double team_sum(const Team *team, double value) {
  team_reduce(team, REDUCE_SUM, 1, &value);
  return value;
}

double team_largest(const Team *team, double value) {
  team_reduce(team, REDUCE_LARGEST, 1, &value);
  return value;
}

double team_least(const Team *team, double value) {
  return -team_largest(team, -value);
}

bool team_any(const Team *team, bool holds) {
  return team_largest(team, holds) > 0;
}

double team_norm(const Team *team, double value) {
  const double largest = team_largest(team, value); /* which keeps the squares from overflowing */
  if (largest == 0 || isinf(largest))
    return largest;
  return largest * sqrt(team_sum(team, pow(value / largest, 2)));
}

/* Returns the first rank on which something holds, or the size of the team if there is none. */
static int first_rank(const Team *team, bool holds) {
  return (int)team_least(team, holds ? team->rank : team->size);
}

void team_choose(const Team *team, double value, void *data, size_t bytes) {
  if (team)
    team->broadcast(team, first_rank(team, value == team_largest(team, value)), data, bytes);
}

Status team_first_failure(const Team *team, Status status, Error *error) {
  if (!team)
    return status;
  const int failed = first_rank(team, status != NVFEM_OK);
  if (failed == team->size)
    return status;
  team->broadcast(team, failed, &status, sizeof status);
  team->broadcast(team, failed, error, sizeof *error);
  return status;
}

Status team_agree(const Team *team, Status status, Error *error) {
  if (status != NVFEM_OK && error->cause == CAUSE_NO_MEMORY)
    return status;
  return team_first_failure(team, status, error);
}
