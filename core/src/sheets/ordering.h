/* Choosing the directions of a plan's edges, and first shifts, for layers of vanishing thickness.
 */
#ifndef WC_SHEETS_ORDERING_H
#define WC_SHEETS_ORDERING_H

#include "sheets/cuts.h"
#include "tuning.h"

/* Improves the directions by simulated annealing from a temperature, and sets the shifts that suit
 * them. False when memory runs out. */
bool wc_anneal_order(wc_cuts *cuts, const wc_tuning *tuning, double temperature, uint64_t *seed);

#endif
