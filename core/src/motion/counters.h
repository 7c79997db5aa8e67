/* What each stage of the search tried, what it kept, and why it refused the rest. */
#ifndef WC_MOTION_COUNTERS_H
#define WC_MOTION_COUNTERS_H

#include <stdint.h>

/* Work is the search's clock. Its unit is the energy of one cell, which takes some 25 ns. */
enum {
  WC_GRADIENT_WORK = 2,    /* a cell's gradient */
  WC_LOADING_WORK = 3,     /* a cell that is linked to its corners in the editor */
  WC_SINGLE_CELL_WORK = 4, /* a cell that is evaluated alone, not in a vector of eight */
  WC_ENVELOPE_WORK = 4,    /* an element's distance from the true shape */
  WC_WEIGHING_WORK = 12,   /* a cell's parts of the links and couplings */
  WC_PROJECTION_WORK = 80, /* a point that the host puts on the CAD */
  WC_VERTICES_PER_WORK = 8 /* distances or comparisons that cost one unit */
};

typedef enum wc_stage {
  WC_UNTANGLE,
  WC_REFINE,
  WC_DESCEND,
  WC_SMOOTH,
  WC_FLIP,
  WC_TRY,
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
  WC_PINNED,           /* by fixed points, the cluster boundary, or a star too large for a cavity */
  WC_OVER_BUDGET,
  WC_MAKES_SHORT_EDGE,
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
