#include "formula/graph.h"

#include "formula/bessel.h"
#include <math.h>
#include <string.h>

static uint64_t bits_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}

/* The place in the hash table where `node` is, or belongs. */
static Formula *place_of(const Graph *g, const Node *node) {
  uint64_t hash = bits_of(node->value) + node->operation;
  for (int k = 0; k < 3; k++)
    hash = ((hash ^ hash >> 32) + (uint64_t)node->operand[k]) * 0x9e3779b97f4a7c15U;
  for (hash >>= 32;; hash++) {
    Formula *place = &g->table[hash & (uint64_t)(2 * g->capacity - 1)];
    const Node *other = &g->node[*place];
    if (*place == ZERO ||
        (other->operation == node->operation && bits_of(other->value) == bits_of(node->value) &&
         memcmp(other->operand, node->operand, sizeof node->operand) == 0))
      return place;
  }
}

static Status rebuild(Pool *pool, const Graph *from, Index capacity, Graph *graph, Error *error) {
  Graph g = {.pool = pool, .count = from->count, .capacity = capacity, .state = from->state};
  TRY(NEW(pool, g.node, capacity));
  TRY(NEW(pool, g.table, 2 * capacity));
  memcpy(g.node, from->node, (size_t)g.count * sizeof *g.node);
  for (Formula f = ONE; f < g.count; f++)
    *place_of(&g, &g.node[f]) = f;
  *graph = g;
  return NVFEM_OK;
}

Status graph_create(Pool *pool, Graph *graph, Error *error) {
  Node first[] = {{.operation = OP_CONSTANT, .value = 0, .is_condition = true},
                  {.operation = OP_CONSTANT, .value = 1, .is_condition = true}};
  return rebuild(pool, &(Graph){.count = 2, .node = first}, 256, graph, error);
}

Status graph_copy(Pool *pool, const Graph *from, Graph *graph, Error *error) {
  return rebuild(pool, from, from->capacity, graph, error);
}

Status graph_status(const Graph *graph, Error *error) {
  if (graph->state == GRAPH_OUT_OF_MEMORY)
    return OUT_OF_MEMORY("cannot store the formulas");
  if (graph->state == GRAPH_FULL)
    return BAD_INPUT("the formulas and their derivatives pass the limit of %d operations",
                     MAX_NODES);
  return NVFEM_OK;
}

static Formula intern(Graph *g, Node node) {
  Error ignored;
  if (g->count == g->capacity && g->state == GRAPH_SOUND) {
    if (g->capacity == MAX_NODES)
      g->state = GRAPH_FULL;
    else if (rebuild(g->pool, g, 2 * g->capacity, g, &ignored) != NVFEM_OK)
      g->state = GRAPH_OUT_OF_MEMORY;
  }
  if (g->state != GRAPH_SOUND)
    return ZERO;
  Formula *place = place_of(g, &node);
  if (*place == ZERO) {
    g->node[g->count] = node;
    *place = g->count++;
  }
  return *place;
}

Formula graph_constant(Graph *g, double value) {
  return value == 0 ? ZERO : intern(g, (Node){.operation = OP_CONSTANT, .value = value});
}

Formula graph_variable(Graph *g, int which) {
  return intern(g, (Node){.operation = OP_VARIABLE, .value = which, .uses = 1U << which});
}

static double fold(Operation operation, double a, double b, double c) {
#define AS_CASE(operation, name, operands, value)                                                  \
  case OP_##operation: return (value);
  switch (operation) {
    OPERATIONS(AS_CASE)
  default: return NAN;
  }
}

/* a^n by squaring, for a small whole n: exact for negative a, and far cheaper than pow. */
static Formula whole_power(Graph *g, Formula a, int n) {
  if (n < 0)
    return graph_divide(g, ONE, whole_power(g, a, -n));
  return n == 0 ? ONE
                : graph_multiply(g, graph_square(g, whole_power(g, a, n / 2)), n % 2 ? a : ONE);
}

/* Returns a simpler formula for the operation, or -1 if there is none. The operands of a sum or a
 * product are sorted, so a ZERO or ONE among them is `a`. */
static Formula simplify(Graph *g, Operation operation, Formula a, Formula b, Formula c) {
  const Node first = g->node[a], second = g->node[b];
  switch (operation) {
  case OP_ADD: return a == ZERO ? b : -1;
  case OP_SUB:
    if (b == ZERO)
      return a;
    if (a == b)
      return ZERO;
    return a == ZERO ? graph_apply1(g, OP_NEG, b) : -1;
  case OP_MUL:
    if (a == ZERO)
      return ZERO;
    return a == ONE ? b : -1;
  case OP_DIV: return a == ZERO || b == ONE ? a : -1;
  case OP_NEG: return first.operation == OP_NEG ? first.operand[0] : -1;
  case OP_IF:
    if (b == c)
      return b;
    if (first.uses)
      return -1;
    return a == ZERO ? c : b;
  case OP_POW:
    if (!second.uses && second.value == 0.5)
      return graph_apply1(g, OP_SQRT, a);
    if (!second.uses && fabs(second.value) <= 16 && second.value == floor(second.value))
      return whole_power(g, a, (int)second.value);
    return -1;
  default: return -1;
  }
}

Formula graph_apply(Graph *g, Operation operation, Formula a, Formula b, Formula c) {
  if ((operation == OP_ADD || operation == OP_MUL) && a > b)
    return graph_apply(g, operation, b, a, c);
  Node node = {.operation = operation,
               .operand = {a, b, c},
               .uses = graph_uses(g, a) | graph_uses(g, b) | graph_uses(g, c)};
  for (int k = 0; k < 3; k++)
    node.search_depth = MAX(node.search_depth, g->node[node.operand[k]].search_depth);
  if (bound_by(operation))
    node.search_depth++;
  if (operation >= OP_LAST_ROOT) { /* a search counts as using x, so that it is never folded */
    node.uses = (node.uses & ~bound_by(operation)) | 1U << VAR_X;
    return intern(g, node);
  }
  if (!node.uses)
    return graph_constant(g, fold(operation, g->node[a].value, g->node[b].value, g->node[c].value));
  const Formula simpler = simplify(g, operation, a, b, c);
  if (simpler >= 0)
    return simpler;
  const bool compares = operation == OP_LESS || operation == OP_AT_MOST || operation == OP_EQUAL;
  const bool jumps =
      compares || operation == OP_IF || operation == OP_SIGN || operation == OP_FLOOR;
  node.may_jump = jumps || g->node[a].may_jump || g->node[b].may_jump;
  node.is_condition =
      compares || (operation == OP_IF && g->node[b].is_condition && g->node[c].is_condition);
  return intern(g, node);
}

Formula graph_apply1(Graph *g, Operation operation, Formula a) {
  return graph_apply(g, operation, a, ZERO, ZERO);
}

Formula graph_apply2(Graph *g, Operation operation, Formula a, Formula b) {
  return graph_apply(g, operation, a, b, ZERO);
}

Formula graph_add(Graph *g, Formula a, Formula b) {
  return graph_apply2(g, OP_ADD, a, b);
}

Formula graph_subtract(Graph *g, Formula a, Formula b) {
  return graph_apply2(g, OP_SUB, a, b);
}

Formula graph_multiply(Graph *g, Formula a, Formula b) {
  return graph_apply2(g, OP_MUL, a, b);
}

Formula graph_divide(Graph *g, Formula a, Formula b) {
  return graph_apply2(g, OP_DIV, a, b);
}

Formula graph_square(Graph *g, Formula a) {
  return graph_multiply(g, a, a);
}

Formula graph_scale(Graph *g, double factor, Formula a) {
  return graph_multiply(g, graph_constant(g, factor), a);
}

Formula graph_logical_not(Graph *g, Formula a) {
  return graph_apply2(g, OP_EQUAL, a, ZERO);
}

Formula graph_logical_and(Graph *g, Formula a, Formula b) {
  return graph_apply(g, OP_IF, a, graph_apply(g, OP_IF, b, ONE, ZERO), ZERO);
}

Formula graph_logical_or(Graph *g, Formula a, Formula b) {
  return graph_apply(g, OP_IF, a, ONE, graph_apply(g, OP_IF, b, ONE, ZERO));
}

Formula finite_or(Graph *g, Formula f, Formula otherwise) {
  const Formula size = graph_apply1(g, OP_ABS, f);
  const Formula is_finite = graph_apply2(g, OP_LESS, size, graph_constant(g, INFINITY));
  return graph_apply(g, OP_IF, is_finite, f, otherwise);
}
