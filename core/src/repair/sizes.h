/* The size field: how large the cells at each vertex should be. It starts as the input's size. */
#ifndef WC_REPAIR_SIZES_H
#define WC_REPAIR_SIZES_H

#include "mesh/editor.h"

/* The faces on a cluster's boundary cannot be split, and small cells against them would be flat. */
static inline void shrink(wc_vertex *vertex, double size) {
  if ((float)size < vertex->size &&
      !(vertex->flags & (WC_GONE | WC_FROZEN | WC_CLUSTER_BOUNDARY))) {
    vertex->size = (float)size;
    vertex->flags |= WC_SHRUNK;
  }
}

/* The mean length of the edges at a vertex, each counted once for each of its cells. */
double wc_mean_edge(const wc_editor *editor, wc_index vertex);

/* Lowers the sizes around those that have shrunk, until they grow by at most `gradation` in a unit
 * of length. Returns whether any has shrunk. */
bool wc_grade_sizes(wc_complex *mesh, double gradation);

/* About how many cells would fill one at its size. */
double wc_cells_wanted(const wc_complex *mesh, wc_index cell);

/* The sizes stay as they are, but no edges are split for them. */
void wc_forget_shrinking(wc_complex *mesh);

#endif
