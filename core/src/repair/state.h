/* One search in progress. Its counts do not fall steadily, so the best mesh is kept apart. */
#ifndef WC_REPAIR_STATE_H
#define WC_REPAIR_STATE_H

#include "mesh/zone.h"
#include "repair/moves.h"
#include "repair/penalties.h"
#include "repair/search.h"
#include "tuning.h"

typedef struct wc_search_state {
  wc_context context;
  const wc_goal *goal;
  const wc_effort *effort;
  const wc_parameters *parameters;
  wc_complex *best;
  wc_search_result result;
  int64_t work_at_best; /* when that was kept */
  wc_score start;       /* after refinement; no version with more cells off center is kept */
  wc_watch *watch;
  uint64_t random;

  /* As of the last survey. */
  wc_score score;
  WC_LIST(uint8_t) faults;
  WC_LIST(vec) positions;
  wc_indices all_faulty;
  wc_indices faulty;         /* the cells to work on */
  int64_t major_faults;      /* among those */
  bool minor_faults_wait;    /* while there are others */
  bool ignores_minor_faults; /* as there are others outside this part */

  wc_zone zone; /* scratch space */
  wc_penalties penalties;
  struct wc_half *halves; /* two, once a round has had them */
} wc_search_state;

/* Begins a search whose best mesh is `patch`. False when memory runs out; end it in any case. */
bool wc_begin_search(wc_search_state *s, const wc_domain *domain, const wc_goal *goal,
                     const wc_effort *effort, wc_complex *patch, wc_watch *watch);

/* Goes on with a search on a copy of some of its cells, for one sweep. `part` is zeroed or such a
 * search, whose storage is reused. False when memory runs out. */
bool wc_begin_part(wc_search_state *part, const wc_search_state *whole, const wc_effort *effort,
                   const wc_complex *copy, const wc_indices *cells);

wc_search_result wc_end_search(wc_search_state *s);

bool wc_must_stop(wc_search_state *s);

/* Scores the mesh, and lists the faulty cells to work on. It looks only where there were faults or
 * have been changes. */
void wc_survey_patch(wc_search_state *s);

/* As it is now, but for WC_NEGATIVE, which is as of the last survey; 0 if it is gone. */
unsigned wc_faults_of(wc_search_state *s, wc_index cell);

/* For a mesh that has been surveyed. */
void wc_keep_if_best(wc_search_state *s, bool ties_win);

/* Surveys the mesh, and keeps it if it is the best. */
void wc_take_stock(wc_search_state *s, bool ties_win);

/* Keeps the mesh, which has been surveyed and projected, whether it is better or not. */
void wc_keep(wc_search_state *s);

/* Goes back to the best mesh, and surveys it. */
void wc_return_to_best(wc_search_state *s);

#endif
