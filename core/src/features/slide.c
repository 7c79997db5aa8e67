#include "features/slide.h"

#include "features/shape.h"
#include "geometry/barycentric.h"

static wc_place place_of(const wc_vertex *vertex) {
  const double *u = vertex->u;
  return (wc_place){vertex->home, {1 - u[0] - u[1], u[0], u[1], 0}, 0};
}

static vec direction_at(const wc_domain *domain, const wc_vertex *vertex) {
  const wc_place place = place_of(vertex);
  return wc_shape_direction(domain, vertex->dimension, &place);
}

static vec lift_at(const wc_domain *domain, const wc_vertex *vertex) {
  return wc_lift(wc_bulges(domain, vertex->dimension, vertex->home), vertex->dimension,
                 place_of(vertex).weights);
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

/* The vertex's place on the input's flat element. */
static vec base_of(const wc_domain *domain, const wc_vertex *vertex) {
  vec x[3];
  domain_positions(domain, vertex->dimension, vertex->home, x);
  return interpolate(vertex->dimension, x, place_of(vertex).weights);
}

/* Gives the vertex the place nearest to `target`, and returns whether there is CAD behind it. */
static bool take_place(const wc_domain *domain, wc_vertex *vertex, vec target) {
  const wc_place place = wc_walk_to(domain, vertex->dimension, vertex->home, target);
  vertex->home = place.element;
  vertex->u[0] = place.weights[1];
  vertex->u[1] = place.weights[2];
  return domain->levels[vertex->dimension].traits[place.element] & WC_CURVED;
}

void wc_slide(const wc_domain *domain, wc_vertex *vertex, vec *x, vec step) {
  if (!(vertex->flags & WC_BENT)) {
    *x = add(*x, step);
    return;
  }
  const vec base = base_of(domain, vertex);
  /* Carrying the estimate's error along makes a short step a short move. */
  const vec error = sub(sub(*x, base), lift_at(domain, vertex));
  const bool has_cad = take_place(domain, vertex, add(base, step));
  vertex->flags = has_cad ? vertex->flags | WC_UNPROJECTED : vertex->flags & ~WC_UNPROJECTED;
  *x = base_of(domain, vertex);
  if (has_cad)
    *x = add(add(*x, lift_at(domain, vertex)), error);
}

void wc_slide_orbit(const wc_domain *domain, wc_complex *mesh, const wc_orbit *orbit, vec step) {
  for (int i = 0; i < orbit->count; i++) {
    vec *x = &mesh->sites.at[orbit->vertices[i]].x;
    wc_slide(domain, mesh->vertices.at + orbit->vertices[i], x, map_vector(orbit->maps + i, step));
    if (i > 0)
      *x = map_point(orbit->maps + i, mesh->sites.at[orbit->vertices[0]].x);
  }
}

bool wc_snap(const wc_domain *domain, wc_vertex *vertex, vec *x) {
  if (fills_space(domain, vertex->dimension) ||
      feature_of(domain, vertex->dimension, vertex->home)->is_flat)
    return true;
  vertex->flags |= WC_BENT;
  if (!take_place(domain, vertex, *x)) {
    *x = base_of(domain, vertex);
    return true;
  }
  const wc_place place = place_of(vertex);
  if (!wc_ask_host(domain, vertex->dimension, &place, x))
    return false;
  take_place(domain, vertex, sub(*x, lift_at(domain, vertex)));
  return true;
}

bool wc_project(const wc_domain *domain, wc_complex *mesh, wc_index vertex) {
  const wc_place place = place_of(mesh->vertices.at + vertex);
  vec x = mesh->sites.at[vertex].x;
  if (!wc_ask_host(domain, mesh->vertices.at[vertex].dimension, &place, &x))
    return false;
  wc_orbit orbit;
  wc_find_orbit(mesh, vertex, &orbit);
  for (int i = 0; i < orbit.count; i++) {
    mesh->sites.at[orbit.vertices[i]].x = i ? map_point(orbit.maps + i, x) : x;
    mesh->vertices.at[orbit.vertices[i]].flags &= ~WC_UNPROJECTED;
  }
  return true;
}
