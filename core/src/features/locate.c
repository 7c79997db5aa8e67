#include "features/locate.h"

#include "base/inline.h"
#include "geometry/barycentric.h"
#include "tolerances.h"

static bool contains(const wc_index *list, int count, wc_index element) {
  for (int i = 0; i < count; i++)
    if (list[i] == element)
      return true;
  return false;
}

/* `raw` gets the weights before clamping; in a flat element they point everywhere. */
WC_INLINE wc_place nearest_in(int dimension, const wc_domain *domain, wc_index element, vec point,
                              double raw[4]) {
  vec x[4];
  wc_place place = {.element = element, .distance2 = INFINITY};
  domain_positions(domain, dimension, element, x);
  if (!wc_barycentric(dimension, x, point, place.weights)) {
    raw[0] = raw[1] = raw[2] = raw[3] = -1;
    return place;
  }
  memcpy(raw, place.weights, sizeof place.weights);
  if (lesser(lesser(raw[0], raw[1]), lesser(raw[2], raw[3])) < 0)
    wc_clamp_to_simplex(dimension, x, point, place.weights);
  place.distance2 = norm2(sub(point, interpolate(dimension, x, place.weights)));
  return place;
}

WC_INLINE wc_place walk_in(int dimension, const wc_domain *domain, wc_index element, vec point,
                           bool *arrived) {
  wc_index trail[WC_TRAIL];
  wc_place best = {element, {1, 0, 0, 0}, INFINITY};
  for (int step = 0; element != WC_NONE && step < WC_MOST_STEPS; step++) {
    double raw[4], steepest = -WC_INSIDE;
    const wc_place place = nearest_in(dimension, domain, element, point, raw);
    *arrived = lesser(lesser(raw[0], raw[1]), lesser(raw[2], raw[3])) >= -WC_INSIDE;
    if (place.distance2 < best.distance2)
      best = place;
    trail[step % WC_TRAIL] = element;
    element = WC_NONE;
    for (int i = 0; i <= dimension; i++) {
      if (raw[i] >= steepest)
        continue;
      const wc_index next = neighbour_in_feature(domain, dimension, place.element, i);
      if (next != WC_NONE && !contains(trail, step < WC_TRAIL ? step + 1 : WC_TRAIL, next)) {
        element = next;
        steepest = raw[i];
      }
    }
  }
  return best;
}

static wc_place walk(const wc_domain *domain, int dimension, wc_index start, vec point,
                     bool *arrived) {
  return WC_WITH_DIMENSION(dimension, walk_in, domain, start, point, arrived);
}

wc_place wc_walk_to(const wc_domain *domain, int dimension, wc_index start, vec point) {
  bool arrived;
  return walk(domain, dimension, start, point, &arrived);
}

WC_INLINE wc_index find_holder(int dimension, const wc_domain *domain, wc_index cell, vec point,
                               double weights[4]) {
  for (int step = 0; cell != WC_NONE && step < WC_TRAIL; step++) {
    vec x[4];
    domain_positions(domain, dimension, cell, x);
    if (!wc_barycentric(dimension, x, point, weights))
      break;
    int least = 0;
    for (int i = 1; i <= dimension; i++)
      least = weights[i] < weights[least] ? i : least;
    if (weights[least] >= -WC_INSIDE)
      return cell;
    cell = neighbour_in_feature(domain, dimension, cell, least);
  }
  return WC_NONE;
}

wc_index wc_find_holder(const wc_domain *domain, int dimension, wc_index start, vec point,
                        double weights[4]) {
  return fills_space(domain, dimension)
             ? WC_WITH_DIMENSION(dimension, find_holder, domain, start, point, weights)
             : WC_NONE;
}

/* Best first, through elements that are not much farther than the nearest so far. */
wc_place wc_locate(const wc_domain *domain, int dimension, wc_index start, vec point) {
  bool arrived = false;
  wc_place best = walk(domain, dimension, start, point, &arrived);
  if (arrived)
    return best;
  wc_index seen[WC_MOST_SEEN] = {best.element};
  double distance2[WC_MOST_SEEN] = {best.distance2};
  vec x[4];
  domain_positions(domain, dimension, best.element, x);
  const double size2 = longest_edge2(dimension, x);
  for (int count = 1; best.distance2 > WC_INSIDE * WC_INSIDE * size2;) {
    int next = 0;
    for (int i = 1; i < count; i++)
      next = distance2[i] < distance2[next] ? i : next;
    if (!(distance2[next] <= WC_DETOUR * WC_DETOUR * best.distance2) || isinf(distance2[next]))
      break;
    distance2[next] = INFINITY;
    for (int i = 0; i <= dimension && count < WC_MOST_SEEN; i++) {
      const wc_index other = neighbour_in_feature(domain, dimension, seen[next], i);
      if (other == WC_NONE || contains(seen, count, other))
        continue;
      double raw[4];
      const wc_place place = nearest_in(dimension, domain, other, point, raw);
      seen[count] = other;
      distance2[count++] = isinf(place.distance2) ? best.distance2 : place.distance2;
      if (place.distance2 < best.distance2)
        best = place;
    }
  }
  return best;
}
