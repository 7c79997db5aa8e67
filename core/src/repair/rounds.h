/* Rounds of smoothing and trials. Cells that stay faulty gain weight, so that their neighbourhood
 * gives way, and the margin cools, so that good cells ask for less and less. */
#ifndef WC_REPAIR_ROUNDS_H
#define WC_REPAIR_ROUNDS_H

#include "repair/state.h"

/* Stops after `patience` rounds without progress. `heat` is the share of the headroom to begin
 * with. Returns whether the best counts improved. */
bool wc_run_rounds(wc_search_state *s, int rounds, int patience, double heat);

/* With less headroom and a loss that saturates, a hopeless cell stops spoiling its neighbours. */
void wc_finish(wc_search_state *s);

/* Cells next to those on a seam are held back by them, and so must not grow heavy. */
void wc_hem_seams(wc_search_state *s);

#endif
