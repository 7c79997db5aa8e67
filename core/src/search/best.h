/* The best mesh so far. Refinement may lose ground for some passes, and the search may end there.
 */
#ifndef WC_SEARCH_BEST_H
#define WC_SEARCH_BEST_H

#include "search/job.h"

/* Starts zeroed. */
typedef struct wc_best {
  wc_complex mesh;
  wc_score score;
  wc_index cell_count; /* 0 until one is saved */
  double drift;
} wc_best;

/* These are false when memory runs out. */
bool wc_save_if_best(wc_best *best, const wc_job *job);
bool wc_restore_if_better(wc_job *job, const wc_best *best);

#endif
