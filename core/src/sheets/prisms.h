/* The tetrahedra over a plan, with the lines and triangles on the domain's features. */
#ifndef WC_SHEETS_PRISMS_H
#define WC_SHEETS_PRISMS_H

#include "sheets/cuts.h"

/* Replaces all the elements of `mesh`, and its vertices but for the corners. The new vertices have
 * no floors for their angles yet. Declines if the host cannot project one. */
wc_verdict wc_build_prisms(const wc_cuts *cuts, wc_complex *mesh);

#endif
