/* Rounds of smoothing and trials. Cells that stay faulty gain a penalty, so that their
 * neighbourhood gives way, and the margin offset cools, so that good cells ask for less and less.
 */
#ifndef WC_REPAIR_ROUNDS_H
#define WC_REPAIR_ROUNDS_H

#include "repair/state.h"

typedef struct wc_schedule {
  double heat; /* the share of the usual margin offset and shape weight to begin with */
  bool ignores_minor_faults; /* from the first round on, and even once no other is left */
  double descent;            /* iterations in each round */
  double progress;           /* a gain brings the faults under this share of the fewest so far */
  /* It stops when it has gone without a gain for `patience` rounds, and a share of those before. */
  double patience, patience_share;
  /* If a refinement may follow, it also stops after so many rounds, or once it is clear that this
   * share of the cells stays off center. */
  double most_rounds, coarse_share;
} wc_schedule;

void wc_run_rounds(wc_search_state *s, wc_schedule schedule);

#endif
