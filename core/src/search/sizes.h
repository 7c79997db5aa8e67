/* The size field: how large the cells at each vertex should be. It starts as the input's size. */
#ifndef WC_SEARCH_SIZES_H
#define WC_SEARCH_SIZES_H

#include "search/job.h"

/* Lowers the sizes to what the curvature and the thickness of the domain need. */
void wc_fit_sizes_to_shape(wc_job *job);

/* Lowers the sizes to the thickness of the input's stretched faulty cells, as in a wall layer, so
 * that the rounder cells which replace them resolve as much. False when memory runs out. */
bool wc_fit_sizes_to_layers(wc_job *job);

/* Counts a failure where the pass got stuck. If `shrinks`, lowers the sizes there, unless that
 * cannot help, and where a label has drifted. */
void wc_shrink_sizes(wc_job *job, bool shrinks);

/* Lowers the sizes around those that have shrunk, until they grow no faster than the gradation.
 * Returns whether any has shrunk. */
bool wc_grade_sizes(wc_complex *mesh);

/* About how many cells would fill these at their sizes. */
double wc_cells_wanted(const wc_complex *mesh, const wc_index *cells, wc_index count);

#endif
