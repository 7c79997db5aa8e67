/* Some vertices of a mesh, and the cells around them. Its cost is that of its own size, but for a
 * sweep over bytes. */
#ifndef WC_MESH_ZONE_H
#define WC_MESH_ZONE_H

#include "mesh/editor.h"

/* Starts zeroed. */
typedef struct wc_zone {
  WC_LIST(uint8_t) has_vertex, has_cell;
  wc_indices cells; /* ascending, as of wc_zone_list_cells */
} wc_zone;

/* Makes it empty. False when memory runs out. */
bool wc_zone_clear(wc_zone *zone, const wc_complex *mesh);
void wc_zone_free(wc_zone *zone);

/* Adds the corners of some cells, and their periodic copies. */
void wc_zone_add_corners(wc_zone *zone, const wc_complex *mesh, const wc_indices *cells);

/* Makes it the vertices within some rings of the cells, whose own corners are the first, and lists
 * the cells around those. False when memory runs out. */
bool wc_zone_surround(wc_zone *zone, const wc_editor *editor, const wc_indices *cells, int rings);

/* Adds the cells around its vertices, and lists all that it has. */
void wc_zone_list_cells(wc_zone *zone, const wc_editor *editor);

#endif
