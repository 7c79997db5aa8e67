/* The search for a better version of one patch. */
#ifndef WC_REPAIR_SEARCH_H
#define WC_REPAIR_SEARCH_H

#include "base/watch.h"
#include "repair/score.h"

/* Whether a version of the patch may be kept. After a no, the search ends. */
typedef bool wc_audit_fn(void *context, const wc_complex *patch);

typedef struct wc_effort {
  double enrichment; /* cells to add at the start, for each that is faulty */
  double refinement; /* if not 0, the factor on the size where faults are dense */
  double heat;       /* the share of the headroom to begin with */
  bool descends;     /* moves many vertices at once, too */
  int attempts;      /* to kick, for each cell that is still faulty at the end */
  double strength;   /* of the hardest kick, up to 1 */
  int64_t work;      /* cells evaluated */
  wc_index most_cells;
  uint64_t seed;
  wc_audit_fn *audit; /* may be null */
  void *audit_context;
} wc_effort;

typedef struct wc_search_result {
  wc_score before, after;
  bool changed, refused, out_of_memory;
  int64_t work;
} wc_search_result;

/* Replaces `patch` by the best version found. If it has invalid cells, only mends those. */
wc_search_result wc_search(const wc_domain *domain, const wc_goal *goal, const wc_effort *effort,
                           wc_complex *patch, wc_watch *watch);

#endif
