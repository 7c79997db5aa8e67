#ifndef WC_DUAL_DUAL_CELLS_H
#define WC_DUAL_DUAL_CELLS_H

#include "dual/drawing.h"

/* Draws a polygon for each fan of triangles around a point, or a polyhedron, with its faces turned
 * outward, for each point and region of tetrahedra. */
void wc_draw_dual_cells(drawing *canvas);

#endif
