/* Triangles that were refined by trial and error can spare many of their new vertices. */
#ifndef WC_REPAIR_COARSEN_H
#define WC_REPAIR_COARSEN_H

#include "repair/state.h"

/* Takes out as many as the best mesh can do without. */
void wc_coarsen(wc_search_state *s);

#endif
