/* Reads a problem file. */
#include "fuzz.h"

#include "problem/problem.h"

static Status exercise(Pool *pool, Bytes bytes, Error *error) {
  (void)pool;
  Problem *p;
  TRY(problem_parse(bytes, NULL, 0, &p, error));
  require(!p->dim || p->least_dim <= p->dim);
  require(p->exact == ABSENT || !(graph_uses(&p->graph, p->exact) & USES_SOLUTION));
  for (int a = 0; a < 3; a++)
    require(p->box.low[a] < p->box.high[a]);
  for (int k = 0; k < p->warnings.count; k++)
    require(strstr(p->warnings.item[k].message, "input:"));
  problem_destroy(p);
  return NVFEM_OK;
}
