/* The kinds of attempt that a phase can make at a cluster. */
#ifndef WC_REPAIR_ATTEMPTS_H
#define WC_REPAIR_ATTEMPTS_H

#include "repair/effort.h"

/* Moves and reconnects the corners of inverted and flat cells. */
wc_attempt_fn wc_attempt_untangling;

/* Rounds at the cluster's present size, for only as long as the faults fall fast. */
wc_attempt_fn wc_attempt_bulk;

/* Refines where earlier attempts have failed, and then runs patient rounds. */
wc_attempt_fn wc_attempt_repair;

#endif
