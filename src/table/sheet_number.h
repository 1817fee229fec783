/* Numbers as people and their programs write them in tables. */
#pragma once

#include <stdbool.h>

/* Reads `cell` on the assumption that `decimal`, '.' or ',', is its decimal mark. It may have
 * markup, grouped digits or Fortran's D exponent, or be written as 1/16, 2^-4, sqrt(2)/8,
 * 1.6*10^-3 or 1.6(-3). An order in brackets after it, as in "1.6e-3 (2.01)", is passed over. NaN
 * and Inf are numbers. */
bool cell_read(const char *cell, char decimal, double *value);

/* Whether the cell is a number with either decimal mark. */
bool cell_is_number(const char *cell);

/* Whether the cell says that it has no value: it is empty, or dashes, or a word such as n/a. */
bool cell_is_gap(const char *cell);

/* Reads the cells along a side from a grid such as "16x16" or "8 x 8 x 8". */
bool cell_read_grid(const char *cell, double *side);

/* Reads a whole number, such as a degree or a dimension, which may have letters round it as in P2,
 * Q_1 or 3D. */
bool cell_read_label(const char *cell, long *value);
