#ifndef WC_DUAL_GLOBE_H
#define WC_DUAL_GLOBE_H

#include "geometry/sphere.h"
#include "mesh/embedding.h"

/* The radius of the sphere that the mesh is embedded on, or 0 if there is none. */
static inline double wc_globe_radius(const wc_embedding *embedding) {
  return embedding->given.coordinate_system == WC_GEOGRAPHIC
             ? wc_embed_point(embedding, (vec){0, 0, 0}).x
             : 0;
}

#endif
