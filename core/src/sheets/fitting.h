/* Moving a plan's vertices and their shifts, for the layers' true thickness. */
#ifndef WC_SHEETS_FITTING_H
#define WC_SHEETS_FITTING_H

#include "sheets/cuts.h"

typedef struct wc_aims {
  double margin;        /* the least barycentric coordinate of a circumcenter */
  double link_weight;   /* of a link that is too short, beside a cell off center */
  double least_tangent; /* of a dihedral angle */
} wc_aims;

/* False when memory runs out. */
bool wc_fit_columns(wc_cuts *cuts, wc_aims aims);

#endif
