#include "sheets/counterparts.h"

#include "features/locate.h"
#include "features/slide.h"
#include "geometry/barycentric.h"

/* An entry that is yet to be looked for. */
enum { UNKNOWN = -2 };

typedef struct survey {
  wc_stack *stack;
  double *swept[4]; /* for each feature of the domain, the content that the base gives it */
  uint8_t *is_used; /* for each point: it is in a cell, and no corner of the base leads to it */
  wc_indices queue;
  wc_index last_found[4];
} survey;

static wc_index *entry(const wc_stack *stack, int dimension, wc_index element, int tier) {
  const ptrdiff_t rank = stack->ranks[dimension][element];
  return stack->counterparts[dimension] + rank * tier_count(stack) + tier;
}

/* The middle of an element of the base, on the true shape, raised to a tier. */
static vec probe_for(const wc_stack *stack, int dimension, wc_index element, int tier) {
  if (dimension == 0)
    return raised(stack, vec_at(stack->domain->input.points, element), tier);
  vec x[3];
  domain_positions(stack->domain, dimension, element, x);
  vec middle = centroid(dimension, x);
  (void)wc_snap(stack->domain, &(wc_vertex){.home = element, .dimension = dimension}, &middle);
  return raised(stack, middle, tier);
}

/* Whether the true shape at the place that is nearest to the probe passes through it. */
static bool passes_through(const wc_stack *stack, int dimension, wc_place place, vec probe) {
  if (place.element == WC_NONE)
    return false;
  if (stack->domain->levels[dimension].traits[place.element] & WC_CURVED) {
    vec x[3], on_shape = probe;
    domain_positions(stack->domain, dimension, place.element, x);
    /* A host may project past the end of a curve or the side of a surface. */
    if (place.distance2 > WC_MOST_BULGE * WC_MOST_BULGE * longest_edge2(dimension, x) ||
        !wc_snap(stack->domain, &(wc_vertex){.home = place.element, .dimension = dimension},
                 &on_shape))
      return false;
    place.distance2 = norm2(sub(on_shape, probe));
  }
  return place.distance2 <= stack->tolerance * stack->tolerance;
}

/* Among all the elements that reach the probe's height. Hosts list features in much the same order
 * in every tier, so it starts at the last that it found. */
static wc_place nearest_of_all(survey *s, int dimension, vec probe) {
  const wc_stack *stack = s->stack;
  const wc_level *level = stack->domain->levels + dimension;
  wc_place nearest = {.element = WC_NONE, .distance2 = INFINITY};
  for (wc_index k = 0; k < level->count && nearest.distance2 > stack->tolerance * stack->tolerance;
       k++) {
    const wc_index e = (s->last_found[dimension] + k) % level->count;
    vec x[4];
    double low = INFINITY, high = -INFINITY;
    domain_positions(stack->domain, dimension, e, x);
    for (int i = 0; i <= dimension; i++) {
      low = lesser(low, dot(stack->axis, sub(x[i], probe)));
      high = greater(high, dot(stack->axis, sub(x[i], probe)));
    }
    wc_place place = {.element = e};
    if (!takes_part(level, e) || low > stack->tolerance || high < -stack->tolerance ||
        norm(sub(x[0], probe)) > sqrt(longest_edge2(dimension, x)) + sqrt(nearest.distance2) ||
        !wc_barycentric(dimension, x, probe, place.weights))
      continue;
    wc_clamp_to_simplex(dimension, x, probe, place.weights);
    place.distance2 = norm2(sub(probe, interpolate(dimension, x, place.weights)));
    nearest = place.distance2 < nearest.distance2 ? place : nearest;
  }
  if (nearest.element != WC_NONE)
    s->last_found[dimension] = nearest.element;
  return nearest;
}

/* `near` is the counterpart of a neighbour, if there is one to start from. */
static wc_index look_for(survey *s, int dimension, wc_index element, int tier, wc_index near) {
  const wc_stack *stack = s->stack;
  const int up = dimension + tier % 2;
  const vec probe = probe_for(stack, dimension, element, tier);
  wc_place place = {.element = WC_NONE};
  if (near != WC_NONE)
    place = wc_locate(stack->domain, up, near, probe);
  if (!passes_through(stack, up, place, probe)) {
    place = nearest_of_all(s, up, probe);
    if (!passes_through(stack, up, place, probe))
      return WC_NONE;
  }
  vec x[3];
  if (dimension > 0)
    domain_positions(stack->domain, dimension, element, x);
  s->swept[up][stack->domain->levels[up].feature[place.element]] +=
      (dimension ? content_of(dimension, x) : 1) *
      (tier % 2 ? up * thickness_of(stack, tier / 2) : 1);
  return place.element;
}

/* All the elements of the feature that has `first` have a counterpart in a tier, or none has. */
static wc_verdict follow_feature(survey *s, int dimension, wc_index first, int tier) {
  const wc_stack *stack = s->stack;
  *entry(stack, dimension, first, tier) = look_for(s, dimension, first, tier, WC_NONE);
  s->queue.count = 0;
  if (!WC_PUSH(s->queue, first))
    return WC_NO_MEMORY;
  for (ptrdiff_t at = 0; at < s->queue.count; at++)
    for (int i = 0; i <= dimension; i++) {
      const wc_index near = *entry(stack, dimension, s->queue.at[at], tier);
      const wc_index next = neighbour_in_feature(stack->domain, dimension, s->queue.at[at], i);
      if (next == WC_NONE)
        continue;
      if (stack->ranks[dimension][next] == WC_NONE)
        return WC_DECLINED;
      wc_index *found = entry(stack, dimension, next, tier);
      if (*found != UNKNOWN)
        continue;
      *found = near == WC_NONE ? WC_NONE : look_for(s, dimension, next, tier, near);
      if (*found == WC_NONE && (near != WC_NONE || (dimension == 2 && tier % 2)))
        return WC_DECLINED;
      if (!WC_PUSH(s->queue, next))
        return WC_NO_MEMORY;
    }
  return WC_DONE;
}

static wc_index claim_corner(survey *s, vec probe) {
  const wc_domain *domain = s->stack->domain;
  for (wc_index i = 0; i < domain->levels[0].count; i++) {
    const wc_index point = domain->levels[0].corners[i];
    if (s->is_used[point] &&
        norm(sub(vec_at(domain->input.points, point), probe)) <= s->stack->tolerance) {
      s->is_used[point] = false;
      return point;
    }
  }
  return WC_NONE;
}

static wc_verdict follow_base(survey *s, int dimension, int tier) {
  const wc_stack *stack = s->stack;
  wc_verdict verdict = WC_DONE;
  for (ptrdiff_t i = 0; verdict == WC_DONE && i < stack->elements[dimension].count; i++) {
    const wc_index e = stack->elements[dimension].at[i];
    wc_index *found = entry(stack, dimension, e, tier);
    if (wc_watch_stops(stack->domain->watch))
      return WC_DECLINED;
    if (dimension == 0)
      *found = tier % 2 ? look_for(s, 0, e, tier, WC_NONE)
                        : claim_corner(s, probe_for(stack, 0, e, tier));
    else if (*found == UNKNOWN)
      verdict = follow_feature(s, dimension, e, tier);
    if (dimension == 2 && tier % 2 && *found == WC_NONE && verdict == WC_DONE)
      return WC_DECLINED;
  }
  return verdict;
}

/* Two horizons may divide one curve of the CAD differently, and then their measures differ. */
static bool sweeps_level(const survey *s, int dimension, double *given) {
  const wc_domain *domain = s->stack->domain;
  const wc_level *level = domain->levels + dimension;
  const double tolerance = domain->levels[1].bulges ? WC_MEASURE_TOLERANCE : WC_STACK_TOLERANCE;
  for (wc_index e = 0; e < level->count; e++) {
    vec x[4];
    domain_positions(domain, dimension, e, x);
    if (takes_part(level, e))
      given[level->feature[e]] += content_of(dimension, x);
  }
  for (ptrdiff_t f = 0; f < level->features.count; f++)
    if (!(fabs(s->swept[dimension][f] - given[f]) <= tolerance * given[f]))
      return false;
  return true;
}

static wc_verdict sweep(survey *s) {
  const wc_domain *domain = s->stack->domain;
  const wc_level *levels = domain->levels;
  for (ptrdiff_t i = 0; i < 4 * (ptrdiff_t)levels[3].count; i++)
    s->is_used[levels[3].corners[i]] = true;
  wc_verdict verdict = WC_DONE;
  for (int d = 0; d < 3; d++)
    for (int tier = 0; verdict == WC_DONE && tier < tier_count(s->stack); tier++)
      verdict = follow_base(s, d, tier);
  for (wc_index i = 0; verdict == WC_DONE && i < levels[0].count; i++)
    if (s->is_used[levels[0].corners[i]])
      return WC_DECLINED;
  for (int d = 1; verdict == WC_DONE && d <= 3; d++)
    if (!sweeps_level(s, d, s->swept[d] + levels[d].features.count))
      return WC_DECLINED;
  return verdict;
}

wc_verdict wc_find_counterparts(wc_stack *stack) {
  const wc_domain *domain = stack->domain;
  survey s = {stack, .is_used = WC_NEW_ZEROED(uint8_t, domain->input.point_count)};
  bool ready = s.is_used;
  for (int d = 0; d < 3; d++) {
    const ptrdiff_t count = stack->elements[d].count * tier_count(stack);
    stack->counterparts[d] = WC_NEW(wc_index, count);
    /* The second half is for the contents as given. */
    s.swept[d + 1] = WC_NEW_ZEROED(double, 2 * domain->levels[d + 1].features.count);
    ready = ready && stack->counterparts[d] && s.swept[d + 1];
    for (ptrdiff_t i = 0; ready && i < count; i++)
      stack->counterparts[d][i] = UNKNOWN;
  }
  const wc_verdict verdict = ready ? sweep(&s) : WC_NO_MEMORY;
  for (int d = 1; d <= 3; d++)
    free(s.swept[d]);
  free(s.is_used);
  free(s.queue.at);
  return verdict;
}
