/* What the tests of formulas share. */
#pragma once

#include "formula/parse.h"
#include "formula/program.h"
#include <math.h>

static inline Status parse(Pool *pool, const char *text, Graph *g, Formula *f, Error *error) {
  TRY(graph_create(pool, g, error));
  return formula_parse(g, (Source){text, "text", 1, 1}, (Names){0}, 0, f, error);
}

/* The value of f at (x, y). */
static inline double at(const Graph *g, Formula f, double x, double y) {
  Error error;
  double value;
  return formula_evaluate(g, f, (double[VARIABLES]){x, y}, &value, &error) ? NAN : value;
}
