/* A sweep on two threads. A small part is a single cluster, so its faults are parted by a plane,
 * and each side is swept on a copy. The vertices between the sides stay, so each round has another
 * plane. */
#ifndef WC_REPAIR_HALVES_H
#define WC_REPAIR_HALVES_H

#include "repair/sweep.h"

/* As wc_sweep. False, with the mesh as it was, if the effort or the faults do not call for it. */
bool wc_sweep_in_halves(wc_search_state *s, wc_round round);

void wc_free_halves(wc_search_state *s);

#endif
