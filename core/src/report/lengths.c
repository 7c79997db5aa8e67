#include "report/lengths.h"

#include "base/inline.h"
#include "base/threads.h"
#include "geometry/barycentric.h"
#include "mesh/facets.h"
#include "mesh/input.h"

/* A mesh, and which cells of the domain its own are or lie in. */
typedef struct measured {
  const wc_mesh *mesh;
  const wc_index *ring, *sources; /* the second is null for the input */
  const wc_level *given;
} measured;

typedef struct lengths {
  double edge2, link;
} lengths;

/* Over a facet with circumcenter o and radius r, the circumcenter of a cell whose apex a is at
 * height d lies at (|a - o|^2 - r^2) / 2 d. Not finite if a cell is flat. */
WC_INLINE double link_across(int top, const vec *facet, vec first_apex, vec second_apex) {
  const vec along = direction_of(top - 1, facet);
  const vec diameter = top == 3 ? scale(2, circumcenter(2, facet)) : along;
  const vec a = sub(first_apex, facet[0]), b = sub(second_apex, facet[0]);
  const double over_a = top == 3 ? fabs(dot(a, along)) : norm(cross(a, along)),
               over_b = top == 3 ? fabs(dot(b, along)) : norm(cross(b, along));
  const double link =
      norm(along) / 2 * (dot(a, sub(a, diameter)) / over_a + dot(b, sub(b, diameter)) / over_b);
  return link * link <= WC_RIGHT_ANGLE * WC_RIGHT_ANGLE * norm2(diameter) ? 0 : link;
}

static inline bool counts(const measured *m, wc_index cell) {
  return takes_part(m->given, m->sources ? m->sources[cell] : cell);
}

WC_INLINE lengths measure_cell(int top, const measured *m, wc_index cell, lengths least) {
  const int n = top + 1;
  const wc_index *corners = m->mesh->corners[top];
  vec x[4];
  for (int i = 0; i < n; i++) {
    x[i] = vec_at(m->mesh->points, corners[n * cell + i]);
    for (int j = 0; j < i; j++)
      least.edge2 = lesser(norm2(sub(x[i], x[j])), least.edge2);
  }
  for (int i = 0; i < n && counts(m, cell); i++) {
    const wc_index side = n * cell + i;
    wc_index across = m->ring[side];
    while (!counts(m, across / n))
      across = m->ring[across];
    if (across <= side)
      continue;
    const vec facet[3] = {x[(i + 1) % n], x[(i + 2) % n], x[(i + 3) % n]};
    const double link = link_across(top, facet, x[i], vec_at(m->mesh->points, corners[across]));
    least.link = isfinite(link) ? lesser(link, least.link) : least.link;
  }
  return least;
}

static void measure(const measured *m, int top, int threads, double *edge, double *link) {
  const wc_index count = m->mesh->element_count[top];
  double edge2 = INFINITY, least_link = INFINITY;
#pragma omp parallel for num_threads(wc_threads_for(count, threads))                               \
    reduction(min                                                                                  \
              : edge2, least_link)
  for (wc_index c = 0; c < count; c++) {
    const lengths so_far = {edge2, least_link};
    const lengths least = top == 2 ? measure_cell(2, m, c, so_far) : measure_cell(3, m, c, so_far);
    edge2 = least.edge2;
    least_link = least.link;
  }
  *edge = sqrt(edge2);
  *link = least_link;
}

bool wc_measure_lengths(wc_output *out, int threads) {
  const int top = out->domain.dimension;
  const wc_level *given = out->domain.levels + top;
  wc_result *r = &out->result;
  measure(&(measured){&out->domain.input, given->ring, NULL, given}, top, threads,
          &r->shortest_edge_before, &r->shortest_link_before);
  r->shortest_edge = r->shortest_edge_before;
  r->shortest_link = r->shortest_link_before;
  if (!r->changed)
    return true;
  wc_index *ring = wc_match_facets(top, out->mesh.corners[top], out->mesh.element_count[top],
                                   out->mesh.point_count, threads);
  if (!ring)
    return false;
  measure(&(measured){&out->mesh, ring, out->sources[top].at, given}, top, threads,
          &r->shortest_edge, &r->shortest_link);
  free(ring);
  return true;
}
