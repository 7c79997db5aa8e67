#ifndef WC_SEARCH_LAYER_SIZES_H
#define WC_SEARCH_LAYER_SIZES_H

#include "search/job.h"

/* Lowers the sizes to the thickness of the input's stretched faulty cells, as in a wall layer, so
 * that the rounder cells which replace them resolve as much. False when memory runs out. */
bool wc_fit_sizes_to_layers(wc_job *job);

#endif
