/* Short searches of the neighbourhood of one faulty triangle, each kept only if it paid. Chance
 * decides much of a search, so the last few cells are best cured by trying again. */
#ifndef WC_REPAIR_RETRY_H
#define WC_REPAIR_RETRY_H

#include "repair/state.h"

/* The search's mesh must be its best, and is so again afterwards. */
void wc_retry_faults(wc_search_state *s);

static inline bool may_be_spare(const wc_vertex *vertex) {
  return (vertex->flags & (WC_ADDED | WC_IN_LAYER)) == WC_ADDED;
}

/* Takes out as many of the vertices from `first` on as the best mesh can do without, where some
 * were added. */
void wc_coarsen(wc_search_state *s, wc_index first);

#endif
