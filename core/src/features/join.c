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

static void prefetch_neighbours(const wc_level *level, int dimension, const wc_index *queue) {
  const int n = dimension + 1;
  __builtin_prefetch(level->ring + (ptrdiff_t)n * queue[2 * WC_LOOK_AHEAD]);
  for (int i = 0; i < n; i++) {
    const wc_index other = level->ring[n * queue[WC_LOOK_AHEAD] + i] / n;
    __builtin_prefetch(level->feature + other);
    __builtin_prefetch(level->traits + other);
  }
}

/* Fills `members` with the feature of `seed`, oriented like it, and returns their number. */
static wc_index flood(wc_domain *domain, int dimension, wc_index seed, wc_index *members) {
  wc_level *level = domain->levels + dimension;
  uint16_t *traits = level->traits;
  wc_index count = 0;
  level->feature[seed] = (wc_index)level->features.count;
  members[count++] = seed;
  for (wc_index at = 0; at < count; at++) {
    const wc_index e = members[at];
    if (at + 2 * WC_LOOK_AHEAD < count)
      prefetch_neighbours(level, dimension, members + at);
    for (int i = 0; i <= dimension; i++) {
      const wc_index other = neighbour_in_feature(domain, dimension, e, i);
      if (other == WC_NONE)
        continue;
      const bool turned = traits[e] & WC_TURNED << i;
      const unsigned reversed = (traits[e] & WC_REVERSED) ^ (turned ? WC_REVERSED : 0);
      level->is_mixed |= turned;
      if (level->feature[other] == WC_NONE) {
        level->feature[other] = level->feature[seed];
        traits[other] |= reversed;
        members[count++] = other;
      } else if ((traits[other] & WC_REVERSED) != reversed) {
        traits[e] |= WC_CUT << i;
        traits[other] |= WC_CUT << level->ring[(dimension + 1) * e + i] % (dimension + 1);
      }
    }
  }
  return count;
}

static double sense_of(const wc_level *level, wc_index element) {
  return level->traits[element] & WC_REVERSED ? -1 : 1;
}

static wc_feature shape_of(const wc_domain *domain, int dimension, const wc_index *members,
                           wc_index count) {
  const wc_level *level = domain->levels + dimension;
  vec x[3], sum = {0, 0, 0};
  for (wc_index i = 0; i < count; i++) {
    if (level->traits[members[i]] & WC_CURVED)
      return (wc_feature){.is_flat = false};
    domain_positions(domain, dimension, members[i], x);
    sum = add_scaled(sum, sense_of(level, members[i]), direction_of(dimension, x));
  }
  wc_feature feature = {norm2(sum) > 0, unit(sum)};
  const vec origin = vec_at(domain->input.points, *domain_corners(domain, dimension, *members));
  for (wc_index i = 0; feature.is_flat && i < count; i++) {
    domain_positions(domain, dimension, members[i], x);
    for (int k = 0; k <= dimension; k++)
      feature.is_flat &= lies_in(dimension, origin, feature.direction, x[k]);
  }
  return feature;
}

/* Turns each region so that its signed measure is positive. Cells left negative are inverted. */
static bool orient_regions(wc_domain *domain, int threads) {
  const int dimension = domain->dimension;
  wc_level *level = domain->levels + dimension;
  double *sums = WC_NEW_ZEROED(double, level->features.count);
  double *measures = WC_NEW(double, level->count);
  if (sums && measures) {
#pragma omp parallel for num_threads(wc_threads_for(level->count, threads))
    for (wc_index c = 0; c < level->count; c++) {
      vec x[4];
      domain_positions(domain, dimension, c, x);
      measures[c] = dimension == 3 ? determinant(x) : dot(direction_of(2, x), domain->normal);
    }
    for (wc_index c = 0; c < level->count; c++)
      if (takes_part(level, c))
        sums[level->feature[c]] += sense_of(level, c) * measures[c];
    for (wc_index c = 0; c < level->count; c++)
      if (takes_part(level, c) && sums[level->feature[c]] < 0)
        level->traits[c] ^= WC_REVERSED;
  }
  const bool done = sums && measures;
  free(sums);
  free(measures);
  return done;
}

bool wc_join_features(wc_domain *domain, int dimension, int threads) {
  wc_level *level = domain->levels + dimension;
  const bool fills = fills_space(domain, dimension);
  wc_index *members = WC_NEW(wc_index, level->count);
  level->feature = WC_NEW(wc_index, level->count);
  bool joined = members && level->feature;
  if (joined)
    memset(level->feature, WC_NONE, level->count * sizeof(wc_index));
  for (wc_index seed = 0; joined && seed < level->count; seed++) {
    if (level->feature[seed] != WC_NONE || !takes_part(level, seed))
      continue;
    const wc_index count = flood(domain, dimension, seed, members);
    const wc_feature whole = {true, domain->normal};
    joined = WC_PUSH(level->features, fills ? whole : shape_of(domain, dimension, members, count));
  }
  free(members);
  return joined && (!fills || orient_regions(domain, threads));
}
