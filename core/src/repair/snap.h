/* Brings a vertex onto the true shape through the cells that lie in its way. Neither function
 * commits. */
#ifndef WC_REPAIR_SNAP_H
#define WC_REPAIR_SNAP_H

#include "repair/cavity.h"

/* Moves a vertex that has no copies to a place, and cells out of its way. False if it got only part
 * of the way. */
bool wc_move_through(wc_context *context, wc_index vertex, vec place);

/* As wc_insert. If cells lie between the edge's middle and the true shape, it works the new vertex
 * through them. */
wc_index wc_insert_and_snap(wc_context *context, wc_pivot edge);

#endif
