#include "geometry/barycentric.h"

#include "tuning.h"

bool wc_barycentric(int dimension, const vec *x, vec point, double weights[4]) {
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

/* The nearest point lies in a facet that faces `point`. */
/* NOLINTNEXTLINE(misc-no-recursion): one level for each dimension */
void wc_clamp_to_simplex(int dimension, const vec *x, vec point, double weights[4]) {
  const double given[4] = {weights[0], weights[1], weights[2], weights[3]};
  double nearest = INFINITY;
  for (int omitted = 0; omitted <= dimension; omitted++) {
    if (given[omitted] >= 0)
      continue;
    vec facet[3] = {x[0], x[0], x[0]};
    double w[4] = {1, 0, 0, 0};
    for (int i = 0; i < dimension; i++)
      facet[i] = x[i + (i >= omitted)];
    if (dimension > 1 && wc_barycentric(dimension - 1, facet, point, w))
      wc_clamp_to_simplex(dimension - 1, facet, point, w);
    const double distance = norm2(sub(point, interpolate(dimension - 1, facet, w)));
    if (distance >= nearest)
      continue;
    nearest = distance;
    weights[omitted] = 0;
    for (int i = 0; i < dimension; i++)
      weights[i + (i >= omitted)] = w[i];
  }
}
