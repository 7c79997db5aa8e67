/* Keeps the OpenMP runtime from hanging or ending the host's process. */
/* NOLINTNEXTLINE(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp): for MAP_ANONYMOUS */
#define _DEFAULT_SOURCE
#include "base/threads.h"

#if defined(_OPENMP) && defined(__linux__)
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>

/* A forked child inherits libgomp's pool but not its threads, and would wait for them forever. */
static void release_pool(void) {
  (void)omp_pause_resource_all(omp_pause_soft);
}

__attribute__((constructor)) static void prepare_for_forks(void) {
  (void)pthread_atfork(release_pool, NULL, NULL);
}

/* libgomp exits if it cannot start a thread. So under a cap on memory, the threads start before
 * anything else is allocated, and only if their stacks fit twice over. */
static int start_threads(int count) {
  struct rlimit memory, stack;
  if (count == 1 || getrlimit(RLIMIT_AS, &memory) || memory.rlim_cur == RLIM_INFINITY)
    return count;
  const size_t usual = (size_t)8 << 20;
  const bool is_known = !getrlimit(RLIMIT_STACK, &stack) && stack.rlim_cur != RLIM_INFINITY;
  const size_t size = 2 * (size_t)count * (is_known ? stack.rlim_cur : usual);
  void *room = mmap(NULL, size, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (room == MAP_FAILED)
    return 1;
  (void)munmap(room, size);
  int started = 0;
#pragma omp parallel num_threads(count) reduction(+ : started)
  started++;
  return started;
}
#elif defined(_OPENMP)
static int start_threads(int count) {
  return count;
}
#endif

int wc_thread_count(int wanted) {
#ifdef _OPENMP
  const int most = 256;
  const int count = wanted > 0 ? wanted : omp_get_num_procs();
  return start_threads(count < most ? count : most);
#else
  (void)wanted;
  return 1;
#endif
}
