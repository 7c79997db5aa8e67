/* What each stage of the search tried, what it kept, and why it refused the rest. */
#ifndef WC_MOTION_COUNTERS_H
#define WC_MOTION_COUNTERS_H

#include <stdint.h>

typedef enum wc_stage {
  WC_UNTANGLE,
  WC_REFINE,
  WC_DESCEND,
  WC_SMOOTH,
  WC_FLIP,
  WC_TRY,
  WC_RETRY,
  WC_COARSEN,
  WC_PROJECT,
  WC_STAGE_COUNT
} wc_stage;

typedef enum wc_outcome {
  WC_KEPT,
  WC_NO_GAIN,
  WC_INVERTS,          /* a cell would be inverted or flat */
  WC_CHANGES_TOPOLOGY, /* of a feature, or of its periodic copy */
  WC_LEAVES_ENVELOPE,  /* or the host cannot find the true shape */
  WC_MAKES_EAR,
  WC_PINNED, /* by fixed points, the patch boundary, or a star too large for a cavity */
  WC_OVER_BUDGET,
  WC_OUTCOME_COUNT
} wc_outcome;

typedef struct wc_counters {
  int64_t outcomes[WC_STAGE_COUNT][WC_OUTCOME_COUNT];
  int64_t work[WC_STAGE_COUNT]; /* cells evaluated */
} wc_counters;

static inline void add_counters(wc_counters *total, const wc_counters *part) {
  for (int stage = 0; stage < WC_STAGE_COUNT; stage++) {
    total->work[stage] += part->work[stage];
    for (int outcome = 0; outcome < WC_OUTCOME_COUNT; outcome++)
      total->outcomes[stage][outcome] += part->outcomes[stage][outcome];
  }
}

#endif
