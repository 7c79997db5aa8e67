#include "features/flatness.h"

#include "base/threads.h"
#include "geometry/barycentric.h"
#include "tolerances.h"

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

bool wc_find_shapes(wc_domain *domain, int dimension) {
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
