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

#endif
