/* Sorting by small whole numbers. An item's rank is its index afterwards. */
#ifndef WC_BASE_RANKS_H
#define WC_BASE_RANKS_H

#include "base/memory.h"

/* Replaces each key, which is under `key_count`, by its rank in a stable sort. `ends` may be null,
 * or receives the rank at which each key ends. False when memory runs out. */
bool wc_rank_by_key(wc_index *keys, ptrdiff_t count, wc_index key_count, wc_index *ends,
                    int threads);

/* These return a new array, or null when memory runs out. */
void *wc_reordered(const void *items, size_t size, const wc_index *ranks, ptrdiff_t count,
                   int threads);
wc_index *wc_inverse_ranks(const wc_index *ranks, ptrdiff_t count, int threads);

/* Replaces each index but WC_NONE by its rank. */
void wc_renumber(wc_index *indices, ptrdiff_t count, const wc_index *ranks, int threads);

#endif
