/* One search in progress. Its counts do not fall steadily, so the best mesh is kept apart. */
#ifndef WC_REPAIR_STATE_H
#define WC_REPAIR_STATE_H

#include "mesh/zone.h"
#include "motion/context.h"
#include "repair/effort.h"
#include "repair/penalties.h"

typedef struct wc_search_state {
  wc_context context;
  const wc_goal *goal;
  const wc_effort *effort;
  const wc_tuning *tuning;
  wc_complex *best;        /* since the last refinement */
  wc_search_result result; /* whose `after` and `cells` are those of the best mesh */
  int64_t work_before_attempt, work_when_kept;
  uint64_t random;

  /* As of the last survey. */
  wc_score score;
  WC_LIST(uint8_t) faults;
  WC_LIST(vec) positions;
  wc_indices all_faulty;
  wc_indices faulty;         /* the cells to work on */
  int64_t major_faults;      /* among those */
  bool is_late;              /* in the rounds: minor faults now wait while there are others */
  bool ignores_minor_faults; /* as there are others outside this part */

  wc_zone zone; /* scratch space */
  wc_penalties penalties;
} wc_search_state;

/* Begins a search whose best mesh is `cluster`. False when memory runs out; end it in any case. */
bool wc_begin_search(wc_search_state *s, const wc_effort *effort, wc_complex *cluster);

/* Goes on with a search on a copy of some of its cells, for one sweep. False when memory runs out;
 * end it in any case. */
bool wc_begin_part(wc_search_state *part, const wc_search_state *whole, const wc_effort *effort,
                   const wc_complex *copy, const wc_indices *cells);

wc_search_result wc_end_search(wc_search_state *s);

bool wc_must_stop(wc_search_state *s);

/* Scores the mesh, and lists the faulty cells to work on. It looks only where there were faults or
 * have been changes. */
void wc_survey_cluster(wc_search_state *s);

/* As it is now, but for WC_NEGATIVE, which is as of the last survey; 0 if it is gone. */
unsigned wc_faults_of(wc_search_state *s, wc_index cell);

/* For a mesh that has been surveyed. */
void wc_keep_if_best(wc_search_state *s, bool ties_win);

/* Surveys the mesh and keeps it, better or not. Refinement is not on trial: the refined mesh is
 * then the one to beat. */
void wc_keep_anyway(wc_search_state *s);

/* Whether a mesh with that score is better than the cluster was, and has all that is held. */
bool wc_is_worth_keeping(const wc_search_state *s, const wc_score *score);

/* Counts a failure at each corner of the best mesh's faulty cells, if they have had their turn.
 * Returns whether any has. */
bool wc_count_failures(wc_search_state *s);

/* Goes back to the best mesh, and surveys it. */
void wc_return_to_best(wc_search_state *s);

#endif
