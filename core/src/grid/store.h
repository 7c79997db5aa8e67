/* A wc_grid in the making, and what it owns. */
#ifndef WC_GRID_STORE_H
#define WC_GRID_STORE_H

#include "base/memory.h"
#include "geometry/vec.h"

/* Once memory has run out `failed` stays set, and the lists must not be read. */
typedef struct wc_grid_store {
  wc_grid grid; /* first, so that a pointer to either is one to the other */
  bool failed;
  WC_LIST(vec) centers, face_points, normals, vertices;
  WC_LIST(double) volumes, areas, distances, elevations;
  wc_indices cell_points, cell_elements, face_cells, face_vertices, cell_vertices;
  WC_LIST(int64_t) first_face_vertex, first_cell_vertex;
  wc_indices element_cells[WC_ELEMENT_TYPES], element_faces[WC_ELEMENT_TYPES];
  wc_indices vertex_elements; /* for each vertex, a cell of the mesh that it lies in or near */
  struct wc_grid_store *plan;
} wc_grid_store;

typedef struct wc_grid_face {
  wc_index cells[2];
  double area, distances[2];
  vec point, normal;
} wc_grid_face;

/* Null when memory runs out. */
wc_grid_store *wc_store_create(int dimension);

/* Makes room, which saves copying as the lists grow. */
void wc_store_reserve(wc_grid_store *store, ptrdiff_t cells, ptrdiff_t faces);

/* These return the index of what they add. A face has the vertices that were appended to
 * `face_vertices` since the last, and a connection must not follow a boundary face. */
wc_index wc_store_vertex(wc_grid_store *store, vec x, wc_index element);
wc_index wc_store_cell(wc_grid_store *store, vec center, double volume, wc_index point,
                       wc_index element);
wc_index wc_store_face(wc_grid_store *store, const wc_grid_face *face);

static inline void wc_store_index(wc_grid_store *store, wc_indices *list, wc_index index) {
  store->failed |= !WC_PUSH(*list, index);
}

static inline void wc_store_pair(wc_grid_store *store, wc_indices *list, wc_index a, wc_index b) {
  wc_store_index(store, list, a);
  wc_store_index(store, list, b);
}

/* Drops the vertices after `first` that repeat their neighbour in the loop. Returns how many stay.
 */
ptrdiff_t wc_close_loop(wc_indices *loop, ptrdiff_t first);

/* Ends the polygon of the next cell, whose vertices were appended to `cell_vertices`. */
void wc_store_polygon(wc_grid_store *store);

void wc_drop_unused_vertices(wc_grid_store *store);

/* Points the grid at the lists. */
void wc_store_show(wc_grid_store *store);

#endif
