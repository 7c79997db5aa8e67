/* Divides space into subdomains with about equal numbers of faulty cells, by a tree of planes that
 * pass through few of them. */
#ifndef WC_REPAIR_DISSECTION_H
#define WC_REPAIR_DISSECTION_H

#include "mesh/complex.h"

enum { WC_MOST_SUBDOMAINS = 64 };

/* A side is another cut if it is positive, and otherwise minus the number of a subdomain. */
typedef struct wc_cut {
  vec normal;
  double height;
  int sides[2]; /* below, above */
} wc_cut;

typedef struct wc_dissection {
  wc_cut cuts[WC_MOST_SUBDOMAINS - 1];
  int count; /* of subdomains */
} wc_dissection;

/* Makes at most `most` subdomains. It cuts no group of under `fewest` faulty cells, and none where
 * the cut would save no time. */
void wc_dissect(wc_dissection *dissection, const wc_complex *mesh, const wc_indices *faulty,
                int most, double fewest, uint64_t *random);

/* For a dissection with at least one cut. */
static inline int subdomain_of(const wc_dissection *dissection, vec x) {
  int side = 0;
  do {
    const wc_cut *cut = dissection->cuts + side;
    side = cut->sides[dot(cut->normal, x) >= cut->height];
  } while (side > 0);
  return -side;
}

#endif
