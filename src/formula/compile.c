/* From formulas to a program: the order of the instructions, and their registers. */
#include "formula/program.h"

typedef struct {
  Pool *pool; /* of the program */
  const Graph *graph;
  unsigned bound;       /* the variables that the search round this program binds */
  bool *needed;         /* for each node */
  Formula *last_use;    /* for each node: the last one that reads it, or graph->count to keep it */
  Index *home;          /* for each node: its register */
  Index *inner;         /* for each node that is a search: the number of its inner program */
  Index *spare, spares; /* registers that are free again */
} Compiler;

static Status compile(Pool *pool, const Graph *graph, const Formula *outputs, int count,
                      unsigned bound, Program *program, Error *error);

/* The operands that a node reads from registers. Those of a search are its inner program. */
static int read_operands(const Node *node) {
  return bound_by(node->operation) ? 0 : 3;
}

/* Finds the nodes that the outputs need and their last uses, and counts them in the program. */
static void survey(const Compiler *c, const Formula *outputs, int count, Program *program) {
  const Graph *g = c->graph;
  for (int k = 0; k < count; k++) {
    c->needed[outputs[k]] = true;
    c->last_use[outputs[k]] = g->count;
  }
  for (Formula f = g->count - 1; f >= ZERO; f--) {
    const Node *node = &g->node[f];
    if (!c->needed[f])
      continue;
    program->length++;
    program->searches += bound_by(node->operation) != 0;
    for (int k = 0; k < read_operands(node); k++) {
      const Formula operand = node->operand[k];
      /* What is computed once must outlast all repetitions of the part that reads it. */
      const bool read_repeatedly = node->uses & c->bound && !(graph_uses(g, operand) & c->bound);
      c->needed[operand] = true;
      c->last_use[operand] = read_repeatedly ? g->count : MAX(c->last_use[operand], f);
    }
  }
}

/* Frees the registers of the operands that node f is the last to read. */
static void release_operands(Compiler *c, Formula f) {
  const Node *node = &c->graph->node[f];
  const Formula *operand = node->operand;
  for (int k = 0; k < read_operands(node); k++) {
    const bool repeated =
        (k > 0 && operand[k] == operand[0]) || (k > 1 && operand[k] == operand[1]);
    const bool computed = c->graph->node[operand[k]].operation < OP_CONSTANT;
    if (computed && !repeated && c->last_use[operand[k]] == f)
      c->spare[c->spares++] = c->home[operand[k]];
  }
}

/* Appends the operations that depend on a bound variable, or those that do not. */
static Status emit(Compiler *c, bool varying, Program *program, Error *error) {
  for (Formula f = 0; f < c->graph->count; f++) {
    const Node *node = &c->graph->node[f];
    if (!c->needed[f] || node->operation >= OP_CONSTANT ||
        ((node->uses & c->bound) != 0) != varying)
      continue;
    c->home[f] = c->spares ? c->spare[--c->spares] : program->registers++;
    Instruction *step = &program->code[program->length++];
    *step = (Instruction){.operation = node->operation, .result = c->home[f]};
    for (int k = 0; k < read_operands(node); k++)
      step->operand[k] = c->home[node->operand[k]];
    if (node->operation == OP_OTHER_CONTROL)
      step->inner = c->inner[node->operand[0]];
    if (bound_by(node->operation)) {
      step->inner = c->inner[f] = program->searches++;
      TRY(compile(c->pool, c->graph, node->operand, node->operation == OP_LAST_ROOT ? 3 : 1,
                  bound_by(node->operation), &program->inner[step->inner], error));
    }
    release_operands(c, f);
  }
  return NVFEM_OK;
}

static void place_constants_and_variables(const Compiler *c, Program *program) {
  for (Formula f = 0; f < c->graph->count; f++) {
    const Node *node = &c->graph->node[f];
    if (c->needed[f] && node->operation == OP_VARIABLE)
      c->home[f] = (Index)node->value;
    if (c->needed[f] && node->operation == OP_CONSTANT) {
      c->home[f] = program->registers++;
      program->code[program->length++] =
          (Instruction){.operation = OP_CONSTANT, .result = c->home[f], .value = node->value};
    }
  }
}

static Status compile(Pool *pool, const Graph *graph, const Formula *outputs, int count,
                      unsigned bound, Program *program, Error *error) {
  SCOPED Pool work = {0};
  Compiler c = {.pool = pool, .graph = graph, .bound = bound};
  TRY(NEW(&work, c.needed, graph->count));
  TRY(NEW(&work, c.last_use, graph->count));
  TRY(NEW(&work, c.home, graph->count));
  TRY(NEW(&work, c.inner, graph->count));
  TRY(NEW(&work, c.spare, graph->count));
  Program sizes = {0};
  survey(&c, outputs, count, &sizes);
  *program = (Program){.registers = VARIABLES, .outputs = count};
  TRY(NEW(pool, program->code, sizes.length));
  TRY(NEW(pool, program->inner, sizes.searches));
  place_constants_and_variables(&c, program);
  program->constants = program->length;
  TRY(emit(&c, false, program, error));
  program->varying = program->length;
  TRY(emit(&c, true, program, error));
  for (int k = 0; k < count; k++) {
    program->output[k] = c.home[outputs[k]];
    program->root[k] = graph->node[outputs[k]];
    program->uses |= program->root[k].uses;
  }
  return NVFEM_OK;
}

Status program_compile(Pool *pool, const Graph *graph, const Formula *outputs, int count,
                       Program *program, Error *error) {
  TRY(graph_status(graph, error));
  return compile(pool, graph, outputs, count, 0, program, error);
}
