/* Affine maps, x -> A x + b. */
#ifndef WC_GEOMETRY_TRANSFORM_H
#define WC_GEOMETRY_TRANSFORM_H

#include "geometry/vec.h"

typedef struct transform {
  vec row[3], shift;
} transform;

static const transform IDENTITY = {{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}, {0, 0, 0}};

/* A d */
static inline vec map_vector(const transform *t, vec d) {
  return (vec){dot(t->row[0], d), dot(t->row[1], d), dot(t->row[2], d)};
}

static inline vec map_point(const transform *t, vec x) {
  return add(map_vector(t, x), t->shift);
}

/* A^T g, which takes a gradient at the image back to the original. */
static inline vec pull_back(const transform *t, vec g) {
  return add_scaled(add_scaled(scale(g.x, t->row[0]), g.y, t->row[1]), g.z, t->row[2]);
}

static inline transform compose(const transform *second, const transform *first) {
  return (transform){{pull_back(first, second->row[0]), pull_back(first, second->row[1]),
                      pull_back(first, second->row[2])},
                     map_point(second, first->shift)};
}

static inline transform invert(const transform *t) {
  const vec a = cross(t->row[1], t->row[2]), b = cross(t->row[2], t->row[0]),
            c = cross(t->row[0], t->row[1]);
  const double s = 1 / dot(t->row[0], a);
  transform inverse = {{scale(s, (vec){a.x, b.x, c.x}), scale(s, (vec){a.y, b.y, c.y}),
                        scale(s, (vec){a.z, b.z, c.z})},
                       {0, 0, 0}};
  inverse.shift = scale(-1, map_vector(&inverse, t->shift));
  return inverse;
}

#endif
