#define _POSIX_C_SOURCE 200112L /* NOLINT: for sched_yield */
#include "features/slide.h"

#include "features/locate.h"
#include "geometry/barycentric.h"
#include "tuning.h"

#include <sched.h>

static void lock(const wc_domain *domain) {
  while (atomic_flag_test_and_set_explicit(domain->project_lock, memory_order_acquire))
    sched_yield();
}

static void unlock(const wc_domain *domain) {
  atomic_flag_clear_explicit(domain->project_lock, memory_order_release);
}

/* The lock is held. An answer farther away than the element is long is taken for a failure. */
static bool ask_host(const wc_domain *domain, int dimension, wc_index element,
                     const double *weights, vec *point) {
  double xyz[3] = {point->x, point->y, point->z};
  vec x[3];
  domain_positions(domain, dimension, element, x);
  if (!domain->input.project(domain->input.project_context, dimension, element, weights, xyz) ||
      !(norm2(sub(vec_at(xyz, 0), *point)) <= longest_edge2(dimension, x)))
    return false;
  *point = vec_at(xyz, 0);
  return true;
}

/* Null if the element is not curved. */
static const vec *bulge_of(const wc_domain *domain, int dimension, wc_index element) {
  const wc_level *level = domain->levels + dimension;
  if (!(level->traits[element] & WC_CURVED))
    return NULL;
  wc_bulge *bulge = level->bulges + element;
  if (atomic_load_explicit(&bulge->known, memory_order_acquire))
    return bulge->of_edge;
  /* A CAD kernel can be very slow. From now on nothing settles, so no vertex keeps this shape. */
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
    (void)ask_host(domain, dimension, element, weights, &on_shape);
    bulge->of_edge[edge] = sub(on_shape, middle);
  }
  bulge->known = true;
  unlock(domain);
  return bulge->of_edge;
}

/* The quadratic estimate, less the flat element. */
static vec lift(const vec *bulge, int dimension, const double *w) {
  if (!bulge)
    return (vec){0, 0, 0};
  if (dimension == 1)
    return scale(4 * w[0] * w[1], bulge[0]);
  return add_scaled(add_scaled(scale(4 * w[1] * w[2], bulge[0]), 4 * w[0] * w[2], bulge[1]),
                    4 * w[0] * w[1], bulge[2]);
}

static void weights_of(const wc_vertex *vertex, double w[4]) {
  w[0] = 1 - vertex->u[0] - vertex->u[1];
  w[1] = vertex->u[0];
  w[2] = vertex->u[1];
  w[3] = 0;
}

/* The tangent or normal of a bent feature. */
static vec direction_at(const wc_domain *domain, const wc_vertex *vertex) {
  const int dimension = vertex->dimension;
  const vec *b = bulge_of(domain, dimension, vertex->home);
  vec x[3];
  double w[4];
  domain_positions(domain, dimension, vertex->home, x);
  if (!b)
    return direction_of(dimension, x);
  weights_of(vertex, w);
  if (dimension == 1)
    return add_scaled(sub(x[1], x[0]), 4 * (w[0] - w[1]), b[0]);
  const vec bend1 = add_scaled(scale(w[2], sub(b[0], b[1])), w[0] - w[1], b[2]);
  const vec bend2 = add_scaled(scale(w[1], sub(b[0], b[2])), w[0] - w[2], b[1]);
  return cross(add_scaled(sub(x[1], x[0]), 4, bend1), add_scaled(sub(x[2], x[0]), 4, bend2));
}

void wc_tangents(const wc_domain *domain, const wc_vertex *vertex, vec basis[3]) {
  if (vertex->dimension == 3) {
    memcpy(basis, IDENTITY.row, sizeof IDENTITY.row);
    return;
  }
  const vec d = fills_space(domain, vertex->dimension) ? domain->normal
                : vertex->flags & WC_BENT
                    ? unit(direction_at(domain, vertex))
                    : feature_of(domain, vertex->dimension, vertex->home)->direction;
  if (vertex->dimension == 1) {
    basis[0] = d;
  } else if (d.x == 0 && d.y == 0) {
    memcpy(basis, IDENTITY.row, 2 * sizeof *basis);
  } else {
    basis[0] = unit((vec){-d.y, d.x, 0});
    basis[1] = cross(d, basis[0]);
  }
}

/* Gives the vertex the place nearest to `target`, and returns the estimate of the shape there. */
static vec take_place(const wc_domain *domain, wc_vertex *vertex, vec target) {
  const int dimension = vertex->dimension;
  const wc_place place = wc_walk_to(domain, dimension, vertex->home, target);
  const vec *bulge = bulge_of(domain, dimension, place.element);
  vec x[3];
  domain_positions(domain, dimension, place.element, x);
  vertex->home = place.element;
  vertex->u[0] = place.weights[1];
  vertex->u[1] = place.weights[2];
  vertex->flags = bulge ? vertex->flags | WC_STALE : vertex->flags & ~WC_STALE;
  return add(interpolate(dimension, x, place.weights), lift(bulge, dimension, place.weights));
}

void wc_slide(const wc_domain *domain, wc_vertex *vertex, vec *x, vec step) {
  if (!(vertex->flags & WC_BENT)) {
    *x = add(*x, step);
    return;
  }
  const int dimension = vertex->dimension;
  vec corners[3];
  double w[4];
  weights_of(vertex, w);
  domain_positions(domain, dimension, vertex->home, corners);
  const vec base = interpolate(dimension, corners, w);
  /* Carrying the estimate's error along makes a short step a short move. */
  const vec error =
      sub(sub(*x, base), lift(bulge_of(domain, dimension, vertex->home), dimension, w));
  *x = take_place(domain, vertex, add(base, step));
  if (vertex->flags & WC_STALE)
    *x = add(*x, error);
}

void wc_slide_orbit(const wc_domain *domain, wc_complex *mesh, const wc_orbit *orbit, vec step) {
  for (int i = 0; i < orbit->count; i++) {
    vec *x = &mesh->sites.at[orbit->vertices[i]].x;
    wc_slide(domain, mesh->vertices.at + orbit->vertices[i], x, map_vector(orbit->maps + i, step));
    if (i > 0)
      *x = map_point(orbit->maps + i, mesh->sites.at[orbit->vertices[0]].x);
  }
}

void wc_drop(const wc_domain *domain, wc_vertex *vertex, vec *x) {
  if (fills_space(domain, vertex->dimension) ||
      feature_of(domain, vertex->dimension, vertex->home)->is_flat)
    return;
  vertex->flags |= WC_BENT;
  *x = take_place(domain, vertex, *x);
}

bool wc_settle(const wc_domain *domain, wc_complex *mesh, wc_index vertex) {
  if (wc_watch_is_overdue(domain->watch))
    return false;
  const wc_vertex *stale = mesh->vertices.at + vertex;
  vec x = mesh->sites.at[vertex].x;
  double w[4];
  weights_of(stale, w);
  lock(domain);
  const bool settled = ask_host(domain, stale->dimension, stale->home, w, &x);
  unlock(domain);
  wc_orbit orbit;
  wc_find_orbit(mesh, vertex, &orbit);
  for (int i = 0; settled && i < orbit.count; i++) {
    mesh->sites.at[orbit.vertices[i]].x = i ? map_point(orbit.maps + i, x) : x;
    mesh->vertices.at[orbit.vertices[i]].flags &= ~WC_STALE;
  }
  return settled;
}

/* How much farther from its feature than the input's an element may lie, in its own lengths. */
static double leeway_at(const wc_domain *domain, int dimension, wc_index element) {
  const wc_index *corner = domain_corners(domain, dimension, element);
  int cuts = WC_MOST_RESTRAINTS;
  for (int i = 0; i <= dimension; i++)
    cuts = domain->restraints[corner[i]] < cuts ? domain->restraints[corner[i]] : cuts;
  double leeway = WC_LEEWAY;
  while (cuts-- > 0)
    leeway *= WC_LEEWAY_CUT;
  return leeway;
}

bool wc_is_faithful(const wc_domain *domain, const wc_complex *mesh, int dimension,
                    const wc_row *row, wc_index *origin) {
  vec x[3], y[3];
  row_positions(mesh, dimension, row, x);
  const vec direction = direction_of(dimension, x);
  const wc_feature *feature = feature_of(domain, dimension, *origin);
  if (feature->is_flat)
    return dot(direction, feature->direction) > 0;

  const vec middle = centroid(dimension, x);
  const wc_place place = wc_walk_to(domain, dimension, *origin, middle);
  *origin = place.element;
  domain_positions(domain, dimension, place.element, y);
  const bool reversed = domain->levels[dimension].traits[place.element] & WC_REVERSED;
  const vec wanted = scale(reversed ? -1 : 1, direction_of(dimension, y));
  if (dot(direction, wanted) < WC_FACING_COSINE * sqrt(norm2(direction) * norm2(wanted)))
    return false;
  const double size2 = lesser(longest_edge2(dimension, x), longest_edge2(dimension, y));
  const vec *bulge = bulge_of(domain, dimension, place.element);
  const double leeway = leeway_at(domain, dimension, place.element);
  const double leeway2 = leeway * leeway * size2;
  if (!bulge)
    return place.distance2 <= leeway2;
  /* Sliding along a curved shape leaves the input's facets, but changes no element's own sag. */
  const double third = 1.0 / (dimension + 1), at_centroid[3] = {third, third, third};
  const vec on_shape =
      add(interpolate(dimension, y, place.weights), lift(bulge, dimension, place.weights));
  return norm2(sub(sub(on_shape, middle), lift(bulge, dimension, at_centroid))) <= leeway2;
}
