/* The signed distances from which every dual measure in a cell is built. */
#ifndef WC_DUAL_HEIGHTS_H
#define WC_DUAL_HEIGHTS_H

#include "dual/faces.h"

#include <stdbool.h>

/* For each face of a cell, the cell included, and each corner i of that face: the distance from
 * the face's circumcenter to its own facet opposite i, negative if they lie on opposite sides. */
typedef struct cell_heights {
  double height[16][4];
  double radius[16];
} cell_heights;

/* False for a flat cell, which has none. */
bool wc_cell_heights(const wc_mesh *mesh, int dimension, wc_index cell, cell_heights *heights);

/* For each face of a cell, the signed measure of its dual within the cell: 1 for the cell, and 0
 * for the rest if it is flat. A triangle may lie on a sphere of this radius. */
void wc_dual_parts(const wc_mesh *mesh, int dimension, wc_index cell, double radius,
                   double part[16]);

#endif
