#ifndef WC_REPAIR_UNTANGLE_H
#define WC_REPAIR_UNTANGLE_H

#include "repair/cavity.h"

/* Tries to be rid of an inverted or flat cell, and commits. */
void wc_untangle(wc_context *context, wc_index cell, bool keep_connectivity);

#endif
