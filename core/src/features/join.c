#include "features/join.h"

#include "base/inline.h"
#include "base/threads.h"
#include "features/flatness.h"
#include "geometry/barycentric.h"
#include "tolerances.h"

/* While features are being joined, `feature` is a forest in which a parent precedes its children,
 * and WC_REVERSED is relative to the parent. */

static void cut(wc_level *level, int dimension, wc_index element, int i) {
  const wc_index across = level->ring[(dimension + 1) * element + i];
  level->traits[element] |= WC_CUT << i;
  level->traits[across / (dimension + 1)] |= WC_CUT << across % (dimension + 1);
}

static unsigned turn_at(const wc_level *level, wc_index element, int i) {
  return level->traits[element] & WC_TURNED << i ? WC_REVERSED : 0;
}

/* Joins to `seed` what it reaches in the block from `first` to `end`, breadth first, so that a
 * one-sided surface is cut along a short line. `leads_on` marks where later blocks adjoin. */
WC_INLINE void flood(int dimension, wc_domain *domain, wc_index seed, wc_index first, wc_index end,
                     wc_index *queue, uint8_t *leads_on) {
  wc_level *level = domain->levels + dimension;
  uint16_t *traits = level->traits;
  queue[0] = level->feature[seed] = seed;
  for (wc_index at = 0, count = 1; at < count; at++) {
    const wc_index e = queue[at];
    for (int i = 0; i <= dimension; i++) {
      const wc_index other = neighbour_in_feature(domain, dimension, e, i);
      leads_on[e] |= (other >= end) << i;
      if (other < first || other >= end)
        continue;
      /* Whether the neighbour is new is a toss-up, so this does not branch on it. */
      const unsigned reversed = (traits[e] & WC_REVERSED) ^ turn_at(level, e, i);
      const bool is_new = level->feature[other] == WC_NONE;
      level->feature[other] = seed;
      traits[other] |= is_new * reversed;
      queue[count] = other;
      count += is_new;
      if ((traits[other] & WC_REVERSED) != reversed)
        cut(level, dimension, e, i);
    }
  }
}

/* Adds the element's orientation, relative to the root, to `*reversed`. */
static wc_index root_of(wc_level *level, wc_index e, unsigned *reversed) {
  for (wc_index *parent = level->feature; parent[e] != e; e = parent[e]) {
    level->traits[e] ^= level->traits[parent[e]] & WC_REVERSED;
    parent[e] = parent[parent[e]];
    *reversed ^= level->traits[e] & WC_REVERSED;
  }
  return e;
}

static void join_across(wc_domain *domain, int dimension, wc_index e, int i) {
  wc_level *level = domain->levels + dimension;
  unsigned reversed = turn_at(level, e, i);
  const wc_index a = root_of(level, e, &reversed);
  const wc_index b = root_of(level, neighbour_in_feature(domain, dimension, e, i), &reversed);
  if (a != b) {
    level->feature[a > b ? a : b] = a < b ? a : b;
    level->traits[a > b ? a : b] |= reversed;
  } else if (reversed) {
    cut(level, dimension, e, i);
  }
}

static bool grow_forest(wc_domain *domain, int dimension, int threads) {
  wc_level *level = domain->levels + dimension;
  threads = wc_threads_for(level->count, threads);
  wc_index *queues = WC_NEW(wc_index, (size_t)threads * (WC_JOIN_BLOCK + 1));
  uint8_t *leads_on = WC_NEW_ZEROED(uint8_t, level->count);
  const bool ready = queues && leads_on;
  const wc_index count = ready ? level->count : 0;
#pragma omp parallel for num_threads(threads)
  for (wc_index first = 0; first < count; first += WC_JOIN_BLOCK) {
    const wc_index end = count - first < WC_JOIN_BLOCK ? count : first + WC_JOIN_BLOCK;
    memset(level->feature + first, WC_NONE, (end - first) * sizeof(wc_index));
    for (wc_index seed = first; seed < end; seed++)
      if (level->feature[seed] == WC_NONE && takes_part(level, seed))
        WC_WITH_DIMENSION(dimension, flood, domain, seed, first, end,
                          queues + (ptrdiff_t)wc_thread_number() * (WC_JOIN_BLOCK + 1), leads_on);
  }
  for (wc_index e = 0; e < count; e++)
    for (int i = 0; leads_on[e] >> i; i++)
      if (leads_on[e] >> i & 1)
        join_across(domain, dimension, e, i);
  free(queues);
  free(leads_on);
  return ready;
}

static bool number_features(wc_domain *domain, int dimension) {
  wc_level *level = domain->levels + dimension;
  unsigned all_traits = 0;
  for (wc_index e = 0; e < level->count; e++) {
    const wc_index parent = level->feature[e];
    all_traits |= level->traits[e];
    if (parent == e) {
      level->feature[e] = (wc_index)level->features.count;
      if (!WC_PUSH(level->features, (wc_feature){.is_flat = true}))
        return false;
    } else if (parent != WC_NONE) {
      level->feature[e] = level->feature[parent];
      level->traits[e] ^= level->traits[parent] & WC_REVERSED;
    }
  }
  level->is_mixed = all_traits & WC_ANY_TURN;
  return true;
}

/* Turns each region so that its signed measure is positive. Cells left negative are inverted. */
static bool orient_regions(wc_domain *domain, int threads) {
  const int dimension = domain->dimension;
  wc_level *level = domain->levels + dimension;
  wc_feature *regions = level->features.at;
  double *measures = WC_NEW(double, level->count);
  if (!measures)
    return false;
  threads = wc_threads_for(level->count, threads);
#pragma omp parallel for num_threads(threads)
  for (wc_index c = 0; c < level->count; c++) {
    vec x[4];
    domain_positions(domain, dimension, c, x);
    measures[c] = sense_of(level, c) *
                  (dimension == 3 ? determinant(x) : dot(direction_of(2, x), domain->normal));
  }
  for (wc_index c = 0; c < level->count;) {
    const wc_index region = level->feature[c];
    double sum = 0;
    for (; c < level->count && level->feature[c] == region; c++)
      sum += measures[c];
    if (region != WC_NONE)
      regions[region].measure += sum;
  }
  free(measures);
#pragma omp parallel for num_threads(threads)
  for (wc_index c = 0; c < level->count; c++)
    if (takes_part(level, c) && regions[level->feature[c]].measure < 0)
      level->traits[c] ^= WC_REVERSED;
  for (ptrdiff_t f = 0; f < level->features.count; f++)
    regions[f] = (wc_feature){
        .measure = fabs(regions[f].measure), .is_flat = true, .direction = domain->normal};
  return true;
}

bool wc_join_features(wc_domain *domain, int dimension, int threads) {
  wc_level *level = domain->levels + dimension;
  return (level->feature = WC_NEW(wc_index, level->count)) &&
         grow_forest(domain, dimension, threads) && number_features(domain, dimension) &&
         (fills_space(domain, dimension) ? orient_regions(domain, threads)
                                         : wc_find_shapes(domain, dimension));
}
