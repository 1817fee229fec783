/* OpenBLAS and GSL keep settings for the whole process, which belong to the host program. We change
 * them only inside a section, whose end puts them back. Only one thread at a time is in a section
 * for each library. */
#pragma once

#include "base/error.h"

/* OpenBLAS's own functions, which read and set the number of its threads. */
int openblas_get_num_threads(void);
void openblas_set_num_threads(int threads);

/* Sets OpenBLAS to one thread, since its threads would compete with OpenMP's and change the
 * rounding. It fails if there is no room for OpenBLAS's buffer, and then no section has begun. */
Status blas_section_begin(Error *error);

/* Gives OpenBLAS back the number of threads that the host had set. */
void blas_section_end(void);

/* Makes GSL return its errors. By default it aborts, also when an allocation fails. */
void gsl_section_begin(void);

/* Gives GSL back the host's error handler. */
void gsl_section_end(void);
