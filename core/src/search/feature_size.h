/* The sizes that the input's shape asks for. Both functions return false when memory runs out. */
#ifndef WC_SEARCH_FEATURE_SIZE_H
#define WC_SEARCH_FEATURE_SIZE_H

#include "search/job.h"

/* Near the tetrahedra that have failed, lowers the sizes to fit the width of faces
 * and the thickness of regions. */
bool wc_fit_sizes_to_shape(wc_job *job);

/* Lowers the sizes to the thickness of the input's stretched faulty cells, as in a wall layer, so
 * that the rounder cells which replace them resolve as much. */
bool wc_fit_sizes_to_layers(wc_job *job);

#endif
