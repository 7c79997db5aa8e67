#include "features/enclosure.h"

/* Lists the triangles that `seed` reaches, with a sign for each that turns it as the seed is
 * listed. Returns whether they are closed, orientable and without CAD. */
static bool collect_surface(const wc_level *level, wc_index seed, int8_t *signs,
                            wc_indices *triangles) {
  bool encloses = true;
  triangles->at[0] = seed;
  triangles->count = 1;
  signs[seed] = 1;
  for (ptrdiff_t next = 0; next < triangles->count; next++) {
    const wc_index t = triangles->at[next];
    encloses &= !(level->traits[t] & WC_CURVED);
    for (int i = 0; i < 3; i++) {
      const wc_index side = level->ring[3 * t + i], other = side / 3;
      const int8_t sign = (int8_t)(level->traits[t] & WC_TURNED << i ? -signs[t] : signs[t]);
      if (signs[other] == 0) {
        signs[other] = sign;
        triangles->at[triangles->count++] = other;
      }
      encloses &= other != t && level->ring[side] == 3 * t + i && signs[other] == sign;
    }
  }
  return encloses;
}

static bool label_surface(wc_domain *domain, const wc_indices *triangles, const int8_t *signs) {
  wc_level *level = domain->levels + 2;
  const wc_index *const end = triangles->at + triangles->count;
  const vec apex = vec_at(domain->input.points, domain_corners(domain, 2, triangles->at[0])[0]);
  double volume = 0;
  for (const wc_index *t = triangles->at; t < end; t++) {
    vec x[3];
    domain_positions(domain, 2, *t, x);
    volume += signs[*t] * dot(sub(x[0], apex), direction_of(2, x)) / 6;
  }
  for (const wc_index *t = triangles->at; t < end; t++) {
    wc_feature *feature = level->features.at + level->feature[*t];
    feature->enclosure = (wc_index)domain->labels.count;
    feature->outward = copysign(1, volume) * signs[*t] * sense_of(level, *t);
  }
  return WC_PUSH(domain->labels, (wc_label){3, fabs(volume), fabs(volume), apex});
}

bool wc_label_enclosures(wc_domain *domain) {
  const wc_level *level = domain->levels + 2;
  if (domain->dimension != 2 || domain->is_planar || domain->labels.count == 0)
    return true;
  int8_t *signs = WC_NEW_ZEROED(int8_t, level->count);
  wc_indices triangles = {0};
  bool done = signs && WC_RESERVE(triangles, level->count);
  for (wc_index t = 0; done && t < level->count; t++)
    if (signs[t] == 0 && takes_part(level, t) && collect_surface(level, t, signs, &triangles))
      done = label_surface(domain, &triangles, signs);
  free(signs);
  free(triangles.at);
  return done;
}
