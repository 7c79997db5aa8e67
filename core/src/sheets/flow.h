/* First directions for a plan's edges. */
#ifndef WC_SHEETS_FLOW_H
#define WC_SHEETS_FLOW_H

#include "sheets/cuts.h"

/* Directs them along a potential flow from one end of each connected piece to the other. Shifts can
 * follow that, since it runs along the walls and has no other source or sink. False when memory
 * runs out. */
bool wc_order_along_flow(wc_cuts *cuts);

#endif
