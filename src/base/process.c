#include "base/process.h"

#include <malloc.h>

int openblas_get_num_threads(void);
void openblas_set_num_threads(int threads);
/* Only OpenBLAS on pthreads has it. */
__attribute__((weak)) int blas_thread_shutdown_(void);

void blas_serial(void) {
  if (openblas_get_num_threads() > 1)
    openblas_set_num_threads(1);
}

void process_tune(void) {
  blas_serial();
  if (blas_thread_shutdown_) /* they spin for a tenth of a second after loading */
    blas_thread_shutdown_();
#ifdef M_TRIM_THRESHOLD /* keep freed pages, since the next step would fault them in again */
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
}
