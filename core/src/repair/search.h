/* The search for a better version of one patch. */
#ifndef WC_REPAIR_SEARCH_H
#define WC_REPAIR_SEARCH_H

#include "base/watch.h"
#include "repair/score.h"

typedef struct wc_effort {
  int rounds;
  int patience;      /* rounds without a better mesh before it gives up */
  double enrichment; /* cells to add at the start, for each that is faulty */
  double refinement;
  double heat; /* the share of the headroom to begin with */
  bool descends;
  int attempts;    /* to kick, for each cell that is still faulty then */
  double strength; /* of the hardest kick, up to 1 */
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
