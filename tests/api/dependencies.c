/* A program that uses OpenMP and GSL itself, and is built with only the flags of nvfem.pc. */
#include <gsl/gsl_sf_bessel.h>
#include <nvfem.h>
#include <omp.h>
#include <string.h>

int main(void) {
  const double start = omp_get_wtime();
  int threads = 0;
#pragma omp parallel num_threads(2) reduction(+ : threads)
  threads++;
  const bool works = threads == 2 && omp_get_wtime() >= start && gsl_sf_bessel_J0(0) > 0.99;
  return works && strcmp(nvfem_version(), NVFEM_VERSION) == 0 ? 0 : 1;
}
