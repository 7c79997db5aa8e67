/* One search in progress. Its counts do not fall steadily, so the best mesh is kept apart. */
#ifndef WC_REPAIR_STATE_H
#define WC_REPAIR_STATE_H

#include "repair/moves.h"
#include "repair/search.h"
#include "tuning.h"

typedef struct wc_search_state {
  wc_workpiece piece;
  const wc_goal *goal;
  const wc_effort *effort;
  const wc_style *style;
  wc_complex *best;
  wc_search_result result;
  wc_watch *watch;
  uint64_t random;

  /* As of the last survey. */
  wc_score score;
  WC_LIST(uint8_t) faults;
  wc_indices faulty; /* the cells to work on */

  /* These two may be shorter than the list of vertices. */
  WC_LIST(uint8_t) asleep; /* a cell with all its corners asleep must wait */
  WC_LIST(uint8_t) hem;    /* next to a seam */
  unsigned ignored;        /* faults not to work on */

  WC_LIST(uint8_t) active; /* the vertices of a descent, and their cells */
  wc_indices region;
} wc_search_state;

bool wc_must_stop(wc_search_state *s);

/* Scores the mesh, and lists the faulty cells to work on. */
void wc_survey_patch(wc_search_state *s);

/* As it is now; 0 if it is gone. */
unsigned wc_faults_of(wc_search_state *s, wc_index cell);

/* Surveys the mesh, and keeps it if it is the best. */
void wc_take_stock(wc_search_state *s, bool ties_win);

/* Goes back to the best mesh, and surveys it. */
void wc_return_to_best(wc_search_state *s);

#endif
