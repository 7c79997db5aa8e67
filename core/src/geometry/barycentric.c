#include "geometry/barycentric.h"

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
