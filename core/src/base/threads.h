/* The little of OpenMP that is not a pragma, so that the core also builds without it. */
#ifndef WC_BASE_THREADS_H
#define WC_BASE_THREADS_H

#include "tolerances.h"

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#ifdef _OPENMP
#include <omp.h>
#endif

/* The number of threads to use when `wanted` are asked for; 0 asks for all cores. A host's own
 * OpenMP setting is ignored: Gmsh sets it to 1. */
int wc_thread_count(int wanted);

static inline int wc_thread_number(void) {
#ifdef _OPENMP
  return omp_get_thread_num();
#else
  return 0;
#endif
}

/* Threads for a cheap loop over `count` items: a short one ends before a second thread wakes. */
static inline int wc_threads_for(ptrdiff_t count, int threads) {
  return count < WC_THREADED_LOOP ? 1 : threads;
}

/* Where share `part` of `parts` begins among `count` items. */
static inline ptrdiff_t wc_share_start(ptrdiff_t count, int part, int parts) {
  return count * part / parts;
}

/* For an array that threads write at once in one loop, and that is plain elsewhere. */
#define WC_LOAD(place) __atomic_load_n(place, __ATOMIC_RELAXED)
#define WC_STORE(place, value) __atomic_store_n(place, value, __ATOMIC_RELAXED)

/* NOLINTNEXTLINE(readability-non-const-parameter): the builtin writes through it */
static inline bool wc_swap_if(int32_t *place, int32_t expected, int32_t value) {
  return __atomic_compare_exchange_n(place, &expected, value, false, __ATOMIC_RELAXED,
                                     __ATOMIC_RELAXED);
}

typedef void wc_task_fn(void *context, ptrdiff_t task);

/* One thread runs the tasks without OpenMP, whose regions cost more than a small task. */
static inline void wc_run_tasks(int threads, ptrdiff_t first, ptrdiff_t end, wc_task_fn *run,
                                void *context) {
  if (threads == 1 || end - first < 2) {
    for (ptrdiff_t task = first; task < end; task++)
      run(context, task);
    return;
  }
#pragma omp parallel for num_threads(threads)
  for (ptrdiff_t task = first; task < end; task++)
    run(context, task);
}

#endif
