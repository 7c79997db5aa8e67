/* Dividing cells into runs that are compact in space. */
#ifndef WC_MESH_BISECT_H
#define WC_MESH_BISECT_H

#include "mesh/complex.h"

/* Reorders cells[first..end) into runs of at most about `largest`, and appends where each ends.
 * Seed 0 cuts in half across the axes; any other cuts elsewhere. False when memory runs out. */
bool wc_bisect(const wc_complex *mesh, wc_index *cells, wc_index first, wc_index end,
               wc_index largest, uint64_t seed, int threads, wc_indices *ends);

#endif
