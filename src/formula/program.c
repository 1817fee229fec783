#include "formula/program.h"

#include "base/memory.h"
#include "base/parallel.h"
#include "formula/bessel.h"
#include <math.h>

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

/* Appends an instruction for each needed operation, and puts its register in home[f]. A register is
 * used again after last_use[f], the last node that reads it. */
static Status emit(const Graph *g, const bool *needed, const Formula *last_use, Index *home,
                   Program *program, Error *error) {
  SCOPED Pool work = {0};
  Index *spare, spares = 0;
  TRY(NEW(&work, spare, g->count));
  for (Formula f = 0; f < g->count; f++) {
    const Node *node = &g->node[f];
    if (!needed[f] || node->operation >= OP_CONSTANT)
      continue;
    const Formula *operand = node->operand;
    home[f] = spares ? spare[--spares] : program->registers++;
    program->code[program->length++] =
        (Instruction){.operation = node->operation,
                      .result = home[f],
                      .operand = {home[operand[0]], home[operand[1]], home[operand[2]]}};
    for (int k = 0; k < 3; k++) {
      const bool repeated =
          (k > 0 && operand[k] == operand[0]) || (k > 1 && operand[k] == operand[1]);
      if (!repeated && last_use[operand[k]] == f && g->node[operand[k]].operation < OP_CONSTANT)
        spare[spares++] = home[operand[k]];
    }
  }
  return NVFEM_OK;
}

Status program_compile(Pool *pool, const Graph *graph, const Formula *outputs, int count,
                       Program *program, Error *error) {
  TRY(graph_status(graph, error));
  SCOPED Pool work = {0};
  bool *needed;
  Formula *last_use;
  Index *home, length = 0;
  TRY(NEW(&work, needed, graph->count));
  TRY(NEW(&work, last_use, graph->count));
  TRY(NEW(&work, home, graph->count));
  *program = (Program){.registers = VARIABLES, .outputs = count};
  for (int k = 0; k < count; k++)
    needed[outputs[k]] = true;
  graph_mark(graph, graph->count, needed);
  for (Formula f = 0; f < graph->count; f++)
    length += needed[f];
  TRY(NEW(pool, program->code, length));
  for (Formula f = 0; f < graph->count; f++) {
    const Node *node = &graph->node[f];
    if (!needed[f])
      continue;
    for (int k = 0; k < 3; k++)
      last_use[node->operand[k]] = f;
    if (node->operation == OP_VARIABLE)
      home[f] = (Index)node->value;
    if (node->operation == OP_CONSTANT) {
      home[f] = program->registers++;
      program->code[program->length++] =
          (Instruction){.operation = OP_CONSTANT, .result = home[f], .value = node->value};
    }
  }
  program->constants = program->length;
  for (int k = 0; k < count; k++)
    last_use[outputs[k]] = graph->count;
  TRY(emit(graph, needed, last_use, home, program, error));
  for (int k = 0; k < count; k++) {
    program->output[k] = home[outputs[k]];
    program->root[k] = graph->node[outputs[k]];
    program->uses |= program->root[k].uses;
  }
  return NVFEM_OK;
}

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

KERNEL static void execute(const Registers *r, int start, int n) {
  const Program *program = r->program;
  n = n / LANES * LANES; /* tells the compiler that no loop has a remainder */
  for (Index k = program->constants; k < program->length; k++) {
    const Instruction *step = &program->code[k];
    double *restrict result = registers_input(r, step->result) + start;
    const double *first = registers_input(r, step->operand[0]) + start;
    const double *second = registers_input(r, step->operand[1]) + start;
    const double *third = registers_input(r, step->operand[2]) + start;
    switch (step->operation) {
      OPERATIONS(AS_LOOP) /* NOLINT(bugprone-branch-clone): it does not look inside omp simd */
    default: break;
    }
  }
}

void registers_run(const Registers *registers) {
  enum { STRIP = 16 * LANES }; /* few enough points to keep the registers in the first cache */
  for (int start = 0; start < registers->points; start += STRIP)
    execute(registers, start, MIN(STRIP, registers->points - start));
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
