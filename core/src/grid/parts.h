/* How the mesh's cells are shared among the grid's, and the material that each of those gets. */
#ifndef WC_GRID_PARTS_H
#define WC_GRID_PARTS_H

#include "grid/primal.h"

enum { WC_MOST_PARTS = 7 };

/* A signed part of a triangle or tetrahedron that counts toward one of the grid's cells. */
typedef struct wc_part {
  wc_index cell;
  double measure;
  vec centroid; /* only in a triangle */
} wc_part;

/* Returns how many there are. Among simplices, the first is the whole triangle. */
int wc_split_into_parts(const wc_primal *primal, wc_index cell, wc_part parts[WC_MOST_PARTS]);

/* A part of a cell of the grid that lies in an element. */
typedef struct wc_share {
  wc_index cell;
  int32_t label;
  wc_index element;
  double volume;
} wc_share;

typedef WC_LIST(wc_share) wc_shares;

/* Gives each cell that has shares an element of the label with the greatest sum. Frees the list. */
void wc_choose_materials(wc_grid_store *store, wc_shares *shares);

#endif
