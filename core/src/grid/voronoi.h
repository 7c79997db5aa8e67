/* The grid of dual cells. Its vertices are the circumcenters of the cells, which come first and in
 * their order, and those of the simplices on the boundary. Vertices that coincide are one. */
#ifndef WC_GRID_VORONOI_H
#define WC_GRID_VORONOI_H

#include "base/disjoint_sets.h"
#include "grid/primal.h"

typedef struct wc_voronoi {
  const wc_primal *m;
  wc_grid_store *store;
  wc_face_table boundary_vertices; /* by the corners of the simplex */
  wc_index *same;                  /* disjoint sets of vertices */
} wc_voronoi;

static inline wc_index center_vertex(const wc_voronoi *v, wc_index cell) {
  return wc_set_of(v->same, cell);
}

static inline wc_index boundary_vertex(const wc_voronoi *v, const wc_index *corners, int count) {
  return wc_set_of(v->same, wc_face_find(&v->boundary_vertices, corners, count));
}

static inline wc_index side_vertex(const wc_voronoi *v, wc_index side) {
  wc_index corners[3];
  side_corners(v->m, side, corners);
  return boundary_vertex(v, corners, v->m->dimension);
}

/* Adds the face between the cells of an edge's ends, whose vertices have been appended, unless it
 * has no area. `cell` is one on that edge. */
wc_status wc_add_dual_face(const wc_voronoi *v, wc_index cell, const wc_index ends[2], double area,
                           wc_error *error);

/* These add the faces and the cells' volumes. */
wc_status wc_add_voronoi_polygons(const wc_voronoi *v, wc_error *error);
wc_status wc_add_voronoi_polyhedra(const wc_voronoi *v, wc_error *error);

#endif
