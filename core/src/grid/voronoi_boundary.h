/* The faces of Voronoi polyhedra on the boundary. Each triangle there gives each of its corners a
 * quadrangle: the corner, the middles of two edges, and the circumcenter. Across an edge that is
 * merged, the quadrangles of a corner form one face, and the edge's middle is no vertex. */
#ifndef WC_GRID_VORONOI_BOUNDARY_H
#define WC_GRID_VORONOI_BOUNDARY_H

#include "grid/voronoi.h"

/* Edge 3 t + i is the one opposite corner i of triangle t. */
typedef struct wc_voronoi_boundary {
  const wc_voronoi *voronoi;
  wc_index count;
  wc_index *sides;   /* of the tetrahedra, for each triangle */
  wc_index *corners; /* anticlockwise as seen from outside */
  wc_index *ring;    /* for each edge, the same one in the next triangle */
  uint8_t *is_merged;
} wc_voronoi_boundary;

/* Free it in any case. */
wc_status wc_voronoi_boundary_find(wc_voronoi_boundary *boundary, const wc_voronoi *voronoi,
                                   wc_error *error);
void wc_voronoi_boundary_free(wc_voronoi_boundary *boundary);

wc_status wc_add_voronoi_boundary(const wc_voronoi_boundary *boundary, wc_error *error);

/* Of the loop from `first` to the end of the store's face vertices. */
static inline vec wc_vector_area(const wc_grid_store *store, ptrdiff_t first) {
  const wc_index *loop = store->face_vertices.at;
  const vec *x = store->vertices.at, origin = x[loop[first]];
  vec sum = {0, 0, 0};
  for (ptrdiff_t i = first + 1; i + 1 < store->face_vertices.count; i++)
    sum = add(sum, cross(sub(x[loop[i]], origin), sub(x[loop[i + 1]], origin)));
  return scale(0.5, sum);
}

#endif
