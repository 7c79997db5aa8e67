/* The cells within some rings of one, copied out of an editor so that they can be changed freely,
 * and put back only if that paid. */
#ifndef WC_MESH_NEIGHBOURHOOD_H
#define WC_MESH_NEIGHBOURHOOD_H

#include "mesh/editor.h"
#include "mesh/submesh.h"

/* Starts zeroed. Its cell 0 is the one in the middle. */
typedef struct wc_neighbourhood {
  wc_submesh part;
  wc_indices elements[4]; /* the editor's index of each that it began with */
} wc_neighbourhood;

/* Both set the editor's `failed` when memory runs out. The first returns false then. */
bool wc_neighbourhood_open(wc_neighbourhood *n, wc_editor *editor, wc_index cell, int rings);
void wc_neighbourhood_put_back(wc_neighbourhood *n, wc_editor *editor);

void wc_neighbourhood_free(wc_neighbourhood *n);

#endif
