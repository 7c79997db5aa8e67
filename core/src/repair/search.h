/* The search for a better version of one patch. */
#ifndef WC_REPAIR_SEARCH_H
#define WC_REPAIR_SEARCH_H

#include "base/watch.h"
#include "motion/counters.h"
#include "repair/score.h"

typedef enum wc_task { WC_REPAIR, WC_ONLY_REFINE, WC_ONLY_COARSEN } wc_task;

typedef struct wc_effort {
  double spare_vertices; /* cells to add at the start, for each that is faulty */
  bool is_first;         /* no pass has pursued this goal yet */
  bool descends;         /* moves many vertices at once, too */
  wc_task task;
  bool is_hasty;      /* gives up unless the faults fall fast, since refinement may follow */
  double persistence; /* otherwise, a factor on the patience */
  double most_idle_rounds;
  bool is_halved; /* no other patch would keep a second thread busy */
  int threads;
  wc_index most_cells;
  double least_work; /* before it gives up on a major fault */
  double most_work;  /* besides WC_WORK_ANYWAY */
  uint64_t seed;
} wc_effort;

typedef struct wc_search_result {
  wc_score before, after;
  bool changed, out_of_memory;
  wc_index cells;
  int64_t work;
  wc_counters counters;
} wc_search_result;

/* Replaces `patch` by the best version found. If it has invalid cells, only untangles those.
 * Marks the corners of the cells that had their turn and stay faulty as WC_STUCK. */
wc_search_result wc_search(const wc_domain *domain, const wc_goal *goal, const wc_effort *effort,
                           wc_complex *patch, wc_watch *watch);

/* Whether a faulty cell has failed so often that it is left alone. */
bool wc_is_given_up(const wc_complex *mesh, const wc_row *cell, unsigned faults);

#endif
