#include "study/export.h"

#include "io/vtu.h"

Status result_print_vtu(const Result *result, FILE *stream, Error *error) {
  SCOPED Pool work = {0};
  const Space *space = &result->solution.space;
  Nodal nodal;
  double(*tensor)[3][3]; /* VTK's tensors are 3 x 3 in any dimension */
  TRY(result_nodal(&work, result, &nodal, error));
  TRY(NEW(&work, tensor, space->dofs));
  for (Index i = 0; i < space->dofs; i++)
    for (int a = 0; a < space->dim; a++)
      for (int b = 0; b < space->dim; b++)
        tensor[i][a][b] = nodal.hessian[i * pair_count(space->dim) + pair_of(a, b)];
  const PointData data[] = {
      {"u", 1, nodal.u}, {"hessian", 9, (const double *)tensor}, {"error", 1, nodal.error}};
  return vtu_print(stream, space, data, COUNT(data) - !nodal.error, error);
}
