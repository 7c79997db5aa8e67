/* The moves of one round: each faulty cell gets its turn. */
#ifndef WC_REPAIR_SWEEP_H
#define WC_REPAIR_SWEEP_H

#include "repair/state.h"

/* Moves the vertices within some rings of the faulty cells, and surveys the mesh. */
void wc_descend_near_faults(wc_search_state *s, int rings, int iterations);

/* Leaves the survey to the caller. */
void wc_sweep(wc_search_state *s, int round, bool are_all_stubborn);

#endif
