/* The check that A is symmetric, where a file states an entry on both sides of the diagonal. */
#pragma once

#include "problem/problem.h"
#include "problem/statements.h"

/* Refuses a12 and a21, or another such pair, if their values differ at any of some sample points.
 */
Status symmetry_check(const Statements *all, const Problem *problem, Error *error);
