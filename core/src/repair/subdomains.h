/* A sweep on several threads. The faults are divided among subdomains, and each is swept on a copy.
 * The vertices between them stay, so each round has other subdomains. */
#ifndef WC_REPAIR_SUBDOMAINS_H
#define WC_REPAIR_SUBDOMAINS_H

#include "repair/sweep.h"

/* As wc_sweep. False, with the mesh as it was, if the effort or the faults do not call for it. */
bool wc_sweep_in_subdomains(wc_search_state *s, wc_round round);

#endif
