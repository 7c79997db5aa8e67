/* The changes of connectivity worth trying at a cell. */
#ifndef WC_REPAIR_CANDIDATES_H
#define WC_REPAIR_CANDIDATES_H

#include "repair/moves.h"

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
  double limit; /* no smoothing makes up for a greater rise */
  bool ignores_size;
  double noise;
  uint64_t *random;
  bool is_wide; /* as in wc_tactics */
} wc_shortlist;

/* Proposes the cones of a pivot to each apex that `among` has, or with null to all. */
void wc_propose_cones(wc_context *context, wc_shortlist *list, wc_pivot pivot, const wc_row *among);

void wc_propose_flips(wc_context *context, wc_shortlist *list, const wc_row *cell);

/* Flips, collapses and, for a triangle, insertions. */
wc_shortlist wc_list_candidates(wc_context *context, const wc_row *cell, const wc_tactics *tactics);

/* Where to insert a vertex at a tetrahedron; returns how many places. Weighing an insertion costs
 * as much as making it, so these are not ranked. */
enum { WC_MOST_INSERTIONS = 2 };
int wc_list_insertions(const wc_complex *mesh, const wc_row *cell, const wc_tactics *tactics,
                       wc_pivot pivots[WC_MOST_INSERTIONS]);

#endif
