/* The size field: how large the cells at each vertex should be. It starts as the input's size. */
#ifndef WC_SEARCH_SIZES_H
#define WC_SEARCH_SIZES_H

#include "search/job.h"

static inline void shrink(wc_vertex *vertex, double size) {
  if ((float)size < vertex->size && !(vertex->flags & (WC_GONE | WC_FROZEN))) {
    vertex->size = (float)size;
    vertex->flags |= WC_SHRUNK;
  }
}

/* Lowers the sizes where the pass got stuck, unless that cannot help: by a step, and to what the
 * curvature and the thickness of the domain need there. Also where a label has drifted. False when
 * memory runs out. */
bool wc_shrink_sizes(wc_job *job);

/* Only the last. */
void wc_shrink_drifted(wc_complex *mesh);

/* The sizes stay as they are, but no edges are split for them. */
void wc_forget_shrinking(wc_complex *mesh);

/* Counts a failure at each vertex where the pass got stuck. */
void wc_count_failures(wc_complex *mesh);

/* Lowers the sizes around those that have shrunk, until they grow no faster than the gradation.
 * Returns whether any has shrunk. */
bool wc_grade_sizes(wc_complex *mesh);

/* About how many cells would fill these at their sizes. */
double wc_cells_wanted(const wc_complex *mesh, const wc_index *cells, wc_index count);

/* Calls `lower`. A refinement of tetrahedra that stops halfway does more harm than good, so if it
 * `may_wait`, sizes that ask for more cells than are allowed go back. False when memory runs out.
 */
bool wc_lower_sizes(wc_job *job, bool lower(wc_job *), bool may_wait);

#endif
