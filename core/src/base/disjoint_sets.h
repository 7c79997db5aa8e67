/* Sets of indices that merge. A set is named by its least member. */
#ifndef WC_BASE_DISJOINT_SETS_H
#define WC_BASE_DISJOINT_SETS_H

#include "base/memory.h"

/* Each index in a set of its own. Null when memory runs out; release with free(). */
static inline wc_index *wc_singletons(wc_index count) {
  wc_index *parent = WC_NEW(wc_index, count);
  for (wc_index i = 0; parent && i < count; i++)
    parent[i] = i;
  return parent;
}

static inline wc_index wc_set_of(wc_index *parent, wc_index i) {
  while (parent[i] != i) {
    parent[i] = parent[parent[i]];
    i = parent[i];
  }
  return i;
}

static inline void wc_unite(wc_index *parent, wc_index a, wc_index b) {
  a = wc_set_of(parent, a);
  b = wc_set_of(parent, b);
  parent[a > b ? a : b] = a > b ? b : a;
}

#endif
