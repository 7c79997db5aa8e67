/* What lies over each element of a stack's base. */
#ifndef WC_SHEETS_COUNTERPARTS_H
#define WC_SHEETS_COUNTERPARTS_H

#include "sheets/stack.h"

/* Fills in the counterparts. Declines unless the base, swept along the axis, gives every corner,
 * curve, surface and region of the domain. */
wc_verdict wc_find_counterparts(wc_stack *stack);

#endif
