/* The little of OpenMP that is not a pragma, so that the core also builds without it. */
#ifndef WC_BASE_THREADS_H
#define WC_BASE_THREADS_H

#include <stddef.h>
#ifdef _OPENMP
#include <omp.h>
#endif

/* The number of threads to use when `wanted` are asked for; 0 asks for all cores. A host's own
 * OpenMP setting is ignored: Gmsh sets it to 1. */
static inline int wc_thread_count(int wanted) {
#ifdef _OPENMP
  const int most = 256;
  int count = wanted > 0 ? wanted : omp_get_num_procs();
  return count < most ? count : most;
#else
  (void)wanted;
  return 1;
#endif
}

static inline int wc_thread_number(void) {
#ifdef _OPENMP
  return omp_get_thread_num();
#else
  return 0;
#endif
}

/* Threads for a cheap loop over `count` items: a short one ends before a second thread wakes. */
static inline int wc_threads_for(ptrdiff_t count, int threads) {
  return count < 20000 ? 1 : threads;
}

/* Where share `part` of `parts` begins among `count` items. */
static inline ptrdiff_t wc_share(ptrdiff_t count, int part, int parts) {
  return count * part / parts;
}

#endif
