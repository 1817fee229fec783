/* Parses a formula, differentiates it twice and evaluates the result. */
#include "fuzz.h"

#include "formula/parse.h"
#include "formula/program.h"

static Status exercise(Pool *pool, Bytes bytes, Error *error) {
  Graph g;
  Formula f;
  double value;
  TRY(graph_create(pool, &g, error));
  TRY(formula_parse(&g, (Source){bytes.data, bytes.name, 1, 1}, (Names){0}, 0, &f, error));
  f = graph_derivative(&g, graph_derivative(&g, f, VAR_X), VAR_X + 1);
  require(g.state == GRAPH_SOUND); /* one formula within the limits always fits */
  return formula_evaluate(&g, f, (double[VARIABLES]){0.3, -0.7}, &value, error);
}
