/* Warnings about names that probably do not mean what the author of a problem file thinks. */
#pragma once

#include "problem/problem.h"
#include "problem/statements.h"

/* Adds to problem->warnings. keys_interpret has accepted the statements. */
Status name_warnings_add(const Statements *all, Problem *problem, Error *error);
