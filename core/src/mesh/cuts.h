/* A tree of planes that divides space into numbered parts. Its root is the first cut. */
#ifndef WC_MESH_CUTS_H
#define WC_MESH_CUTS_H

#include "mesh/complex.h"

/* A side is another cut if it is positive, and otherwise minus the number of a part. */
typedef struct wc_cut {
  vec normal;
  double height;
  wc_index sides[2]; /* below, above */
} wc_cut;

/* The part that holds x, in a tree with at least one cut. */
static inline wc_index part_at(const wc_cut *cuts, vec x) {
  wc_index side = 0;
  do
    side = cuts[side].sides[dot(cuts[side].normal, x) >= cuts[side].height];
  while (side > 0);
  return -side;
}

#endif
