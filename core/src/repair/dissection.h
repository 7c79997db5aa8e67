/* Divides space into subdomains with about equal numbers of faulty cells, by a tree of planes that
 * pass through few of them. */
#ifndef WC_REPAIR_DISSECTION_H
#define WC_REPAIR_DISSECTION_H

#include "mesh/cuts.h"

enum { WC_MOST_SUBDOMAINS = 64 };

typedef struct wc_dissection {
  wc_cut cuts[WC_MOST_SUBDOMAINS - 1];
  int count; /* of subdomains */
} wc_dissection;

/* Makes at most `most` subdomains. It cuts no group of under `fewest` faulty cells, and none where
 * the cut would save no time. */
void wc_dissect(wc_dissection *dissection, const wc_complex *mesh, const wc_indices *faulty,
                int most, double fewest, uint64_t *random);

#endif
