/* Short searches of the neighbourhood of one faulty cell, each kept only if it paid. Chance decides
 * much of a search, so the last few cells are best cured by trying again. */
#ifndef WC_REPAIR_RETRY_H
#define WC_REPAIR_RETRY_H

#include "repair/state.h"

/* The search's mesh must be its best, and is so again afterwards. */
void wc_retry_faults(wc_search_state *s);

#endif
