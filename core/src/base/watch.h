/* The time limit, progress and cancelling. */
#ifndef WC_BASE_WATCH_H
#define WC_BASE_WATCH_H

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <wellcentered.h>

typedef struct wc_watch {
  _Atomic double deadline; /* a cancel brings it forward */
  double next_call;
  pthread_t caller;
  wc_progress_fn *progress;
  void *context;
  double fraction;
  _Atomic int64_t remaining;
  atomic_int ending; /* WC_ENDED_ON_TARGET until something says stop */
} wc_watch;

void wc_watch_start(wc_watch *watch, const wc_options *options);

/* Whether to stop. Any thread may ask; only the one that started the watch reports progress. */
bool wc_watch_stops(wc_watch *watch);

/* Whether the stop is so long past that even the work in hand should be dropped. */
bool wc_watch_is_overdue(wc_watch *watch);

/* On the thread that reports progress, goes on doing so until other threads bring `pending` to 0.
 */
void wc_watch_wait(wc_watch *watch, const atomic_int *pending);

#endif
