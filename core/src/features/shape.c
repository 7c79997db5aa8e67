#define _POSIX_C_SOURCE 200112L /* NOLINT: for sched_yield */
#include "features/shape.h"

#include "geometry/barycentric.h"

#include <sched.h>

/* wc_project_fn promises one call at a time, and Gmsh needs that. In 4.15 each OpenCASCADE entity
 * keeps the state of its search. A lock for each entity would not do either: in 4.8 and 4.15, a
 * point on a revolved built-in surface resets a global list, and a failed search writes to the log.
 * Planes and straight lines never come here. */
static void lock(const wc_domain *domain) {
  while (atomic_flag_test_and_set_explicit(domain->project_lock, memory_order_acquire))
    sched_yield();
}

static void unlock(const wc_domain *domain) {
  atomic_flag_clear_explicit(domain->project_lock, memory_order_release);
}

/* The lock is held. An answer farther away than the element is long is taken for a failure. */
static bool project(const wc_domain *domain, int dimension, wc_index element, const double *weights,
                    vec *point) {
  double xyz[3] = {point->x, point->y, point->z};
  vec x[3];
  domain_positions(domain, dimension, element, x);
  if (!domain->input.project(domain->input.project_context, dimension, element, weights, xyz) ||
      !(norm2(sub(vec_at(xyz, 0), *point)) <= longest_edge2(dimension, x)))
    return false;
  *point = vec_at(xyz, 0);
  return true;
}

bool wc_ask_host(const wc_domain *domain, int dimension, const wc_place *place, vec *point) {
  if (wc_watch_is_overdue(domain->watch))
    return false;
  lock(domain);
  const bool answered = project(domain, dimension, place->element, place->weights, point);
  unlock(domain);
  return answered;
}

const vec *wc_bulges(const wc_domain *domain, int dimension, wc_index element) {
  const wc_level *level = domain->levels + dimension;
  if (!(level->traits[element] & WC_CURVED))
    return NULL;
  wc_bulge *bulge = level->bulges + element;
  if (atomic_load_explicit(&bulge->known, memory_order_acquire))
    return bulge->of_edge;
  /* A CAD kernel can be very slow. From now on nothing is projected, so no vertex keeps this shape.
   */
  static const vec none[3];
  if (wc_watch_is_overdue(domain->watch))
    return none;
  vec x[3];
  domain_positions(domain, dimension, element, x);
  lock(domain);
  for (int edge = 0; !bulge->known && edge < 2 * dimension - 1; edge++) {
    double weights[3] = {0.5, 0.5, 0.5};
    weights[dimension == 1 ? 2 : edge] = 0;
    const vec middle = interpolate(dimension, x, weights);
    vec on_shape = middle;
    (void)project(domain, dimension, element, weights, &on_shape);
    bulge->of_edge[edge] = sub(on_shape, middle);
  }
  bulge->known = true;
  unlock(domain);
  return bulge->of_edge;
}

vec wc_lift(const vec *bulges, int dimension, const double *weights) {
  const double *w = weights;
  if (!bulges)
    return (vec){0, 0, 0};
  if (dimension == 1)
    return scale(4 * w[0] * w[1], bulges[0]);
  return add_scaled(add_scaled(scale(4 * w[1] * w[2], bulges[0]), 4 * w[0] * w[2], bulges[1]),
                    4 * w[0] * w[1], bulges[2]);
}

vec wc_shape_direction(const wc_domain *domain, int dimension, const wc_place *place) {
  const vec *b = wc_bulges(domain, dimension, place->element);
  const double *w = place->weights;
  vec x[3];
  domain_positions(domain, dimension, place->element, x);
  if (!b)
    return direction_of(dimension, x);
  if (dimension == 1)
    return add_scaled(sub(x[1], x[0]), 4 * (w[0] - w[1]), b[0]);
  const vec bend1 = add_scaled(scale(w[2], sub(b[0], b[1])), w[0] - w[1], b[2]);
  const vec bend2 = add_scaled(scale(w[1], sub(b[0], b[2])), w[0] - w[2], b[1]);
  return cross(add_scaled(sub(x[1], x[0]), 4, bend1), add_scaled(sub(x[2], x[0]), 4, bend2));
}
