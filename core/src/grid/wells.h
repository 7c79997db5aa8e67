/* Cells that are centered on chosen points, in a grid of triangles.
 *
 * Inversion about a point p takes each circle through p to a line, at right angles to the way from
 * p to the circle's center. So the images of p's neighbours span a polygon with one side in each
 * triangle around p, square to the line from p to that triangle's circumcenter. Cutting it out of
 * the triangles leaves the grid orthogonal. */
#ifndef WC_GRID_WELLS_H
#define WC_GRID_WELLS_H

#include "grid/primal.h"

/* Numbers the wells' cells after the triangles, and adds them with no volume. A well must lie
 * within one region. */
wc_status wc_add_wells(wc_primal *primal, const wc_index *wells, wc_index count,
                       wc_grid_store *store, wc_error *error);

static inline bool is_well(const wc_primal *primal, wc_index point) {
  return primal->inversion && primal->cell_of[point] != WC_NONE;
}

/* Where the edge from a point to its neighbour leaves the point's cell: the point itself, unless
 * it is a well. */
vec wc_well_rim(const wc_primal *primal, wc_index point, wc_index neighbour);

#endif
