#include "report/sides.h"

#include "intake/defects.h"

/* Some rings of cells, and of their walls the nearest: enough for three rows on two sides. */
enum { MOST_CELLS = 256, MOST_WALLS = 64 };

typedef struct wall {
  wc_index side, corners[3];
  vec x[3], inward;
  double distance; /* from the point */
} wall;

typedef struct walls {
  int dimension, count; /* nearest first */
  wall at[MOST_WALLS + 1];
} walls;

static double distance_to(int dimension, const wall *w, vec point) {
  double weights[4];
  wc_barycentric(dimension, w->x, point, weights);
  wc_clamp_to_simplex(dimension, w->x, point, weights);
  return norm(sub(interpolate(dimension, w->x, weights), point));
}

static void add_wall(walls *list, const wc_domain *domain, wc_index side, vec point) {
  const int top = domain->dimension;
  wall w = {.side = side, .inward = side_inward(domain, side)};
  domain_facet(domain, top, side / (top + 1), side % (top + 1), w.corners);
  side_positions(domain, side, w.x);
  w.distance = distance_to(top - 1, &w, point);
  int at = list->count;
  for (; at > 0 && list->at[at - 1].distance > w.distance; at--)
    list->at[at] = list->at[at - 1];
  list->at[at] = w;
  list->count += list->count < MOST_WALLS;
}

static void gather_walls(walls *list, const wc_domain *domain, wc_index start, vec point,
                         uint8_t *seen) {
  const int top = domain->dimension;
  wc_index cells[MOST_CELLS] = {start};
  int count = 1;
  seen[start] = true;
  for (int at = 0; at < count; at++)
    for (int i = 0; i <= top; i++) {
      const wc_index other = neighbour_in_feature(domain, top, cells[at], i);
      if (other == WC_NONE)
        add_wall(list, domain, (top + 1) * cells[at] + i, point);
      else if (!seen[other] && count < MOST_CELLS)
        seen[cells[count++] = other] = true;
    }
  for (int at = 0; at < count; at++)
    seen[cells[at]] = false;
}

static bool touch(int dimension, const wall *a, const wall *b) {
  for (int i = 0; i <= dimension; i++)
    for (int j = 0; j <= dimension; j++)
      if (a->corners[i] == b->corners[j])
        return true;
  return false;
}

/* Whether `b` lies on the side of `a` that the cells are on. */
static bool is_before(int dimension, const wall *a, const wall *b) {
  const vec offset = sub(centroid(dimension, b->x), a->x[0]);
  return dot(a->inward, offset) > WC_INSIDE * norm(offset);
}

/* In degrees, through the cells: 0 if the walls face each other, 180 if they are in line, and 360
 * if they are back to back, like the two sides of a fracture. */
static double opening(int dimension, const wall *a, const wall *b) {
  const double angle = angle_between(a->inward, scale(-1, b->inward)) / WC_DEGREE;
  return is_before(dimension, a, b) && is_before(dimension, b, a) ? angle : 360 - angle;
}

static double gap_between(int dimension, const wall *a, const wall *b) {
  double gap = INFINITY;
  for (int i = 0; i <= dimension; i++)
    gap =
        lesser(gap, lesser(distance_to(dimension, a, b->x[i]), distance_to(dimension, b, a->x[i])));
  return gap;
}

static bool is_on_side_of(const wall *w, const wall *first) {
  return dot(w->inward, first->inward) > WC_SAME_SIDE_COSINE;
}

/* The walls on the side of `first` that it is joined to. One that only faces the same way may
 * belong to another fracture. */
static void follow_side(const walls *list, const wall *first, walls *side) {
  bool taken[MOST_WALLS] = {false};
  *side = (walls){list->dimension, 1, {*first}};
  taken[first - list->at] = true;
  for (int at = 0; at < side->count; at++)
    for (int i = 0; i < list->count; i++)
      if (!taken[i] && is_on_side_of(list->at + i, first) &&
          touch(list->dimension, side->at + at, list->at + i)) {
        taken[i] = true;
        side->at[side->count++] = list->at[i];
      }
}

/* The wall of `side` that lies across from the middle of `w`; or null. */
static const wall *wall_across(const walls *side, const wall *w) {
  const int d = side->dimension;
  const vec middle = centroid(d, w->x);
  const wall *nearest = NULL;
  double least = INFINITY;
  for (const wall *v = side->at; v < side->at + side->count; v++) {
    const double distance = is_before(d, w, v) ? distance_to(d, v, middle) : INFINITY;
    nearest = distance < least ? v : nearest;
    least = lesser(distance, least);
  }
  /* Past the end of the walls that were gathered, the nearest lies off to one side. */
  return nearest && dot(nearest->inward, sub(middle, nearest->x[0])) > WC_SAME_SIDE_COSINE * least
             ? nearest
             : NULL;
}

/* Halfway between its lowest and highest corner, so that all triangles of one row agree. */
static double height_over(int dimension, const wall *w, const wall *base) {
  double low = INFINITY, high = -INFINITY;
  for (int i = 0; i <= dimension; i++) {
    low = lesser(low, dot(base->inward, sub(w->x[i], base->x[0])));
    high = greater(high, dot(base->inward, sub(w->x[i], base->x[0])));
  }
  return (low + high) / 2;
}

/* Between two circles, the gap grows in step with 1 - cos of the angle. This fits that line, and
 * asks whether it leaves any angle where the gap closes. */
static bool is_tangent(const walls *list, const wall *a, const wall *b, double angle) {
  const double at_tip = 1 - cos(angle * WC_DEGREE);
  double n = 0, x = 0, y = 0, xx = 0, xy = 0, yy = 0;
  walls sides[2];
  follow_side(list, a, sides);
  follow_side(list, b, sides + 1);
  for (int k = 0; k < 2; k++)
    for (const wall *w = sides[k].at; w < sides[k].at + sides[k].count; w++) {
      const wall *across = wall_across(sides + 1 - k, w);
      if (!across)
        continue;
      const double versine = 1 + dot(w->inward, across->inward),
                   gap = height_over(list->dimension, w, across);
      /* The errors grow with the angle. */
      const double weight = 1 / ((versine + at_tip) * (versine + at_tip));
      n += weight, x += weight * versine, y += weight * gap;
      xx += weight * versine * versine, xy += weight * versine * gap, yy += weight * gap * gap;
    }
  const double spread = n * xx - x * x, together = n * xy - x * y;
  return spread > WC_INSIDE * n * xx &&
         together > WC_CUSP_CORRELATION * sqrt(spread * (n * yy - y * y)) &&
         (x - y * spread / together) / n < WC_CUSP_SHARE * at_tip;
}

/* `a` and `b` face each other. Follows their sides to where they are closest, within `reach`. */
static wc_sides narrow_down(const walls *list, const wall *a, const wall *b, double reach) {
  const int d = list->dimension;
  wc_sides s = {WC_GAP, {a->side, b->side}, INFINITY, NAN};
  for (const wall *v = list->at; v < list->at + list->count; v++)
    for (const wall *w = list->at; is_on_side_of(v, a) && w < list->at + list->count; w++) {
      const double angle = is_on_side_of(w, b) ? opening(d, v, w) : INFINITY;
      if (angle >= WC_FACING_ANGLE || greater(v->distance, w->distance) > reach)
        continue;
      const double gap = touch(d, v, w) ? 0 : gap_between(d, v, w);
      if (gap < s.gap || (gap == s.gap && angle < s.angle))
        s = (wc_sides){WC_GAP, {v->side, w->side}, gap, angle};
    }
  if (s.gap == 0)
    s.meeting = is_tangent(list, a, b, s.angle) ? WC_CUSP
                : s.angle < WC_WEDGE_ANGLE      ? WC_WEDGE
                                                : WC_CORNER;
  return s;
}

wc_sides wc_find_sides(const wc_domain *domain, wc_index cell, vec point, double reach,
                       uint8_t *seen) {
  const int d = domain->dimension - 1;
  walls list;
  list.dimension = d;
  list.count = 0;
  gather_walls(&list, domain, cell, point, seen);
  const wall *end = list.at, *facing[2] = {NULL, NULL};
  while (end < list.at + list.count && end->distance <= reach)
    end++;
  wc_sides found = {WC_NO_SIDE, {WC_NONE, WC_NONE}, NAN, NAN};
  if (end > list.at)
    found = (wc_sides){WC_ONE_SIDE, {list.at[0].side, WC_NONE}, NAN, NAN};
  double width = reach;
  for (const wall *b = list.at; b < end; b++)
    for (const wall *a = list.at; a < b; a++) {
      const double angle = opening(d, a, b);
      if (angle < WC_FACING_ANGLE && a->distance + b->distance < width) {
        width = a->distance + b->distance;
        facing[0] = a, facing[1] = b;
      } else if (found.meeting == WC_ONE_SIDE && fabs(angle - 180) > WC_CORNER_TURN &&
                 angle < 360 - WC_CORNER_TURN && touch(d, a, b)) {
        found = (wc_sides){WC_CORNER, {a->side, b->side}, 0, angle};
      }
    }
  return facing[0] ? narrow_down(&list, facing[0], facing[1], WC_TIP_REACH * reach) : found;
}
