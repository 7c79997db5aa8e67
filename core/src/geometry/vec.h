/* Vectors in space. */
#ifndef WC_GEOMETRY_VEC_H
#define WC_GEOMETRY_VEC_H

#include <math.h>
#include <stddef.h>

#define WC_PI 3.14159265358979323846
#define WC_DEGREE (WC_PI / 180)

typedef struct vec {
  double x, y, z;
} vec;

/* Unlike fmin and fmax, these compile to one instruction. */
static inline double lesser(double a, double b) {
  return a < b ? a : b;
}

static inline double greater(double a, double b) {
  return a > b ? a : b;
}

static inline vec vec_at(const double *xyz, ptrdiff_t i) {
  return (vec){xyz[3 * i], xyz[3 * i + 1], xyz[3 * i + 2]};
}

static inline void vec_store(double *xyz, ptrdiff_t i, vec a) {
  xyz[3 * i] = a.x;
  xyz[3 * i + 1] = a.y;
  xyz[3 * i + 2] = a.z;
}

static inline int vec_equal(vec a, vec b) {
  return a.x == b.x && a.y == b.y && a.z == b.z;
}

static inline vec add(vec a, vec b) {
  return (vec){a.x + b.x, a.y + b.y, a.z + b.z};
}

static inline vec sub(vec a, vec b) {
  return (vec){a.x - b.x, a.y - b.y, a.z - b.z};
}

static inline vec scale(double s, vec a) {
  return (vec){s * a.x, s * a.y, s * a.z};
}

/* a + s b */
static inline vec add_scaled(vec a, double s, vec b) {
  return add(a, scale(s, b));
}

static inline double dot(vec a, vec b) {
  return a.x * b.x + a.y * b.y + a.z * b.z;
}

static inline vec cross(vec a, vec b) {
  return (vec){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

static inline double norm2(vec a) {
  return dot(a, a);
}

static inline double norm(vec a) {
  return sqrt(dot(a, a));
}

/* Zero stays zero. Division keeps a vector along an axis exactly on it and of length 1. */
static inline vec unit(vec a) {
  double length = norm(a);
  return length > 0 ? (vec){a.x / length, a.y / length, a.z / length} : a;
}

#endif
