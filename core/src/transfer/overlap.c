#include "transfer/overlap.h"

#include "geometry/sphere.h"
#include "layers/elements.h"

static int dimension_of(const wc_solid *solid) {
  return solid->type == WC_PRISM ? 2 : solid->type;
}

static vec axis_of(const wc_solid *s) {
  return unit(s->type == WC_PRISM ? add(s->rise[0], add(s->rise[1], s->rise[2]))
                                  : direction_of(s->type == 1 ? 1 : 2, s->x));
}

wc_window wc_window_of(const wc_solid *solid, double radius) {
  const int d = dimension_of(solid), n = d + 1;
  const vec *x = solid->x;
  wc_window w = {.count = n, .radius = radius, .axis = axis_of(solid)};
  for (int i = 0; i < n; i++) {
    const vec a = w.points[i] = x[(i + 1) % n], along = sub(x[(i + 2) % n], a);
    const vec normal = d == 1   ? w.axis
                       : d == 2 ? cross(along, radius > 0 ? a : w.axis)
                                : cross(along, sub(x[(i + 3) % n], a));
    w.inward[i] = dot(normal, sub(x[i], a)) < 0 ? scale(-1, normal) : normal;
  }
  return w;
}

/* A prism's thickness is linear, so its volume over a triangle is the area times the thickness at
 * the centroid. */
static double measure_piece(const wc_solid *solid, const wc_window *w, const vec *x) {
  if (solid->type == 3)
    return fabs(determinant(x)) / 6;
  if (solid->type == 1)
    return fabs(dot(w->axis, sub(x[1], x[0])));
  const double area = fabs(area_on(w->radius, w->axis, x[0], x[1], x[2]));
  if (solid->type == 2)
    return area;
  double weights[4];
  wc_barycentric(2, solid->x, centroid(2, x), weights);
  return area * fabs(dot(w->axis, interpolate(2, solid->rise, weights)));
}

/* Cuts the simplex in two where an edge crosses the plane, until each half lies on one side, and
 * goes on to the next plane with those inside. `h` holds the corners' heights over this one. */
/* NOLINTNEXTLINE(misc-no-recursion): at most four cuts for each of four planes */
static double clip(const wc_solid *solid, const wc_window *w, int plane, vec *x, double *h) {
  const int n = dimension_of(solid) + 1;
  int in = WC_NONE, out = WC_NONE;
  for (int i = 0; i < n; i++) {
    in = h[i] > 0 ? i : in;
    out = h[i] < 0 ? i : out;
  }
  if (in == WC_NONE)
    return 0;
  if (out == WC_NONE) {
    if (++plane == w->count)
      return measure_piece(solid, w, x);
    double next[4];
    for (int i = 0; i < n; i++)
      next[i] = dot(w->inward[plane], sub(x[i], w->points[plane]));
    return clip(solid, w, plane, x, next);
  }
  const vec cut = add_scaled(x[in], h[in] / (h[in] - h[out]), sub(x[out], x[in]));
  double sum = 0;
  for (int half = 0; half < 2; half++) {
    const int i = half ? in : out;
    const vec corner = x[i];
    const double height = h[i];
    x[i] = cut;
    h[i] = 0;
    sum += clip(solid, w, plane, x, h);
    x[i] = corner;
    h[i] = height;
  }
  return sum;
}

double wc_measure_within(const wc_solid *solid, const wc_window *w) {
  const int n = dimension_of(solid) + 1;
  for (int plane = 0; plane < w->count; plane++) {
    bool reaches = false;
    for (int i = 0; i < n; i++)
      reaches |= dot(w->inward[plane], sub(solid->x[i], w->points[plane])) > 0;
    if (!reaches)
      return 0;
  }
  wc_solid cut = *solid;
  return clip(solid, w, -1, cut.x, (double[]){1, 1, 1, 1});
}

double wc_solid_measure(const wc_solid *solid, double radius) {
  return measure_piece(solid, &(wc_window){.radius = radius, .axis = axis_of(solid)}, solid->x);
}
