/* The search for a better version of one patch. */
#ifndef WC_REPAIR_SEARCH_H
#define WC_REPAIR_SEARCH_H

#include "base/watch.h"
#include "repair/score.h"

typedef struct wc_effort {
  int rounds;
  int patience;    /* rounds without a better mesh before it gives up */
  int kick_period; /* rounds without one before a kick; 0 is never */
  bool finishes;   /* ends by giving up on the worst cells, to save the rest */
  int64_t work;    /* cells evaluated */
  wc_index most_cells;
  uint64_t seed;
} wc_effort;

typedef struct wc_search_result {
  wc_score before, after;
  bool changed, out_of_memory;
  int64_t work;
} wc_search_result;

/* Replaces `patch` by the best version found. If it has invalid cells, only mends those. */
wc_search_result wc_search(const wc_domain *domain, const wc_goal *goal, const wc_effort *effort,
                           wc_complex *patch, wc_watch *watch, bool is_caller);

#endif
