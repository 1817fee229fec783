/* Condition numbers of the block matrix E, by ARPACK on E and on its inverse. Not reentrant. */
#pragma once

#include "linalg/system.h"

typedef struct {
  double singular; /* the largest singular value over the smallest */
  double eigen;    /* the largest modulus of an eigenvalue over the smallest */
} Condition;

/* Computes the condition numbers of E without its fixed unknowns. The system may have at most
 * MAX_WIDTH blocks. */
Status condition_numbers(const System *system, Condition *kappa, Error *error);
