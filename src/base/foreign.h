/* OpenBLAS and GSL keep settings for the whole process, which belong to the host program. We change
 * them only inside a section, whose end puts them back. Only one thread at a time is in a section
 * for each library. */
#pragma once

#include "base/error.h"

/* Declares a function that not every OpenBLAS exports, and which is then NULL. Only ELF lets a
 * program link without a function that it names. */
#ifdef __ELF__
#define OPTIONAL(type, name, ...) __attribute__((weak)) type name(__VA_ARGS__)
#else
#define OPTIONAL(type, name, ...) static type (*const name)(__VA_ARGS__) = NULL
#endif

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
