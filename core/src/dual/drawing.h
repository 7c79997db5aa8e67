/* A wc_shapes in the making, whose points are the circumcenters of a dual. */
#ifndef WC_DUAL_DRAWING_H
#define WC_DUAL_DRAWING_H

#include "base/memory.h"
#include "dual/faces.h"

/* Once memory has run out `failed` stays set, and whatever is drawn after that is dropped. */
typedef struct drawing {
  const wc_mesh *mesh;
  const wc_dual *dual;
  bool failed;
  int64_t *point_after[4]; /* for each k-simplex: 1 + the point at its center, or 0 */
  WC_LIST(double) points;
  WC_LIST(int64_t) first_loop, first_point, loop_points;
  WC_LIST(wc_index) primal, cell;
  WC_LIST(double) measure;
} drawing;

/* False if memory runs out. wc_drawing_finish must follow either way. */
bool wc_drawing_start(drawing *canvas, const wc_mesh *mesh, const wc_dual *dual);

/* Adds the circumcenter of a face of a cell to the open loop. */
void wc_draw_center(drawing *canvas, wc_index cell, corner_set face);
void wc_draw_end_loop(drawing *canvas);
void wc_draw_end_shape(drawing *canvas, wc_index primal, wc_index cell, double measure);

/* Releases the drawing and returns its shapes, or null if it failed. */
wc_shapes *wc_drawing_finish(drawing *canvas);

/* Whether corners a, b, c and the remaining one of a tetrahedron are right-handed. */
bool wc_is_right_handed(const wc_mesh *mesh, wc_index cell, int a, int b, int c);

#endif
