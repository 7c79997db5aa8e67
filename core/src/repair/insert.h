/* Incremental Delaunay insertion by flips (Edelsbrunner and Shah, Algorithmica 15, 1996). Neither
 * function commits. */
#ifndef WC_REPAIR_INSERT_H
#define WC_REPAIR_INSERT_H

#include "repair/cavity.h"

/* Joins a vertex, by flips, to the cells whose circumspheres hold `place`. */
void wc_flip_around(wc_context *context, wc_index apex, vec place, double *rise);

/* Splits the pivot at its centroid, and makes the mesh Delaunay around the new vertex as far as
 * flips can. As wc_reconnect. */
wc_index wc_insert(wc_context *context, wc_pivot pivot, double *rise);

#endif
