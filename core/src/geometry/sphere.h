/* Measures on a sphere about the origin. A radius of 0 stands for flat space, here and in callers.
 */
#ifndef WC_GEOMETRY_SPHERE_H
#define WC_GEOMETRY_SPHERE_H

#include "geometry/barycentric.h"

static inline vec onto_surface(double radius, vec x) {
  return radius > 0 ? scale(radius, unit(x)) : x;
}

static inline vec midpoint_on(double radius, vec a, vec b) {
  return onto_surface(radius, scale(0.5, add(a, b)));
}

/* The length of the shortest way along the surface. */
static inline double distance_on(double radius, vec a, vec b) {
  const double chord = norm(sub(b, a));
  return radius > 0 ? 2 * radius * asin(lesser(1, chord / (2 * radius))) : chord;
}

/* The signed distance from x to the line or great circle through `a` with this unit normal,
 * positive behind it. */
static inline double height_on(double radius, vec x, vec a, vec normal) {
  const double straight = dot(normal, sub(a, x));
  return radius > 0 ? radius * asin(greater(-1, lesser(1, straight / radius))) : straight;
}

/* The area of a triangle, positive if it is anticlockwise about the unit vector `up`, or on a
 * sphere as seen from outside. There it is R^2 E, with the excess E of the unit vectors given by
 * tan(E / 2) = a . (b x c) / (1 + a . b + b . c + c . a). */
static inline double area_on(double radius, vec up, vec a, vec b, vec c) {
  const vec normal = cross(sub(b, a), sub(c, a));
  if (radius == 0)
    return dot(up, normal) / 2;
  const double r2 = radius * radius;
  return 2 * r2 * atan2(dot(a, normal) / radius, r2 + dot(a, b) + dot(b, c) + dot(c, a));
}

#endif
