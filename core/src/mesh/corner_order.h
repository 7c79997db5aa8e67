/* The corners of a simplex in the order of their points, which all its neighbours agree on. */
#ifndef WC_MESH_CORNER_ORDER_H
#define WC_MESH_CORNER_ORDER_H

#include "base/inline.h"

#include <stdint.h>
#include <wellcentered.h>

/* Keys are a corner's point over its position, so that sorting them keeps both. */
WC_INLINE void sort_corners(int n, const wc_index *corner, uint32_t key[4]) {
#pragma GCC unroll 4
  for (int i = 0; i < n; i++) {
    uint32_t next = (uint32_t)corner[i] << 2 | (uint32_t)i;
#pragma GCC unroll 4
    for (int j = 0; j < i; j++) {
      const uint32_t low = key[j] < next ? key[j] : next;
      next ^= key[j] ^ low;
      key[j] = low;
    }
    key[i] = next;
  }
}

#endif
