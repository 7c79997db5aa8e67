/* The time limit, progress and cancelling. */
#ifndef WC_BASE_WATCH_H
#define WC_BASE_WATCH_H

#include <stdatomic.h>
#include <stdbool.h>
#include <wellcentered.h>

typedef struct wc_watch {
  double deadline, next_call;
  wc_progress_fn *progress;
  void *context;
  double fraction;
  _Atomic int64_t remaining;
  atomic_int ending; /* WC_ENDED_ON_TARGET until something says stop */
} wc_watch;

void wc_watch_start(wc_watch *watch, const wc_options *options);

/* Whether to stop. Any thread may ask; only the one that `is_caller` reports progress. */
bool wc_watch_stops(wc_watch *watch, bool is_caller);

#endif
