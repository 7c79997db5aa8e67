/* Which simplices share which facets. Side (dimension + 1) * e + i is the facet of simplex e that
 * is opposite its corner i. */
#ifndef WC_MESH_FACETS_H
#define WC_MESH_FACETS_H

#include <wellcentered.h>

/* Returns, for each side, the next side on the same facet, in a ring: itself on a boundary. Null
 * if memory runs out. The dimension is 1, 2 or 3. */
wc_index *wc_match_facets(int dimension, const wc_index *corners, wc_index count,
                          wc_index point_count, int threads);

#endif
