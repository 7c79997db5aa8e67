/* Changes of connectivity, weighed by the energy before any is made. */
#ifndef WC_REPAIR_CANDIDATES_H
#define WC_REPAIR_CANDIDATES_H

#include "repair/cavity.h"

typedef struct wc_candidate {
  wc_pivot pivot;
  wc_index apex; /* WC_NONE inserts one */
  double rise;   /* in energy, before any smoothing */
} wc_candidate;

enum { WC_MOST_CANDIDATES = 16 };

/* The most promising, in order. */
typedef struct wc_shortlist {
  int count, capacity;
  wc_candidate at[WC_MOST_CANDIDATES + 1];
  double limit;      /* no smoothing makes up for a greater rise */
  double allowance;  /* the rise that may be left after smoothing */
  bool ignores_size; /* collapses may leave cells larger than the size field asks */
} wc_shortlist;

/* Whether smoothing may make up for a rise. It seldom removes nearly all of the new cells' energy.
 */
static inline bool could_pay(const wc_tuning *tuning, double rise, double new_energy) {
  return rise < tuning->recoverable * new_energy;
}

/* Proposes the cones of a pivot to each apex that `among` has, or with null to all. */
void wc_propose_cones(wc_context *context, wc_shortlist *list, wc_pivot pivot, const wc_row *among);

/* Of each edge and face of a cell. */
void wc_propose_flips(wc_context *context, wc_shortlist *list, const wc_row *cell);

void wc_propose_insertion(wc_context *context, wc_shortlist *list, wc_pivot pivot);

#endif
