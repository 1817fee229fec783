#include "formula/program.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "formula/bessel.h"
#include "formula/search.h"
#include <math.h>
#include <string.h>

/* glibc has vector forms of these, good to 4 ulp, but declares them only under -ffast-math. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__)
#if __GLIBC_PREREQ(2, 35)
#define VECTOR __attribute__((simd("notinbranch"))) double
VECTOR exp(double), log(double), log10(double), cbrt(double), pow(double, double), erf(double);
VECTOR sin(double), cos(double), tan(double), sinh(double), cosh(double), tanh(double);
VECTOR asin(double), acos(double), atan(double), atan2(double, double);
VECTOR asinh(double), acosh(double), atanh(double), erfc(double), hypot(double, double);
VECTOR log2(double), log1p(double), expm1(double);
#endif
#endif

Status registers_create(Pool *pool, const Program *program, int points, Registers *registers,
                        Error *error) {
  const size_t count = (size_t)program->registers * (size_t)points;
  if (count > 1 << 24)
    TRY(memory_check(8.0 * (double)count * omp_get_max_threads(), "the formula", error));
  *registers = (Registers){.program = program, .points = points};
  TRY(NEW(pool, registers->data, count));
  for (Index k = 0; k < program->constants; k++)
    for (int i = 0; i < points; i++)
      registers_input(registers, program->code[k].result)[i] = program->code[k].value;
  if (program->searches > 0)
    TRY(NEW(pool, registers->inner, program->searches));
  for (Index k = 0; k < program->searches; k++)
    TRY(registers_create(pool, &program->inner[k], MIN(points, STRIP), &registers->inner[k],
                         error));
  return NVFEM_OK;
}

#define AS_LOOP(operation, name, operands, value)                                                  \
  case OP_##operation:                                                                             \
    PRAGMA(omp simd)                                                                               \
    for (int i = 0; i < n; i++) {                                                                  \
      const double a = first[i], b = second[i], c = third[i];                                      \
      (void)b, (void)c;                                                                            \
      result[i] = (value);                                                                         \
    }                                                                                              \
    break;

/* The loops that call the C library cannot be vectorised, and clang would warn of each. */
#ifdef __clang__
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

KERNEL static void execute(const Registers *r, Range code, int start, int n);

/* Runs a search at the n points from `start` on, whose results go to `result`. */
static void search(const Registers *r, const Instruction *step, int start, int n, double *result) {
  const Registers *inner = &r->inner[step->inner];
  const Program *program = inner->program;
  const size_t bytes = (size_t)n * sizeof *result;
  if (step->operation == OP_OTHER_CONTROL) {
    memcpy(result, registers_input(inner, VAR_CONTROL + 1), bytes);
    return;
  }
  for (int v = 0; v < VARIABLES; v++)
    if ((program->uses & ~bound_by(step->operation)) >> v & 1)
      memcpy(registers_input(inner, v), registers_input(r, v) + start, bytes);
  execute(inner, (Range){program->constants, program->varying}, 0, n);
  if (step->operation == OP_LAST_ROOT)
    search_last_root(inner, n, result);
  else
    search_best_controls(inner, n, result);
}

/* Runs a part of the code at the n <= STRIP points from `start` on. */
KERNEL static void execute(const Registers *r, Range code, int start, int n) {
  const Program *program = r->program;
  n = n / LANES * LANES; /* tells the compiler that no loop has a remainder */
  for (Index k = code.begin; k < code.end; k++) {
    const Instruction *step = &program->code[k];
    double *restrict result = registers_input(r, step->result) + start;
    const double *first = registers_input(r, step->operand[0]) + start;
    const double *second = registers_input(r, step->operand[1]) + start;
    const double *third = registers_input(r, step->operand[2]) + start;
    switch (step->operation) {
      OPERATIONS(AS_LOOP) /* NOLINT(bugprone-branch-clone): it does not look inside omp simd */
    default: search(r, step, start, n, result);
    }
  }
}

void registers_run(const Registers *registers) {
  const Range code = {registers->program->constants, registers->program->length};
  for (int start = 0; start < registers->points; start += STRIP)
    execute(registers, code, start, MIN(STRIP, registers->points - start));
}

void registers_run_varying(const Registers *registers, int start, int n) {
  execute(registers, (Range){registers->program->varying, registers->program->length}, start, n);
}

Status formula_evaluate(const Graph *graph, Formula f, const double at[VARIABLES], double *value,
                        Error *error) {
  SCOPED Pool work = {0};
  Program program;
  Registers registers;
  TRY(program_compile(&work, graph, &f, 1, &program, error));
  TRY(registers_create(&work, &program, LANES, &registers, error));
  for (int v = 0; v < VARIABLES; v++)
    *registers_input(&registers, v) = at[v];
  registers_run(&registers);
  *value = *registers_output(&registers, 0);
  return NVFEM_OK;
}
