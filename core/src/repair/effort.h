/* What the search of one cluster is asked to do, what it may spend, and what it reports. */
#ifndef WC_REPAIR_EFFORT_H
#define WC_REPAIR_EFFORT_H

#include "base/watch.h"
#include "mesh/short_edges.h"
#include "motion/counters.h"
#include "repair/score.h"

struct wc_search_state;

/* One attempt at a cluster. It leaves what it found as the search's best mesh. */
typedef void wc_attempt_fn(struct wc_search_state *search);

typedef struct wc_effort {
  const wc_domain *domain;
  const wc_goal *goal;
  wc_watch *watch;
  const double *measures; /* of each label, in the whole mesh */
  wc_attempt_fn *attempt;
  int attempts;
  unsigned cures, holds; /* as in wc_phase */
  wc_edge_floor floor;
  bool keeps_connectivity, may_refine;
  bool has_all_threads; /* no other cluster is searched meanwhile */
  int threads;
  wc_index most_cells;
  double most_work;
  uint64_t seed;
} wc_effort;

static inline int threads_of(const wc_effort *effort) {
  return effort->has_all_threads ? effort->threads : 1;
}

/* Whether the mesh needs a refinement that it cannot have, so that more work would be wasted. */
static inline bool is_unaffordable(const wc_tuning *tuning, bool lacked_cells,
                                   const wc_score *score, wc_index cells) {
  return lacked_cells && (double)score->off_center > tuning->unaffordable_share * cells;
}

typedef struct wc_search_result {
  wc_score before, after;
  bool is_kept;       /* otherwise the cluster is to stay as it was */
  bool is_unfaithful; /* and could not be made faithful */
  bool lacked_cells;  /* it was refused a change for its most_cells */
  bool out_of_memory;
  const char *violation; /* as in wc_editor */
  int attempts;
  wc_index cells;
  int64_t work, parallel_work; /* the second is the part that ran beside the rest */
  wc_counters counters;
} wc_search_result;

#endif
