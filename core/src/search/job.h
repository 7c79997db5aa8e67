/* One call of wc_optimize, and its stages. Each that returns a bool is false when memory runs out.
 */
#ifndef WC_SEARCH_JOB_H
#define WC_SEARCH_JOB_H

#include "base/watch.h"
#include "mesh/order.h"
#include "mesh/short_edges.h"
#include "motion/counters.h"
#include "repair/score.h"
#include "search/trace.h"

typedef struct wc_job {
  wc_options options;
  int threads;
  wc_watch watch;
  const wc_order *order;
  wc_domain *domain; /* of the sorted mesh */
  wc_tuning tuning;
  wc_goal goal;
  wc_edge_floor floor;

  /* It begins with the domain's points and elements under their own indices. */
  wc_complex mesh;
  WC_LIST(transform) transforms; /* each of the input's, then its inverse */
  WC_LIST(uint8_t) faults;       /* wc_fault bits of each cell */
  WC_LIST(double) measures;      /* of each of the domain's labels */
  wc_score score;
  wc_index cell_count, most_cells;
  bool is_cut;       /* from a larger mesh; the caller sees to the cells in the halo of that cut */
  bool lacked_cells; /* some refinement would have passed `most_cells` */
  const char *violation; /* of an invariant, if that is why a stage has failed */
  wc_counters counters;
  int64_t longest_chain; /* of work that no number of threads would shorten */
  int passes;
  wc_trace trace;
} wc_job;

wc_status wc_accept_options(const wc_options *given, wc_options *options, wc_error *error);

static inline double wc_target_for(const wc_job *job, double max_angle, double margin) {
  const double q = job->domain->dimension == 2 ? cos(max_angle * WC_DEGREE) : margin;
  return greater(q - WC_TARGET_ROUNDING, 2 * WC_SAFELY_ACUTE);
}

/* The least h/R that the options ask for. */
static inline double wc_wanted_target(const wc_job *job) {
  return wc_target_for(job, job->options.max_angle, job->options.margin);
}

/* That is reached by way of 85, 80, 75... degrees, or of margins of 0.02, 0.04, 0.06..., because a
 * count of faults does not say how far a cell is from the target. Step 0 is the default. */
static inline double wc_target_at_step(const wc_job *job, int step) {
  return lesser(wc_wanted_target(job), wc_target_for(job, 85 - 5 * step, (step + 1) / 50.0));
}

/* Makes the mesh from the domain. */
wc_status wc_start(wc_job *job, wc_error *error);

/* Releases what that made, so that it may be called again. */
void wc_job_free(wc_job *job);

/* Links the periodic vertices, and fixes the orbits that cannot move as one. */
bool wc_link_copies(wc_job *job);

/* Fixes the vertices where surfaces touch in a point, and marks the tips of sharp wedges. */
bool wc_inspect_fans(wc_job *job);

/* Marks the wedges between tetrahedra, and lowers the floors in them. */
bool wc_mark_wedges(wc_job *job);

/* Sets the faults and the score. */
bool wc_survey(wc_job *job);

/* Likewise with the weights and the last target, whether the phases got that far or not. */
bool wc_survey_whole_goal(wc_job *job);

/* Whether a cell outside the halo of the caller's cut has one of these faults. */
bool wc_has_faults(const wc_job *job, unsigned faults);

/* Runs the phases, after wc_begin_phases. */
bool wc_repair(wc_job *job);
bool wc_minimize_powers(wc_job *job);

#endif
