#include "fem/integrals.h"

/* Each block of cells has sums of its own, so that the total is the same with any threads. */
typedef double Sums[MAX_OUTPUTS];

static void integrate_batch(const Batch *batch, void *context) {
  double *block_sum = ((Sums *)context)[batch->first / BLOCK_CELLS];
  const Element *e = batch->element;
  for (int k = 0; k < batch->registers.program->outputs; k++) {
    if (program_is_zero(batch->registers.program, k))
      continue;
    double sum = 0;
    contract(1, e->points, e->weight, batch_output(batch, k), batch->scratch);
    for (int l = 0; l < LANES; l++)
      sum += batch->jacobian[l] * batch->scratch[0][l];
    block_sum[k] += sum;
  }
}

Status field_integrate(const Space *space, const Field *field, State state, int quadrature,
                       Integrals *integrals, Error *error) {
  SCOPED Pool work = {0};
  const Index blocks = space->colours.columns;
  Element element;
  Sums *sums;
  TRY(NEW(&work, sums, blocks));
  TRY(element_create(&work, space->dim, space->degree, quadrature, &element, error));
  const Sweep sweep = {.space = space,
                       .element = &element,
                       .field = field,
                       .state = state,
                       .visit = integrate_batch,
                       .context = sums};
  *integrals = (Integrals){.sum = {0}};
  TRY(sweep_run(&sweep, integrals->peak, error));
  for (Index block = 0; block < blocks; block++)
    for (int k = 0; k < field->program.outputs; k++)
      integrals->sum[k] += sums[block][k];
  return NVFEM_OK;
}
