/* The cells of a zone, copied out of an editor so that they can be changed freely, and put back if
 * that paid. The zone's vertices may move; the other corners are its boundary. */
#ifndef WC_MESH_NEIGHBOURHOOD_H
#define WC_MESH_NEIGHBOURHOOD_H

#include "mesh/submesh.h"
#include "mesh/zone.h"

/* Starts zeroed. */
typedef struct wc_neighbourhood {
  wc_submesh part;
  wc_indices elements[4]; /* the editor's index of each that it began with */
} wc_neighbourhood;

/* False when memory runs out. */
bool wc_neighbourhood_open(wc_neighbourhood *n, const wc_editor *editor, const wc_zone *zone);

/* Its mesh may have been edited, but not renumbered. After this it can only be freed. */
void wc_neighbourhood_put_back(wc_neighbourhood *n, wc_editor *editor);

void wc_neighbourhood_free(wc_neighbourhood *n);

#endif
