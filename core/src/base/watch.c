#define _POSIX_C_SOURCE 200112L /* NOLINT: for clocks and threads */
#include "base/watch.h"

#include "geometry/vec.h"
#include "tolerances.h"

#include <math.h>
#include <time.h>

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void wc_watch_start(wc_watch *watch, const wc_options *options) {
  atomic_init(&watch->deadline,
              options->time_limit > 0 ? seconds() + options->time_limit : INFINITY);
  watch->caller = pthread_self();
  watch->next_call = -INFINITY;
  watch->progress = options->progress;
  watch->context = options->progress_context;
  watch->fraction = 0;
  atomic_init(&watch->remaining, 0);
  atomic_init(&watch->ending, WC_ENDED_ON_TARGET);
}

static bool reports_here(const wc_watch *watch) {
  return watch->progress && pthread_equal(watch->caller, pthread_self());
}

bool wc_watch_stops(wc_watch *watch) {
  if (watch->ending != WC_ENDED_ON_TARGET)
    return true;
  const double now = seconds();
  if (now > watch->deadline) {
    int running = WC_ENDED_ON_TARGET;
    atomic_compare_exchange_strong(&watch->ending, &running, WC_ENDED_TIME_LIMIT);
  } else if (reports_here(watch) && now >= watch->next_call) {
    watch->next_call = now + WC_PROGRESS_INTERVAL;
    if (watch->progress(watch->context, watch->fraction, watch->remaining)) {
      watch->ending = WC_ENDED_CANCELLED;
      watch->deadline = seconds();
    }
  }
  return watch->ending != WC_ENDED_ON_TARGET;
}

bool wc_watch_is_overdue(wc_watch *watch) {
  return wc_watch_stops(watch) && seconds() > watch->deadline + WC_GRACE;
}

void wc_watch_wait(wc_watch *watch, const atomic_int *pending) {
  const double start = seconds();
  while (*pending > 0 && reports_here(watch) && !wc_watch_stops(watch)) {
    const double nap = WC_NAP_SHARE * lesser(seconds() - start, WC_PROGRESS_INTERVAL);
    nanosleep(&(struct timespec){0, (long)(1e9 * nap)}, NULL);
  }
}
