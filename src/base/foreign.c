#include "base/foreign.h"

#include <gsl/gsl_errno.h>
#include <pthread.h>
#include <sys/mman.h>

/* These take a buffer from OpenBLAS's own pool, and give it back for the next call. */
OPTIONAL(void *, blas_memory_alloc, int position);
OPTIONAL(void, blas_memory_free, void *buffer);

/* OpenBLAS's buffer is 128 MiB on x86-64, and at most that on other common processors. */
enum { BLAS_BUFFER_BYTES = 129 << 20 };

static pthread_mutex_t blas_lock = PTHREAD_MUTEX_INITIALIZER;
static int host_blas_threads;
static bool has_blas_buffer;

/* OpenBLAS maps its buffer in its first call, and retries for ever if that fails. So this checks
 * that there is room, and then has the buffer mapped at once. */
static bool reserve_blas_buffer(void) {
  if (has_blas_buffer || !blas_memory_alloc || !blas_memory_free)
    return true;
  void *trial =
      mmap(NULL, BLAS_BUFFER_BYTES, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (trial == MAP_FAILED)
    return false;
  munmap(trial, BLAS_BUFFER_BYTES);
  blas_memory_free(blas_memory_alloc(0));
  has_blas_buffer = true;
  return true;
}

Status blas_section_begin(Error *error) {
  pthread_mutex_lock(&blas_lock);
  if (!reserve_blas_buffer()) {
    pthread_mutex_unlock(&blas_lock);
    return OUT_OF_MEMORY("there is no room for OpenBLAS's buffer of 0.13 GB");
  }
  host_blas_threads = openblas_get_num_threads();
  if (host_blas_threads > 1)
    openblas_set_num_threads(1);
  return NVFEM_OK;
}

void blas_section_end(void) {
  if (host_blas_threads > 1)
    openblas_set_num_threads(host_blas_threads);
  pthread_mutex_unlock(&blas_lock);
}

static pthread_mutex_t gsl_lock = PTHREAD_MUTEX_INITIALIZER;
static gsl_error_handler_t *host_gsl_handler;

void gsl_section_begin(void) {
  pthread_mutex_lock(&gsl_lock);
  host_gsl_handler = gsl_set_error_handler_off();
}

void gsl_section_end(void) {
  gsl_set_error_handler(host_gsl_handler);
  pthread_mutex_unlock(&gsl_lock);
}
