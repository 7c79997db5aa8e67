/* The shape of the input near a point: which of its boundaries and interfaces meet there, and at
 * what angle or gap. Their facets are called walls here. */
#ifndef WC_REPORT_SIDES_H
#define WC_REPORT_SIDES_H

#include "features/domain.h"

typedef enum wc_meeting {
  WC_NO_SIDE,
  WC_ONE_SIDE,
  WC_CORNER, /* two sides touch at a wide angle */
  WC_WEDGE,  /* at a sharp one */
  WC_CUSP,   /* at one that tends to 0 */
  WC_GAP     /* two sides face each other and do not touch */
} wc_meeting;

typedef struct wc_sides {
  wc_meeting meeting;
  wc_index walls[2]; /* a wall of each, numbered as in wc_match_facets; or WC_NONE */
  double gap, angle; /* as in wc_bad_place */
} wc_sides;

/* Looks as far as `reach` from a point in or near a cell of the domain, within that cell's region.
 * `seen` has a zero for each cell, and is left so. */
wc_sides wc_find_sides(const wc_domain *domain, wc_index cell, vec point, double reach,
                       uint8_t *seen);

#endif
