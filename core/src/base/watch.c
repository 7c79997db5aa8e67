#define _POSIX_C_SOURCE 199309L /* NOLINT: for clock_gettime */
#include "base/watch.h"

#include "tuning.h"

#include <math.h>
#include <time.h>

static double seconds(void) {
  struct timespec now;
  clock_gettime(CLOCK_MONOTONIC, &now);
  return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

void wc_watch_start(wc_watch *watch, const wc_options *options) {
  watch->deadline = options->time_limit > 0 ? seconds() + options->time_limit : INFINITY;
  watch->next_call = -INFINITY;
  watch->progress = options->progress;
  watch->context = options->progress_context;
  watch->fraction = 0;
  atomic_init(&watch->remaining, 0);
  atomic_init(&watch->ending, WC_ENDED_ON_TARGET);
}

bool wc_watch_stops(wc_watch *watch, bool is_caller) {
  if (watch->ending != WC_ENDED_ON_TARGET)
    return true;
  const double now = seconds();
  if (now > watch->deadline) {
    watch->ending = WC_ENDED_TIME_LIMIT;
  } else if (is_caller && watch->progress && now >= watch->next_call) {
    watch->next_call = now + WC_PROGRESS_INTERVAL;
    if (watch->progress(watch->context, watch->fraction, watch->remaining))
      watch->ending = WC_ENDED_CANCELLED;
  }
  return watch->ending != WC_ENDED_ON_TARGET;
}
