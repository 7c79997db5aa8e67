/* The moves of one round: each faulty cell gets its turn. */
#ifndef WC_REPAIR_SWEEP_H
#define WC_REPAIR_SWEEP_H

#include "repair/state.h"

typedef struct wc_round {
  int number;
  int descent; /* iterations */
} wc_round;

/* Leaves the survey to the caller. */
void wc_sweep(wc_search_state *s, wc_round round);

/* The first step of a sweep: moves the vertices near the faulty cells, and surveys the mesh. */
void wc_descend_near_faults(wc_search_state *s, int iterations, bool on_all_threads);

#endif
