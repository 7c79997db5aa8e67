#include "search/bisect.h"

#include "base/random.h"
#include "base/threads.h"
#include "geometry/barycentric.h"
#include "tuning.h"

typedef struct item {
  float x[3]; /* its centroid, relative to a corner of the first */
  wc_index cell;
} item;

static inline float height_of(const item *it, const float up[3]) {
  return it->x[0] * up[0] + it->x[1] * up[1] + it->x[2] * up[2];
}

static int compare_floats(const void *a, const void *b) {
  return (*(const float *)a > *(const float *)b) - (*(const float *)a < *(const float *)b);
}

/* Cuts across whichever of some directions the samples spread along most, at a quantile. */
static float choose_cut(const item *items, wc_index count, double share, uint64_t *random,
                        float up[3]) {
  const int outliers = WC_CUT_SAMPLES / WC_SMALLEST_HALF;
  float widest = -1, cut = 0;
  for (int axis = 0; axis < 3; axis++) {
    vec d = {axis == 0, axis == 1, axis == 2};
    if (*random)
      d = unit(
          add(d, (vec){wc_random(random) - 0.5, wc_random(random) - 0.5, wc_random(random) - 0.5}));
    const float tried[3] = {(float)d.x, (float)d.y, (float)d.z};
    float heights[WC_CUT_SAMPLES];
    for (int i = 0; i < WC_CUT_SAMPLES; i++)
      heights[i] = height_of(items + (ptrdiff_t)count * i / WC_CUT_SAMPLES, tried);
    qsort(heights, WC_CUT_SAMPLES, sizeof *heights, compare_floats);
    const float spread = heights[WC_CUT_SAMPLES - 1 - outliers] - heights[outliers];
    if (spread > widest) {
      widest = spread;
      cut = heights[(int)(share * WC_CUT_SAMPLES)];
      memcpy(up, tried, sizeof tried);
    }
  }
  return cut;
}

/* Moves the items below the cut to the front, without branching, and returns their number. */
static wc_index part(item *items, wc_index count, const float up[3], float cut) {
  wc_index below = 0;
  for (wc_index i = 0; i < count; i++) {
    const item next = items[i];
    items[i] = items[below];
    items[below] = next;
    below += height_of(&next, up) < cut;
  }
  return below;
}

/* Returns where the second half of the range begins. */
static wc_index halve(item *items, wc_index first, wc_index end, uint64_t seed) {
  const wc_index count = end - first;
  uint64_t random = seed ? wc_hash(wc_hash(seed + (uint64_t)first) + (uint64_t)end) : 0;
  const double share = seed ? 0.5 + WC_CUT_JITTER * (2 * wc_random(&random) - 1) : 0.5;
  float up[3] = {1, 0, 0};
  const float cut = choose_cut(items + first, count, share, &random, up);
  const wc_index below = part(items + first, count, up, cut);
  const wc_index least = count / WC_SMALLEST_HALF;
  return first + (below <= least || count - below <= least ? count / 2 : below);
}

/* Halves all the ranges between `bounds` that are too long, until none is. */
static bool divide(item *items, wc_index largest, uint64_t seed, int threads, wc_indices *bounds) {
  for (ptrdiff_t ranges = 0; ranges < bounds->count - 1;) {
    ranges = bounds->count - 1;
    if (!WC_RESERVE(*bounds, 2 * ranges + 1))
      return false;
    wc_index *at = bounds->at;
    for (ptrdiff_t r = ranges; r > 0; r--)
      at[2 * r] = at[r];
#pragma omp parallel for num_threads(threads) schedule(dynamic)
    for (ptrdiff_t r = 0; r < ranges; r++) {
      const wc_index first = at[2 * r], end = at[2 * r + 2];
      at[2 * r + 1] = end - first > largest ? halve(items, first, end, seed) : end;
    }
    bounds->count = 1;
    for (ptrdiff_t i = 1; i <= 2 * ranges; i++)
      if (at[i] > at[bounds->count - 1])
        at[bounds->count++] = at[i];
  }
  return true;
}

bool wc_bisect(const wc_complex *mesh, wc_index *cells, wc_index first, wc_index end,
               wc_index largest, uint64_t seed, int threads, wc_indices *ends) {
  const wc_index count = end - first;
  if (count <= largest)
    return WC_PUSH(*ends, end);
  item *items = WC_NEW(item, count);
  if (!items)
    return false;
  const wc_row *rows = mesh->rows[mesh->dimension].at;
  const vec origin = mesh->sites.at[rows[cells[first]].v[0]].x;
  threads = wc_threads_for(count, threads);
#pragma omp parallel for num_threads(threads)
  for (wc_index i = 0; i < count; i++) {
    vec x[4];
    row_positions(mesh, mesh->dimension, rows + cells[first + i], x);
    const vec r = sub(centroid(mesh->dimension, x), origin);
    items[i] = (item){{(float)r.x, (float)r.y, (float)r.z}, cells[first + i]};
  }
  wc_indices bounds = {0};
  bool divided = WC_PUSH(bounds, 0) && WC_PUSH(bounds, count) &&
                 divide(items, largest, seed, threads, &bounds);
  for (ptrdiff_t run = 1; run < bounds.count; run++)
    divided = divided && WC_PUSH(*ends, first + bounds.at[run]);
  free(bounds.at);
#pragma omp parallel for num_threads(threads)
  for (wc_index i = 0; i < count; i++)
    cells[first + i] = items[i].cell;
  free(items);
  return divided;
}
