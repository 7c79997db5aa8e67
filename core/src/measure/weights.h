/* The weights that a solver gives to facets and edges, each summed over the cells of one region.
 *
 * A facet's link is the signed distance between the circumcenters on its two sides, or from the one
 * to the boundary. An edge's coupling is the signed measure of its dual. Among triangles they are
 * one. Both are taken here relative to their own size, and few can be negative, so only those that
 * the caller watches are summed. */
#ifndef WC_MEASURE_WEIGHTS_H
#define WC_MEASURE_WEIGHTS_H

#include "base/memory.h"
#include "geometry/vec.h"

/* Cells as either a wc_mesh or a wc_complex stores them. */
typedef struct wc_cell_view {
  int dimension;
  wc_index count, point_count;
  const wc_index *corners;
  const double *points;
  ptrdiff_t corner_stride, point_stride;
  const int32_t *labels;   /* may be null */
  const wc_index *sources; /* each cell's index in `labels`, WC_NONE in a gap; null for its own */
  /* Both may be null. The `count` cells to look at, and the points that have all theirs among them.
   */
  const wc_index *subset;
  const uint8_t *is_inner;
  int threads; /* 0 for one */
} wc_cell_view;

typedef struct wc_weight {
  wc_index corners[3]; /* ascending; the last is WC_NONE for an edge */
  int32_t region;
  double sum, least_part;
  wc_index least_cell; /* where that part lies */
} wc_weight;

/* Starts zeroed, and is told once what to watch. */
typedef struct wc_weights {
  WC_LIST(wc_weight) list;
  const uint8_t *facets; /* as given to wc_watch_edges, or null */
  const uint8_t *points; /* whether a watched weight may have each; null if all may */
  uint8_t *own_points;
} wc_weights;

static inline const wc_index *view_corners(const wc_cell_view *cells, wc_index cell) {
  return cells->corners + cells->corner_stride * cell;
}

static inline wc_cell_view view_of_mesh(const wc_mesh *mesh, int dimension) {
  return (wc_cell_view){.dimension = dimension,
                        .count = mesh->element_count[dimension],
                        .point_count = mesh->point_count,
                        .corners = mesh->corners[dimension],
                        .points = mesh->points,
                        .corner_stride = dimension + 1,
                        .point_stride = 3,
                        .labels = mesh->labels[dimension]};
}

/* Watches the couplings of the edges of some facets. For each cell, `facets` has a bit for the
 * corner opposite each. The view has no subset. */
void wc_watch_edges(wc_weights *weights, const wc_cell_view *cells, const uint8_t *facets);

/* Watches each link and coupling that has a negative part in some cell. */
void wc_watch_negative_parts(wc_weights *weights, const wc_cell_view *cells);

/* Sums those, and lists the negative ones in no fixed order. False when memory runs out. Release
 * with free(weights->list.at) in any case. */
bool wc_keep_negative(wc_weights *weights, const wc_cell_view *cells);

#endif
