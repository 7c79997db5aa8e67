#include "base/ranks.h"

#include "base/threads.h"

bool wc_rank_by_key(wc_index *keys, ptrdiff_t count, wc_index key_count, wc_index *ends,
                    int threads) {
  /* Each share has a counter for every key, so there should not be many more than items. */
  const ptrdiff_t most = 2 + count / (key_count + 1);
  const int shares = wc_threads_for(count, threads < most ? threads : (int)most);
  wc_index *cursors = WC_NEW_ZEROED(wc_index, (size_t)shares * key_count);
  if (!cursors)
    return false;
#pragma omp parallel for num_threads(shares)
  for (ptrdiff_t share = 0; share < shares; share++) {
    const ptrdiff_t end = wc_share_start(count, (int)share + 1, shares);
    for (ptrdiff_t i = wc_share_start(count, (int)share, shares); i < end; i++)
      cursors[share * key_count + keys[i]]++;
  }
  for (wc_index key = 0, rank = 0; key < key_count; key++) {
    for (ptrdiff_t share = 0; share < shares; share++) {
      const wc_index size = cursors[share * key_count + key];
      cursors[share * key_count + key] = rank;
      rank += size;
    }
    if (ends)
      ends[key] = rank;
  }
#pragma omp parallel for num_threads(shares)
  for (ptrdiff_t share = 0; share < shares; share++) {
    const ptrdiff_t end = wc_share_start(count, (int)share + 1, shares);
    for (ptrdiff_t i = wc_share_start(count, (int)share, shares); i < end; i++)
      keys[i] = cursors[share * key_count + keys[i]]++;
  }
  free(cursors);
  return true;
}

/* Copies of a constant size need no call. */
static inline void copy_item(char *to, const char *from, size_t size) {
  switch (size) {
  case 1: memcpy(to, from, 1); break;
  case 4: memcpy(to, from, 4); break;
  case 12: memcpy(to, from, 12); break;
  case 16: memcpy(to, from, 16); break;
  case 24: memcpy(to, from, 24); break;
  default: memcpy(to, from, size);
  }
}

void *wc_reordered(const void *items, size_t size, const wc_index *ranks, ptrdiff_t count,
                   int threads) {
  char *sorted = wc_allocate((size_t)count, size);
  if (!sorted)
    return NULL;
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (ptrdiff_t i = 0; i < count; i++)
    copy_item(sorted + size * ranks[i], (const char *)items + size * i, size);
  return sorted;
}

wc_index *wc_inverse_ranks(const wc_index *ranks, ptrdiff_t count, int threads) {
  wc_index *inverse = WC_NEW(wc_index, count);
  if (!inverse)
    return NULL;
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (ptrdiff_t i = 0; i < count; i++)
    inverse[ranks[i]] = (wc_index)i;
  return inverse;
}

void wc_renumber(wc_index *indices, ptrdiff_t count, const wc_index *ranks, int threads) {
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (ptrdiff_t i = 0; i < count; i++)
    indices[i] = indices[i] == WC_NONE ? WC_NONE : ranks[indices[i]];
}
