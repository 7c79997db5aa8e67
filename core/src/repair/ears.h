/* An ear is a triangle that fills a corner of its surface, and so has the corner's angle. If that
 * is about right or obtuse, no motion helps, yet the energy of such a cell is low enough to trap
 * the search. The same holds for a tetrahedron on an ear.
 *
 * A narrow tip with an obtuse section is a trap too. One tetrahedron can fill it, but the next has
 * its circumcenter outside the domain. So the triangle on its widest side counts as an ear.
 *
 * Ears are split on sight, and no flip or collapse makes one. */
#ifndef WC_REPAIR_EARS_H
#define WC_REPAIR_EARS_H

#include "motion/relax.h"

/* Which of a triangle's first three corners makes it an ear, or WC_NONE. */
int wc_ear_corner(const wc_context *context, const wc_index *corners);

#endif
