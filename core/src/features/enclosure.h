/* A closed surface is to keep the volume inside it, as well as its area. */
#ifndef WC_FEATURES_ENCLOSURE_H
#define WC_FEATURES_ENCLOSURE_H

#include "features/domain.h"
#include "geometry/barycentric.h"

/* In a mesh of triangles, adds a label of dimension 3 for each closed surface that has no CAD, and
 * gives it to that surface's features. False when memory runs out. */
bool wc_label_enclosures(wc_domain *domain);

/* A triangle's share of the volume, if it has its feature's orientation. */
static inline double cone_volume(const wc_domain *domain, const wc_feature *feature, const vec *x) {
  const vec apex = domain->labels.at[feature->enclosure].apex;
  return feature->outward * dot(sub(x[0], apex), direction_of(2, x)) / 6;
}

#endif
