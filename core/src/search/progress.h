/* How a run of passes has gone: what the next should work on, and whether it is worth making. */
#ifndef WC_SEARCH_PROGRESS_H
#define WC_SEARCH_PROGRESS_H

#include "search/pass.h"

typedef struct wc_progress {
  bool may_shrink, is_first, was_centered;
  int passes, idle_passes;
  unsigned seeds; /* the faults to work on; 0 when all have been given up */
  bool refines;   /* some sizes have shrunk */
  double work, work_at_gain;
  int64_t at_first, fewest_faults, fewest_major;
  double well_spent; /* in passes whose faults fell steeply */
} wc_progress;

wc_progress wc_begin_progress(wc_job *job, bool may_shrink);

/* Of the run's budget, which grows with the mesh. */
double wc_work_left(const wc_job *job, const wc_progress *so_far);

bool wc_goes_on(wc_job *job, const wc_progress *so_far);

void wc_record_pass(wc_progress *so_far, wc_job *job, const wc_pass *pass);

#endif
