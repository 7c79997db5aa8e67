/* Sides are sorted into buckets by their least corner, then matched within each bucket. */
#include "mesh/facets.h"

#include "base/inline.h"
#include "base/memory.h"
#include "base/random.h"
#include "base/threads.h"
#include "mesh/corner_order.h"

#include <string.h>

/* Each share of the simplices has a counter for every point, so there should not be many. */
enum { MOST_SHARES = 4 };

typedef struct buckets {
  int shares;
  wc_index point_count;
  wc_index *cursors; /* by share, then point; the last share's end up at the buckets' ends */
  wc_index *entries; /* for each side: its number, then its corners but the least, ascending */
} buckets;

WC_INLINE void deal_share(int dimension, const buckets *b, const wc_index *corners, wc_index count,
                          int share, bool fill) {
  const int n = dimension + 1;
  wc_index *cursor = b->cursors + (ptrdiff_t)share * b->point_count;
  const ptrdiff_t end = wc_share_start(count, share + 1, b->shares);
  for (ptrdiff_t e = wc_share_start(count, share, b->shares); e < end; e++) {
    uint32_t key[4];
    sort_corners(n, corners + n * e, key);
    const ptrdiff_t first = cursor[key[0] >> 2];
    cursor[key[0] >> 2] += n - 1;
    const ptrdiff_t second = cursor[key[1] >> 2]++;
    if (!fill)
      continue;
#pragma GCC unroll 4
    for (int omitted = 0; omitted < n; omitted++) {
      wc_index *entry = b->entries + (n - 1) * (omitted ? first + omitted - 1 : second);
      *entry++ = (wc_index)(n * e + (key[omitted] & 3));
#pragma GCC unroll 4
      for (int i = omitted ? 1 : 2; i < n; i++)
        if (i != omitted)
          *entry++ = (wc_index)(key[i] >> 2);
    }
  }
}

/* Turns counts into starts, and returns the size of the largest bucket. */
static wc_index start_buckets(const buckets *b) {
  wc_index at = 0, largest = 0;
  for (wc_index point = 0; point < b->point_count; point++) {
    const wc_index start = at;
    for (ptrdiff_t share = 0; share < b->shares; share++) {
      wc_index *cursor = b->cursors + share * b->point_count + point, size = *cursor;
      *cursor = at;
      at += size;
    }
    largest = at - start > largest ? at - start : largest;
  }
  return largest;
}

/* `table` is never cleared: a slot is in use only if it names an entry of the current bucket. */
WC_INLINE void match_share(int dimension, const buckets *b, int share, wc_index *table, int bits,
                           wc_index *ring) {
  const wc_index *ends = b->cursors + (ptrdiff_t)(b->shares - 1) * b->point_count;
  const ptrdiff_t width = dimension, last = wc_share_start(b->point_count, share + 1, b->shares);
  const size_t mask = ((size_t)1 << bits) - 1;
  for (ptrdiff_t point = wc_share_start(b->point_count, share, b->shares); point < last; point++) {
    const wc_index start = point ? ends[point - 1] : 0;
    for (wc_index at = start; at < ends[point]; at++) {
      const wc_index *entry = b->entries + width * at, *other;
      uint64_t hash = 0;
      for (int i = 1; i < width; i++)
        hash = (hash + (uint64_t)entry[i]) * WC_GOLDEN;
      size_t slot = hash >> (64 - bits);
      for (;; slot = (slot + 1) & mask) {
        const wc_index held = table[slot] - 1;
        other = b->entries + width * (at ^ ((at ^ held) & -(held >= start)));
        if (!memcmp(entry + 1, other + 1, (width - 1) * sizeof *entry))
          break;
      }
      table[slot] = at + 1;
      ring[*entry] = *entry;
      ring[*entry] = ring[*other];
      ring[*other] = *entry;
    }
  }
}

wc_index *wc_match_facets(int dimension, const wc_index *corners, wc_index count,
                          wc_index point_count, int threads) {
  const size_t sides = (size_t)(dimension + 1) * count;
  threads = wc_threads_for(count, threads);
  buckets b = {threads < MOST_SHARES ? threads : MOST_SHARES, point_count, NULL, NULL};
  b.cursors = WC_NEW_ZEROED(wc_index, (size_t)b.shares * point_count);
  b.entries = WC_NEW(wc_index, sides * dimension);
  wc_index *ring = WC_NEW(wc_index, sides), *tables = NULL;
  int bits = 11;
  if (b.cursors && b.entries && ring) {
#pragma omp parallel for num_threads(b.shares)
    for (int share = 0; share < b.shares; share++)
      WC_WITH_DIMENSION(dimension, deal_share, &b, corners, count, share, false);
    for (wc_index largest = start_buckets(&b); ((size_t)1 << bits) < 2 * (size_t)largest;)
      bits++;
    tables = WC_NEW_ZEROED(wc_index, (size_t)b.shares << bits);
  }
  if (tables) {
#pragma omp parallel for num_threads(b.shares)
    for (int share = 0; share < b.shares; share++)
      WC_WITH_DIMENSION(dimension, deal_share, &b, corners, count, share, true);
#pragma omp parallel for num_threads(b.shares)
    for (int share = 0; share < b.shares; share++)
      WC_WITH_DIMENSION(dimension, match_share, &b, share, tables + ((size_t)share << bits), bits,
                        ring);
  } else {
    free(ring);
    ring = NULL;
  }
  free(tables);
  free(b.cursors);
  free(b.entries);
  return ring;
}
