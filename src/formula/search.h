/* The operations that search for their value at each point: a root, and the best controls. Each
 * runs an inner program many times, with its own guesses as the bound variables. The result at a
 * point does not depend on the other points of the batch. */
#pragma once

#include "formula/program.h"

/* The outputs of the inner program of OP_LAST_ROOT, which are its operands. */
enum { ROOT_GAP, ROOT_SLOPE, ROOT_SCALE };

/* Sets root[i] for the n <= STRIP points of `inner`, whose free variables have been filled in. */
void search_last_root(const Registers *inner, int n, double *root);

/* Sets the controls that maximise the output of `inner` in the same way. `first` gets the first
 * control that it uses. The other, if there is one, is left in its register of `inner`. */
void search_best_controls(const Registers *inner, int n, double *first);
