/* A weight belongs to its least corner, and the points are cut into shards by their numbers. Each
 * shard sums its own weights in the order of the cells, in a table that stays in the cache. */
#include "measure/weights.h"

#include "base/random.h"
#include "base/threads.h"
#include "measure/weight_parts.h"
#include "mesh/corner_order.h"

#include <stdatomic.h>

/* A cell is computed in each shard that has one of its corners, so small shards repeat work. */
enum { MOST_SHARD_BITS = 12, LEAST_SHARD_BITS = 9, SHARDS_PER_THREAD = 2 };

typedef struct shard {
  wc_index first, end; /* its points */
  wc_indices cells;
  WC_LIST(wc_weight) negative;
} shard;

/* What one thread reuses from shard to shard. */
typedef struct summing {
  const wc_weights *watched;
  const wc_cell_view *cells;
  WC_LIST(double) parts;
  WC_LIST(uint16_t) wanted; /* for each cell, a bit for each part whose weight it watches */
  WC_LIST(wc_weight) list;
  wc_indices slots; /* a hash table of the list */
  int slot_bits;
  /* For each point, a bit for the hash of each of its watched weights. It spares most look-ups. */
  WC_LIST(uint64_t) sieves;
} summing;

void wc_watch_edges(wc_weights *weights, const wc_cell_view *cells, const uint8_t *facets) {
  const int n = cells->dimension + 1;
  weights->facets = facets;
  weights->points = weights->own_points = WC_NEW_ZEROED(uint8_t, cells->point_count);
  for (wc_index c = 0; weights->own_points && c < cells->count; c++)
    for (int i = 0; facets[c] && i < n; i++)
      weights->own_points[view_corners(cells, c)[i]] |= (facets[c] & ~(1U << i)) != 0;
}

void wc_watch_negative_parts(wc_weights *weights, const wc_cell_view *cells) {
  weights->points = cells->is_inner;
}

/* A bit for each corner of the cell that a watched weight may have. */
WC_INLINE unsigned watched_corners(int dimension, const wc_weights *weights, const wc_index *v) {
  unsigned corners = 0;
  for (int i = 0; i <= dimension; i++)
    corners |= (weights->points ? weights->points[v[i]] : 1U) << i;
  return corners;
}

WC_INLINE bool deal_cells(int dimension, const wc_weights *weights, const wc_cell_view *cells,
                          int bits, shard *shards) {
  for (wc_index n = 0; n < cells->count; n++) {
    const wc_index c = cells->subset ? cells->subset[n] : n, *v = view_corners(cells, c);
    const bool is_gap = cells->sources && cells->sources[c] == WC_NONE;
    const unsigned corners = is_gap ? 0 : watched_corners(dimension, weights, v);
    if (!(corners & (corners - 1)))
      continue;
    uint32_t key[4];
    sort_corners(dimension + 1, v, key);
    for (int i = 0; i < dimension; i++) {
      const uint32_t owner = key[i] >> 2 >> bits;
      if ((i == 0 || owner != key[i - 1] >> 2 >> bits) && !WC_PUSH(shards[owner].cells, c))
        return false;
    }
  }
  return true;
}

WC_INLINE unsigned wanted_parts(int dimension, const summing *s, wc_index cell,
                                const double *parts) {
  const unsigned corners = watched_corners(dimension, s->watched, view_corners(s->cells, cell));
  const unsigned facets = s->watched->facets ? s->watched->facets[cell] : 0;
  unsigned wanted = 0;
#pragma GCC unroll 10
  for (int i = 0; i < wc_part_count(dimension); i++) {
    const unsigned face = wc_face_of_part(dimension, i);
    const bool is_edge = dimension == 2 || i > dimension;
    wanted |= (unsigned)(s->watched->facets ? is_edge && facets & ~face
                                            : (parts[i] < 0) & !(face & ~corners))
              << i;
  }
  return wanted;
}

/* A face of a cell. */
typedef struct face {
  wc_index corners[3];
  int part;
  uint64_t hash;
} face;

/* `ranks` has a bit for each of the cell's sorted corners that the face has. */
WC_INLINE face face_of(int dimension, const uint32_t key[4], unsigned ranks) {
  const unsigned rest = ranks & (ranks - 1), last = rest & (rest - 1);
  const uint32_t a = key[__builtin_ctz(ranks)], b = key[__builtin_ctz(rest)],
                 c = last ? key[__builtin_ctz(last)] : b;
  return (face){{(wc_index)(a >> 2), (wc_index)(b >> 2), last ? (wc_index)(c >> 2) : WC_NONE},
                wc_part_of_face(dimension, 1U << (a & 3) | 1U << (b & 3) | 1U << (c & 3)),
                ((uint64_t)(b >> 2) << 32 | (last ? c >> 2 : 0)) * WC_GOLDEN};
}

WC_INLINE uint64_t sieve_bit(const face *f) {
  return (uint64_t)1 << (f->hash >> 58);
}

WC_INLINE wc_index *slot_of(const summing *s, const face *f, int32_t region) {
  const size_t mask = s->slots.count - 1;
  size_t at = (f->hash + (uint64_t)f->corners[0]) * WC_GOLDEN >> (64 - s->slot_bits);
  for (; s->slots.at[at] != WC_NONE; at = (at + 1) & mask) {
    const wc_weight *w = s->list.at + s->slots.at[at];
    if ((w->corners[0] == f->corners[0]) & (w->corners[1] == f->corners[1]) &
        (w->corners[2] == f->corners[2]) & (w->region == region))
      break;
  }
  return s->slots.at + at;
}

static int32_t region_of(const wc_cell_view *cells, wc_index cell) {
  return cells->labels ? cells->labels[cells->sources ? cells->sources[cell] : cell] : 0;
}

static bool has_point(const shard *of, wc_index point) {
  return (uint32_t)(point - of->first) < (uint32_t)(of->end - of->first);
}

/* The list has room. */
WC_INLINE void list_weights(int dimension, summing *s, const shard *of, wc_index cell,
                            unsigned wanted) {
  const int32_t region = region_of(s->cells, cell);
  uint32_t key[4];
  sort_corners(dimension + 1, view_corners(s->cells, cell), key);
#pragma GCC unroll 10
  for (int i = 0; i < wc_part_count(dimension); i++) {
    const face f = face_of(dimension, key, wc_face_of_part(dimension, i));
    if (!(wanted >> f.part & 1) || !has_point(of, f.corners[0]))
      continue;
    wc_index *slot = slot_of(s, &f, region);
    if (*slot != WC_NONE)
      continue;
    *slot = (wc_index)s->list.count++;
    s->list.at[*slot] =
        (wc_weight){{f.corners[0], f.corners[1], f.corners[2]}, region, 0, INFINITY, cell};
    s->sieves.at[f.corners[0] - of->first] |= sieve_bit(&f);
  }
}

WC_INLINE void add_parts(int dimension, const summing *s, const shard *of, wc_index cell,
                         const double *parts) {
  const int32_t region = region_of(s->cells, cell);
  uint32_t key[4];
  sort_corners(dimension + 1, view_corners(s->cells, cell), key);
#pragma GCC unroll 10
  for (int i = 0; i < wc_part_count(dimension); i++) {
    const face f = face_of(dimension, key, wc_face_of_part(dimension, i));
    if (!has_point(of, f.corners[0]) || !(s->sieves.at[f.corners[0] - of->first] & sieve_bit(&f)))
      continue;
    const wc_index index = *slot_of(s, &f, region);
    if (index == WC_NONE)
      continue;
    wc_weight *weight = s->list.at + index;
    weight->sum += parts[f.part];
    weight->least_cell ^= (weight->least_cell ^ cell) & -(parts[f.part] < weight->least_part);
    weight->least_part = lesser(weight->least_part, parts[f.part]);
  }
}

static bool clear_table(summing *s, const shard *of, ptrdiff_t most) {
  for (s->slot_bits = 1; (ptrdiff_t)1 << s->slot_bits < 2 * most;)
    s->slot_bits++;
  if (!WC_RESERVE(s->list, most) || !WC_RESIZE(s->slots, (ptrdiff_t)1 << s->slot_bits) ||
      !WC_RESIZE(s->sieves, of->end - of->first))
    return false;
  s->list.count = 0;
  memset(s->slots.at, WC_NONE, s->slots.count * sizeof *s->slots.at);
  memset(s->sieves.at, 0, s->sieves.count * sizeof *s->sieves.at);
  return true;
}

WC_INLINE bool sum_shard(int dimension, summing *s, shard *of) {
  const ptrdiff_t count = of->cells.count, width = wc_part_count(dimension);
  const wc_index *cells = of->cells.at;
  if (!WC_RESIZE(s->parts, width * count) || !WC_RESIZE(s->wanted, count))
    return false;
  wc_set_weight_parts(s->cells, cells, count, s->parts.at);
  ptrdiff_t most = 0;
  for (ptrdiff_t c = 0; c < count; c++) {
    s->wanted.at[c] = (uint16_t)wanted_parts(dimension, s, cells[c], s->parts.at + width * c);
    most += __builtin_popcount(s->wanted.at[c]);
  }
  if (most == 0 || !clear_table(s, of, most))
    return most == 0;
  for (ptrdiff_t c = 0; c < count; c++)
    if (s->wanted.at[c])
      list_weights(dimension, s, of, cells[c], s->wanted.at[c]);
  for (ptrdiff_t c = 0; c < count; c++)
    add_parts(dimension, s, of, cells[c], s->parts.at + width * c);
  for (const wc_weight *w = s->list.at; w < s->list.at + s->list.count; w++)
    if (w->sum < -WC_RIGHT_ANGLE && !WC_PUSH(of->negative, *w))
      return false;
  return true;
}

typedef struct survey {
  const wc_weights *watched;
  const wc_cell_view *cells;
  shard *shards;
  wc_index shard_count;
  atomic_int next;
  atomic_bool failed;
} survey;

/* Takes shards until none is left. */
static void sum_shards(void *context, ptrdiff_t thread) {
  (void)thread;
  survey *all = context;
  summing s = {.watched = all->watched, .cells = all->cells};
  for (wc_index i; (i = all->next++) < all->shard_count;)
    if (!(s.cells->dimension == 2 ? sum_shard(2, &s, all->shards + i)
                                  : sum_shard(3, &s, all->shards + i)))
      all->failed = true;
  free(s.parts.at);
  free(s.wanted.at);
  free(s.list.at);
  free(s.slots.at);
  free(s.sieves.at);
}

static bool gather_negative(wc_weights *weights, const survey *all) {
  ptrdiff_t count = 0;
  for (wc_index i = 0; i < all->shard_count; i++)
    count += all->shards[i].negative.count;
  if (count == 0 || !WC_RESERVE(weights->list, count))
    return count == 0;
  for (const shard *s = all->shards; s < all->shards + all->shard_count; s++) {
    wc_copy(weights->list.at + weights->list.count, s->negative.at,
            s->negative.count * sizeof(wc_weight));
    weights->list.count += s->negative.count;
  }
  return true;
}

static bool sum_watched(wc_weights *weights, const wc_cell_view *cells) {
  const int threads = wc_threads_for(cells->count, cells->threads > 1 ? cells->threads : 1);
  int bits = MOST_SHARD_BITS;
  while (threads > 1 && bits > LEAST_SHARD_BITS &&
         cells->point_count >> bits < SHARDS_PER_THREAD * threads)
    bits--;
  survey all = {weights, cells, .shard_count = (cells->point_count >> bits) + 1};
  if (!(all.shards = WC_NEW_ZEROED(shard, all.shard_count)))
    return false;
  for (wc_index i = 0; i < all.shard_count; i++) {
    all.shards[i].first = i << bits;
    all.shards[i].end = i + 1 < all.shard_count ? (i + 1) << bits : cells->point_count;
  }
  all.failed = !(cells->dimension == 2 ? deal_cells(2, weights, cells, bits, all.shards)
                                       : deal_cells(3, weights, cells, bits, all.shards));
  if (!all.failed)
    wc_run_tasks(threads, 0, threads, sum_shards, &all);
  const bool summed = !all.failed && gather_negative(weights, &all);
  for (wc_index i = 0; i < all.shard_count; i++) {
    free(all.shards[i].cells.at);
    free(all.shards[i].negative.at);
  }
  free(all.shards);
  return summed;
}

bool wc_keep_negative(wc_weights *weights, const wc_cell_view *cells) {
  const bool summed = (weights->own_points || !weights->facets) && sum_watched(weights, cells);
  free(weights->own_points);
  return summed;
}
