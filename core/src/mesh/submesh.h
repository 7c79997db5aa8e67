/* A copy of some elements of a complex, with vertices of its own. */
#ifndef WC_MESH_SUBMESH_H
#define WC_MESH_SUBMESH_H

#include "mesh/complex.h"

/* Starts zeroed. */
typedef struct wc_submesh {
  wc_complex mesh;
  wc_indices vertices; /* the whole's index of each that it began with */
} wc_submesh;

/* Copies `counts[d]` elements of each dimension d, in order, and the periodic links between their
 * vertices. False when memory runs out; free it in any case. */
bool wc_submesh_create(wc_submesh *part, const wc_complex *whole, const wc_index *const elements[4],
                       const wc_index counts[4]);
void wc_submesh_free(wc_submesh *part);

#endif
