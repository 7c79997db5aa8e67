/* The floor on the length of edges. An edge that is under it already may stay, but not shrink. */
#ifndef WC_MESH_SHORT_EDGES_H
#define WC_MESH_SHORT_EDGES_H

#include "mesh/complex.h"

typedef struct wc_edge_floor {
  double hard;     /* MinEdge */
  double usual;    /* no less than that */
  double failures; /* after so many at either end of an edge, only the hard floor holds there */
} wc_edge_floor;

static inline bool is_under_floor(const wc_edge_floor *floor, const wc_complex *mesh, wc_index a,
                                  wc_index b) {
  const double length2 = norm2(sub(mesh->sites.at[a].x, mesh->sites.at[b].x));
  return length2 < floor->usual * floor->usual &&
         (length2 < floor->hard * floor->hard || (mesh->vertices.at[a].failures < floor->failures &&
                                                  mesh->vertices.at[b].failures < floor->failures));
}

/* Whether the edge is under the floor, and shorter than the vector that it was. */
static inline bool has_shrunk_too_far(const wc_edge_floor *floor, const wc_complex *mesh,
                                      wc_index a, wc_index b, vec was) {
  return is_under_floor(floor, mesh, a, b) &&
         norm2(sub(mesh->sites.at[a].x, mesh->sites.at[b].x)) < norm2(was);
}

#endif
