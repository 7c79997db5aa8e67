/* One call of wc_optimize, and its stages. Each that returns a bool is false when memory runs out.
 */
#ifndef WC_SEARCH_JOB_H
#define WC_SEARCH_JOB_H

#include "base/watch.h"
#include "mesh/order.h"
#include "motion/counters.h"
#include "repair/score.h"
#include "search/trace.h"

typedef struct wc_job {
  wc_options options;
  int threads;
  wc_watch watch;
  const wc_order *order;
  wc_domain *domain; /* of the sorted mesh */
  wc_goal goal;

  /* It begins with the domain's points and elements under their own indices. */
  wc_complex mesh;
  WC_LIST(transform) transforms; /* each of the input's, then its inverse */
  WC_LIST(uint8_t) faults;       /* wc_fault bits of each cell */
  wc_score score;
  wc_index cell_count, most_cells;
  bool is_cut; /* from a larger mesh; the caller sees to the cells in the halo of that cut */
  bool has_refined, avoids_refining;
  bool has_spent_growth; /* at some time, though the best mesh may be from before */
  double drift;          /* as from wc_check_drift */
  wc_counters counters;
  int passes;
  wc_trace trace;
} wc_job;

wc_status wc_accept_options(const wc_options *given, wc_options *options, wc_error *error);

/* Makes the mesh from the domain. */
wc_status wc_start(wc_job *job, wc_error *error);

/* Links the periodic vertices, and fixes the orbits that cannot move as one. */
bool wc_link_copies(wc_job *job);

/* Fixes the vertices where surfaces touch in a point, and marks the tips of sharp wedges. */
bool wc_inspect_fans(wc_job *job);

/* Marks the wedges between tetrahedra, and lowers the floors in them. */
bool wc_mark_wedges(wc_job *job);

/* Sets the faults and the score. */
bool wc_survey(wc_job *job);

/* Whether a cell outside the halo of the caller's cut has one of these faults. */
bool wc_has_faults(const wc_job *job, unsigned faults);

bool wc_repair(wc_job *job);
bool wc_minimize_powers(wc_job *job);

#endif
