/* Finds a vertex in many rows at once, which is most of the cost of opening a cavity. */
#ifndef WC_MESH_ROWS_H
#define WC_MESH_ROWS_H

#include "kernels/kernels.h"

#ifdef __SSE2__
#include <emmintrin.h>
#endif

enum { WC_ROWS_AT_ONCE = 64, WC_ROWS_OVERREAD = 7 };

/* A bit for each row of a star that has `vertex` among its far corners, for 1 to WC_ROWS_AT_ONCE
 * rows. It may read WC_ROWS_OVERREAD more. */
static inline uint64_t rows_leading_to(const wc_row *rows, int count, wc_index vertex) {
  uint64_t found = 0;
#ifdef __SSE2__
  /* Column 0 holds an element, and no element is INT32_MIN. */
  const __m128i wanted = _mm_setr_epi32(INT32_MIN, vertex, vertex, vertex);
  for (int first = 0; first < count; first += 8) {
    __m128i pairs[4];
    for (ptrdiff_t k = 0; k < 4; k++) {
      const __m128i *pair = (const __m128i *)(rows + first + 2 * k);
      pairs[k] = _mm_packs_epi32(_mm_cmpeq_epi32(_mm_loadu_si128(pair), wanted),
                                 _mm_cmpeq_epi32(_mm_loadu_si128(pair + 1), wanted));
    }
    /* Saturation keeps a row's bits from vanishing as it shrinks to one byte. */
    const __m128i halves =
        _mm_packs_epi32(_mm_packs_epi16(pairs[0], pairs[1]), _mm_packs_epi16(pairs[2], pairs[3]));
    const __m128i absent = _mm_cmpeq_epi8(_mm_packs_epi16(halves, halves), _mm_setzero_si128());
    found |= (uint64_t)(~_mm_movemask_epi8(absent) & 0xff) << first;
  }
#else
  for (int i = 0; i < count; i++) {
    const wc_index *v = rows[i].v;
    found |= (uint64_t)((v[1] == vertex) | (v[2] == vertex) | (v[3] == vertex)) << i;
  }
#endif
  return found & UINT64_MAX >> (WC_ROWS_AT_ONCE - count);
}

#endif
