/* Rounds of smoothing and trials. Cells that stay faulty gain a penalty, so that their
 * neighbourhood gives way, and the margin offset cools, so that good cells ask for less and less.
 */
#ifndef WC_REPAIR_ROUNDS_H
#define WC_REPAIR_ROUNDS_H

#include "repair/state.h"

typedef struct wc_schedule {
  double offset;       /* the share of the usual margin offset to begin with */
  double shape;        /* the share of the usual shape weight */
  double least_offset; /* where it tends */
  double cooling;      /* the rounds in which it gets halfway there */
  double progress;     /* a gain brings the major faults under this share of the fewest so far */
  /* It stops when it has gone without a gain for `patience` rounds, and a share of those before. */
  double patience, patience_share;
  bool is_local; /* the mesh is the neighbourhood of one stubborn cell, and minor faults can wait */
} wc_schedule;

/* The schedule of a whole patch. */
wc_schedule wc_usual_schedule(const wc_search_state *s, double offset, double shape);

/* Smooths, and makes the flips that pay at once. */
void wc_run_first_round(wc_search_state *s);

/* Returns whether the best counts improved. */
bool wc_run_rounds(wc_search_state *s, wc_schedule schedule);

/* With less margin offset and a loss that saturates, a hopeless cell stops spoiling its neighbours.
 */
void wc_finish(wc_search_state *s);

#endif
