/* Moves one vertex at a time, downhill in the energy. */
#ifndef WC_MOTION_RELAX_H
#define WC_MOTION_RELAX_H

#include "motion/context.h"

/* Takes a Gauss-Newton step, and returns the gain. */
double wc_relax(wc_context *context, wc_index vertex);

/* The greatest wc_deviation of the lines and triangles around a vertex. */
double wc_star_deviation(wc_context *context, wc_index vertex);

/* Whether the lines and triangles around a vertex that was at `from` still follow their features.
 */
bool wc_move_is_faithful(wc_context *context, wc_index vertex, vec from);

/* Whether no edge of a vertex that has come from there has shrunk under the floor. */
bool wc_move_keeps_floor(wc_context *context, wc_index vertex, vec from);

#endif
