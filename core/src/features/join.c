#include "features/join.h"

#include "base/threads.h"
#include "geometry/barycentric.h"
#include "mesh/input.h"
#include "tuning.h"

static bool lies_in(int dimension, vec origin, vec direction, vec point) {
  const vec d = sub(point, origin);
  const double off = dimension == 1 ? norm(cross(d, direction)) : fabs(dot(d, direction));
  return off == 0 || off <= WC_STRAIGHT * norm(d) + WC_ROUNDING * (norm(origin) + norm(point));
}

bool wc_find_plane(const wc_mesh *input, int threads, vec *normal) {
  const ptrdiff_t count = 3 * (ptrdiff_t)input->element_count[2];
  const wc_index *corners = input->corners[2];
  /* Three points far apart give the plane more exactly than any one triangle. */
  const vec origin = vec_at(input->points, corners[0]);
  const ptrdiff_t stride = count / WC_PLANE_SAMPLES + 1;
  vec along = {0, 0, 0}, across = {0, 0, 0};
  for (int pass = 0; pass < 2; pass++)
    for (ptrdiff_t i = 0; i < count; i += stride) {
      const vec d = sub(vec_at(input->points, corners[i]), origin);
      if (pass == 0 && norm2(d) > norm2(along))
        along = d;
      if (pass == 1 && norm2(cross(along, d)) > norm2(across))
        across = cross(along, d);
    }
  const vec up = *normal = unit(across);
  bool planar = norm2(up) > 0, all_points = planar;
  /* Points are quicker to read than corners, but an unused one may lie anywhere. */
  for (wc_index p = 0; all_points && p < input->point_count; p++)
    all_points = lies_in(2, origin, up, vec_at(input->points, p));
  if (all_points)
    return true;
#pragma omp parallel for num_threads(wc_threads_for(count, threads)) reduction(&& : planar)
  for (ptrdiff_t i = 0; i < count; i++)
    planar = planar && lies_in(2, origin, up, vec_at(input->points, corners[i]));
  return planar;
}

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
static void flood(wc_domain *domain, int dimension, wc_index seed, wc_index first, wc_index end,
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
      const unsigned reversed = (traits[e] & WC_REVERSED) ^ turn_at(level, e, i);
      if (level->feature[other] == WC_NONE) {
        level->feature[other] = seed;
        traits[other] |= reversed;
        queue[count++] = other;
      } else if ((traits[other] & WC_REVERSED) != reversed) {
        cut(level, dimension, e, i);
      }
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
  wc_index *queues = WC_NEW(wc_index, level->count);
  uint8_t *leads_on = WC_NEW_ZEROED(uint8_t, level->count);
  const bool ready = queues && leads_on;
  const wc_index count = ready ? level->count : 0;
#pragma omp parallel for num_threads(wc_threads_for(count, threads))
  for (wc_index first = 0; first < count; first += WC_JOIN_BLOCK) {
    const wc_index end = count - first < WC_JOIN_BLOCK ? count : first + WC_JOIN_BLOCK;
    memset(level->feature + first, WC_NONE, (end - first) * sizeof(wc_index));
    for (wc_index seed = first; seed < end; seed++)
      if (level->feature[seed] == WC_NONE && takes_part(level, seed))
        flood(domain, dimension, seed, first, end, queues + first, leads_on);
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
  level->is_mixed = all_traits & (WC_REVERSED - WC_TURNED);
  return true;
}

static double sense_of(const wc_level *level, wc_index element) {
  return level->traits[element] & WC_REVERSED ? -1 : 1;
}

static bool find_shapes(wc_domain *domain, int dimension) {
  const wc_level *level = domain->levels + dimension;
  wc_feature *features = level->features.at;
  vec *origins = WC_NEW(vec, level->features.count), x[3];
  if (!origins)
    return false;
  for (wc_index e = 0; e < level->count; e++) {
    if (!takes_part(level, e))
      continue;
    wc_feature *feature = features + level->feature[e];
    domain_positions(domain, dimension, e, x);
    const vec direction = direction_of(dimension, x);
    origins[level->feature[e]] = x[0];
    feature->direction = add_scaled(feature->direction, sense_of(level, e), direction);
    feature->measure += norm(direction);
    feature->is_flat &= !(level->traits[e] & WC_CURVED);
  }
  for (ptrdiff_t f = 0; f < level->features.count; f++) {
    features[f].is_flat &= norm2(features[f].direction) > 0;
    features[f].direction = unit(features[f].direction);
  }
  for (wc_index e = 0; e < level->count; e++) {
    const wc_index f = level->feature[e];
    if (!takes_part(level, e) || !features[f].is_flat)
      continue;
    domain_positions(domain, dimension, e, x);
    for (int k = 0; k <= dimension; k++)
      features[f].is_flat &= lies_in(dimension, origins[f], features[f].direction, x[k]);
  }
  free(origins);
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
  for (wc_index c = 0; c < level->count; c++)
    if (takes_part(level, c))
      regions[level->feature[c]].measure += measures[c];
  free(measures);
#pragma omp parallel for num_threads(threads)
  for (wc_index c = 0; c < level->count; c++)
    if (takes_part(level, c) && regions[level->feature[c]].measure < 0)
      level->traits[c] ^= WC_REVERSED;
  for (ptrdiff_t f = 0; f < level->features.count; f++)
    regions[f] = (wc_feature){fabs(regions[f].measure), true, domain->normal};
  return true;
}

bool wc_join_features(wc_domain *domain, int dimension, int threads) {
  wc_level *level = domain->levels + dimension;
  return (level->feature = WC_NEW(wc_index, level->count)) &&
         grow_forest(domain, dimension, threads) && number_features(domain, dimension) &&
         (fills_space(domain, dimension) ? orient_regions(domain, threads)
                                         : find_shapes(domain, dimension));
}
