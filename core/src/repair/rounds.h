/* Rounds of smoothing and trials. Cells that stay faulty gain weight, so that their neighbourhood
 * gives way, and the margin offset cools, so that good cells ask for less and less. */
#ifndef WC_REPAIR_ROUNDS_H
#define WC_REPAIR_ROUNDS_H

#include "repair/state.h"

typedef struct wc_schedule {
  int rounds, patience;         /* it stops after that many rounds without progress */
  double offset;                /* the share of the usual margin offset to begin with */
  double cooling, least_offset; /* the factor on the offset in each round, and where that ends */
  double weight_growth;
  double rise_limit; /* as in wc_tactics */
  bool is_local;     /* the mesh is the neighbourhood of one stubborn cell */
} wc_schedule;

/* The schedule of a whole patch. */
wc_schedule wc_usual_schedule(const wc_parameters *parameters, double offset);

/* Returns whether the best counts improved. */
bool wc_run_rounds(wc_search_state *s, wc_schedule schedule);

/* With less margin offset and a loss that saturates, a hopeless cell stops spoiling its neighbours.
 */
void wc_finish(wc_search_state *s);

#endif
