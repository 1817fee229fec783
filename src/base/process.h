/* Settings that hold for the whole process. */
#pragma once

/* OpenBLAS's threads would fight OpenMP's, and change the rounding. */
void blas_serial(void);

/* For the start of our own programs; the library leaves its host as it is. */
void process_tune(void);
