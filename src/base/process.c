#include "base/process.h"

#include "base/file.h"
#include "base/foreign.h"
#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>
#ifdef __GLIBC__
#include <malloc.h>
#endif

/* This stops OpenBLAS's threads. It is NULL unless OpenBLAS was built on pthreads. */
OPTIONAL(int, blas_thread_shutdown_, void);

/* Before main begins, OpenBLAS starts threads that each map a large buffer, and retry for ever if
 * that fails. Only a variable in the environment of a new process can prevent it. */
static void restart_without_blas_threads(char **argv) {
  struct rlimit space, data;
  if (getrlimit(RLIMIT_AS, &space) != 0 || getrlimit(RLIMIT_DATA, &data) != 0)
    return;
  if (space.rlim_cur == RLIM_INFINITY && data.rlim_cur == RLIM_INFINITY)
    return;
  const char *threads = getenv("OPENBLAS_NUM_THREADS");
  if (threads && strcmp(threads, "1") == 0)
    return;
  if (setenv("OPENBLAS_NUM_THREADS", "1", 1) == 0)
    execv("/proc/self/exe", argv);
}

void process_tune(char **argv) {
  if (openblas_get_num_threads() > 1) {
    restart_without_blas_threads(argv);
    openblas_set_num_threads(1);
  }
  if (blas_thread_shutdown_) /* idle threads spin for a tenth of a second after loading */
    blas_thread_shutdown_();
  outputs_watch_signals();
#ifdef M_TRIM_THRESHOLD
  /* malloc keeps the pages that it frees, or the next step would have to fault them in again. */
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, 256 << 20);
#endif
#pragma omp parallel
  {
    /* The threads start now, since OpenMP ends the process if there is no room for them later. */
#pragma omp barrier
  }
}
