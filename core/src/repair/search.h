/* The search for a better version of one cluster. */
#ifndef WC_REPAIR_SEARCH_H
#define WC_REPAIR_SEARCH_H

#include "repair/effort.h"

/* Makes attempts on `cluster`, a private copy, until one leaves it faithful, better than it was,
 * and with no more of the faults that are held. Then sets `measures` to each label's, in the whole
 * mesh with this cluster changed. */
wc_search_result wc_search(const wc_effort *effort, wc_complex *cluster, double *measures);

#endif
