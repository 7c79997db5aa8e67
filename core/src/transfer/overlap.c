#include "transfer/overlap.h"

#include "geometry/sphere.h"
#include "layers/elements.h"
#include "transfer/tetrahedra.h"

/* Even with rounding, a cut leaves at most 1.5 times the corners: 3, 4, 6, 9. */
enum { MOST_CORNERS = 9 };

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
    const double height = dot(normal, sub(x[i], a));
    w.inward[i] = scale(height != 0 ? 1 / height : 0, normal);
  }
  w.volume = d == 3 ? fabs(determinant(x)) / 6 : 0;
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

/* Keeps the part of a polygon that lies inside one of the window's planes. A line is a polygon of
 * two corners. Returns how many corners are left. */
static int clip(const wc_window *w, int plane, const vec *x, int count, vec *kept) {
  int left = 0;
  vec a = x[count - 1];
  double from = dot(w->inward[plane], sub(a, w->points[plane]));
  for (int i = 0; i < count; i++) {
    const double to = dot(w->inward[plane], sub(x[i], w->points[plane]));
    if ((from < 0) != (to < 0))
      kept[left++] = add_scaled(a, from / (from - to), sub(x[i], a));
    if (to >= 0)
      kept[left++] = x[i];
    a = x[i];
    from = to;
  }
  return left;
}

static double measure_clipped(const wc_solid *solid, const wc_window *w) {
  vec rooms[3][MOST_CORNERS];
  const vec *x = solid->x;
  int count = w->count;
  for (int plane = 0; plane < w->count && count > 0; x = rooms[plane++])
    count = clip(w, plane, x, count, rooms[plane]);
  double sum = 0;
  for (int i = 0; solid->type == 1 && i < count; i++) /* there and back */
    sum += measure_piece(solid, w, (const vec[]){x[i], x[(i + 1) % count]}) / 2;
  for (int i = 2; solid->type != 1 && i < count; i++)
    sum += measure_piece(solid, w, (const vec[]){x[0], x[i - 1], x[i]});
  return sum;
}

static double volume_within(const vec x[4], const wc_window *w, unsigned *reached) {
  double corners[4][4];
  for (int k = 0; k < 4; k++) {
    bool reaches = false;
    for (int i = 0; i < 4; i++) {
      corners[i][k] = dot(w->inward[k], sub(x[i], w->points[k]));
      reaches |= corners[i][k] > 0;
    }
    if (!reaches)
      return 0;
  }
  return w->volume * wc_covered_share(corners, reached);
}

double wc_measure_within(const wc_solid *solid, const wc_window *w, unsigned *reached) {
  if (solid->type == 3)
    return volume_within(solid->x, w, reached);
  const int n = dimension_of(solid) + 1;
  for (int plane = 0; plane < w->count; plane++) {
    unsigned inside = 0;
    for (int i = 0; i < n; i++)
      inside |= (unsigned)(dot(w->inward[plane], sub(solid->x[i], w->points[plane])) > 0) << i;
    if (inside == 0)
      return 0;
    if ((inside & (inside - 1)) == 0) /* the side opposite that one corner is outside */
      *reached &= ~inside;
  }
  return measure_clipped(solid, w);
}

double wc_solid_measure(const wc_solid *solid, double radius) {
  return measure_piece(solid, &(wc_window){.radius = radius, .axis = axis_of(solid)}, solid->x);
}
