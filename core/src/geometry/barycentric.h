/* Lines, triangles and tetrahedra in space, given by their corners. */
#ifndef WC_GEOMETRY_BARYCENTRIC_H
#define WC_GEOMETRY_BARYCENTRIC_H

#include "geometry/vec.h"
#include "tolerances.h"

#include <stdbool.h>

/* The coordinates of the orthogonal projection of `point`. False if the simplex is flat. */
static inline bool wc_barycentric(int dimension, const vec *x, vec point, double weights[4]) {
  const vec p = sub(point, x[0]), a = sub(x[1], x[0]);
  double *w = weights;
  bool solid;
  w[2] = w[3] = 0;
  if (dimension == 1) {
    solid = norm2(a) > 0;
    w[1] = dot(p, a) / norm2(a);
  } else if (dimension == 2) {
    const vec b = sub(x[2], x[0]), n = cross(a, b), m = cross(n, p);
    const double inverse = 1 / norm2(n);
    solid = norm2(n) > WC_FLAT_CELL * WC_FLAT_CELL * norm2(a) * norm2(b);
    w[1] = dot(m, b) * inverse;
    w[2] = -dot(m, a) * inverse;
  } else {
    const vec b = sub(x[2], x[0]), c = sub(x[3], x[0]), n = cross(b, c), m = cross(p, a);
    const double det = dot(a, n), inverse = 1 / det;
    solid = det * det > WC_FLAT_CELL * WC_FLAT_CELL * norm2(a) * norm2(b) * norm2(c);
    w[1] = dot(p, n) * inverse;
    w[2] = -dot(m, c) * inverse;
    w[3] = dot(m, b) * inverse;
  }
  for (int i = 1; !solid && i <= dimension; i++)
    w[i] = 1.0 / (dimension + 1);
  w[0] = 1 - (w[1] + w[2] + w[3]);
  return solid;
}

/* Turns those coordinates into the nearest point's in the simplex. */
void wc_clamp_to_simplex(int dimension, const vec *x, vec point, double weights[4]);

static inline vec interpolate(int dimension, const vec *x, const double *weights) {
  vec offset = {0, 0, 0};
  for (int i = 1; i <= dimension; i++)
    offset = add_scaled(offset, weights[i], sub(x[i], x[0]));
  return add(x[0], offset);
}

static inline vec centroid(int dimension, const vec *x) {
  const double w = 1.0 / (dimension + 1);
  return interpolate(dimension, x, (const double[]){w, w, w, w});
}

/* A line's tangent or a triangle's normal, as long as dimension! times its measure. */
static inline vec direction_of(int dimension, const vec *x) {
  return dimension == 1 ? sub(x[1], x[0]) : cross(sub(x[1], x[0]), sub(x[2], x[0]));
}

/* Six times the signed volume. */
static inline double determinant(const vec x[4]) {
  return dot(direction_of(2, x), sub(x[3], x[0]));
}

/* dimension! times the length, area or volume. */
static inline double content_of(int dimension, const vec *x) {
  return dimension == 3 ? fabs(determinant(x)) : norm(direction_of(dimension, x));
}

/* The root of that, for a triangle or tetrahedron. */
static inline double size_of(int dimension, const vec *x) {
  return dimension == 3 ? cbrt(content_of(3, x)) : sqrt(content_of(2, x));
}

static inline double content_at_size(int dimension, double size) {
  return size * size * (dimension == 3 ? size : 1);
}

/* Of a triangle or tetrahedron, relative to its first corner. */
static inline vec circumcenter(int dimension, const vec *x) {
  const vec a = sub(x[1], x[0]), b = sub(x[2], x[0]), n = cross(a, b);
  const vec c = dimension == 3 ? sub(x[3], x[0]) : n;
  const vec sum = add_scaled(scale(norm2(a), cross(b, c)), norm2(b), cross(c, a));
  return scale(0.5 / dot(n, c), add_scaled(sum, dimension == 3 ? norm2(c) : 0, n));
}

static inline double longest_edge2(int dimension, const vec *x) {
  double longest = 0;
#pragma GCC unroll 3
  for (int i = 1; i <= dimension; i++)
#pragma GCC unroll 3
    for (int j = 0; j < i; j++)
      longest = greater(longest, norm2(sub(x[i], x[j])));
  return longest;
}

static inline double shortest_edge2(int dimension, const vec *x) {
  double shortest = INFINITY;
  for (int i = 1; i <= dimension; i++)
    for (int j = 0; j < i; j++)
      shortest = lesser(shortest, norm2(sub(x[i], x[j])));
  return shortest;
}

/* Of a triangle or tetrahedron. */
static inline double least_height(int top, const vec *x) {
  if (top == 2)
    return content_of(2, x) / sqrt(longest_edge2(2, x));
  double largest2 = 0;
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++) {
    const vec face[3] = {x[(i + 1) % 4], x[(i + 2) % 4], x[(i + 3) % 4]};
    largest2 = greater(largest2, norm2(direction_of(2, face)));
  }
  return content_of(3, x) / sqrt(largest2);
}

static inline double angle_between(vec a, vec b) {
  return atan2(norm(cross(a, b)), dot(a, b));
}

static inline double factorial(int dimension) {
  return dimension == 3 ? 6 : dimension == 2 ? 2 : 1;
}

#endif
