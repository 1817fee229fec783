/* OpenBLAS and GSL keep settings for the whole process, which belong to the host program. We change
 * them only between a begin and its end, which puts them back. One thread at a time is in between.
 */
#pragma once

#include "base/error.h"

int openblas_get_num_threads(void);
void openblas_set_num_threads(int threads);

/* Sets OpenBLAS to one thread, since its threads would fight OpenMP's and change the rounding. It
 * fails, and then needs no end, if there is no room for OpenBLAS's buffer. */
Status blas_section_begin(Error *error);
void blas_section_end(void);

/* Makes GSL return its errors. By default it aborts, also when an allocation fails. */
void gsl_section_begin(void);
void gsl_section_end(void);
