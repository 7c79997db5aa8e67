/* One phase: passes over the clusters of some faults, until none is left that is worth another. */
#ifndef WC_SEARCH_PHASE_H
#define WC_SEARCH_PHASE_H

#include "repair/effort.h"
#include "search/job.h"

typedef enum wc_pace {
  WC_THOROUGH, /* passes go on until each fault is cured or given up, or the budget is spent */
  WC_ONE_PASS, /* the next phase inherits its failures */
  WC_BRIEF,    /* with a share of the budget, since it often cannot succeed */
  WC_LIGHT,    /* with small clusters, few attempts and a small budget */
  WC_STEPWISE  /* brief, after raising the target a step; and again for as long as it applies */
} wc_pace;

typedef struct wc_phase {
  const char *name;
  bool (*applies)(const wc_job *job);
  bool (*set_sizes)(wc_job *job); /* lowers sizes before the first pass; may be null */
  unsigned cures; /* the wc_fault bits that clusters form around. They count from now on */
  unsigned holds; /* a cluster that has gained any of these is rolled back */
  wc_attempt_fn *attempt;
  wc_pace pace;
  double budget; /* of work; 0 for what its pace allows */
} wc_phase;

/* These are false when memory runs out. */
bool wc_begin_phases(wc_job *job);
bool wc_run_phase(wc_job *job, const wc_phase *phase);

/* The cells that stay invalid are in no cluster from now on, so their corners stay. */
void wc_fence_invalid_cells(wc_job *job);

#endif
