/* A link is the sum of the heights of two circumcenters over their facet. So one of them is under
 * half the shortest link, and only the few cells that have such a height need their neighbours. */
#include "report/lengths.h"

#include "base/inline.h"
#include "base/threads.h"
#include "geometry/barycentric.h"
#include "mesh/facets.h"
#include "mesh/input.h"

/* The least height among so many cells is under that of some 98% of all. */
enum { SAMPLES = 64 };

typedef struct measured {
  const wc_mesh *mesh;
  const wc_level *given;
  const wc_index *sources; /* each cell's among the given; null for the input */
  int top, threads;
  float *heights; /* the least of each cell; NaN if it is left out */
} measured;

WC_INLINE void read_cell(int top, const wc_mesh *mesh, const wc_index *corners, vec *x) {
  for (int i = 0; i <= top; i++)
    x[i] = vec_at(mesh->points, corners[i]);
}

/* Over a facet with circumcenter o and radius r, the circumcenter of a cell whose apex a is at
 * height d lies at (|a - o|^2 - r^2) / 2 d. Not finite if a cell is flat. */
static double link_across(int top, const vec *facet, vec first_apex, vec second_apex) {
  const vec along = direction_of(top - 1, facet);
  const vec diameter = top == 3 ? scale(2, circumcenter(2, facet)) : along;
  const vec a = sub(first_apex, facet[0]), b = sub(second_apex, facet[0]);
  const double over_a = top == 3 ? fabs(dot(a, along)) : norm(cross(a, along)),
               over_b = top == 3 ? fabs(dot(b, along)) : norm(cross(b, along));
  const double link =
      norm(along) / 2 * (dot(a, sub(a, diameter)) / over_a + dot(b, sub(b, diameter)) / over_b);
  return link * link <= WC_RIGHT_ANGLE * WC_RIGHT_ANGLE * norm2(diameter) ? 0 : link;
}

/* The least height of the circumcenter over a facet, which in a triangle is its longest edge. */
static inline double triangle_height(const vec x[3]) {
  const double a = norm2(sub(x[1], x[2])), b = norm2(sub(x[2], x[0])), c = norm2(sub(x[0], x[1]));
  const double longest = greater(a, greater(b, c));
  return (a + b + c - 2 * longest) / 4 * sqrt(longest / norm2(direction_of(2, x)));
}

static inline double tetrahedron_height(const vec x[4]) {
  const vec center = circumcenter(3, x);
  const double sense = copysign(1, determinant(x));
  double least = INFINITY;
#pragma GCC unroll 4
  for (int i = 0; i < 4; i++) {
    const vec face[3] = {x[(i + 1) % 4], x[(i + 2) % 4], x[(i + 3) % 4]};
    const vec inward = scale(i % 2 ? sense : -sense, direction_of(2, face));
    least = lesser(least, dot(inward, sub(center, sub(face[0], x[0]))) / norm(inward));
  }
  return least;
}

WC_INLINE double measure_cell(int top, const measured *m, wc_index cell) {
  vec x[4];
  read_cell(top, m->mesh, input_corners(m->mesh, top, cell), x);
  const double height = top == 2 ? triangle_height(x) : tetrahedron_height(x);
  const bool is_left_out = m->given->traits[m->sources ? m->sources[cell] : cell] & WC_LOOSE;
  m->heights[cell] = is_left_out ? NAN : (float)height;
  return shortest_edge2(top, x);
}

/* Sets the heights, and returns the shortest edge. */
static double measure_cells(const measured *m) {
  const wc_index count = m->mesh->element_count[m->top];
  double edge2 = INFINITY;
#pragma omp parallel for num_threads(wc_threads_for(count, m->threads)) reduction(min : edge2)
  for (wc_index c = 0; c < count; c++)
    edge2 = lesser(edge2, m->top == 2 ? measure_cell(2, m, c) : measure_cell(3, m, c));
  return sqrt(edge2);
}

/* The shortest link of one cell of a list. A copy of the cell has the same apex. */
static double link_of(const measured *m, const wc_index *corners, const wc_index *ring,
                      wc_index cell) {
  const int n = m->top + 1;
  double least = INFINITY;
  vec x[4];
  read_cell(m->top, m->mesh, corners + (ptrdiff_t)n * cell, x);
  for (int i = 0; i < n; i++) {
    const wc_index side = n * cell + i;
    wc_index across = ring[side];
    while (across != side && corners[across] == corners[side])
      across = ring[across];
    const vec facet[3] = {x[(i + 1) % n], x[(i + 2) % n], x[(i + 3) % n]};
    const vec apex = vec_at(m->mesh->points, corners[across]);
    const double link = across == side ? NAN : link_across(m->top, facet, x[i], apex);
    least = isfinite(link) ? lesser(link, least) : least;
  }
  return least;
}

/* Of the cells of a list whose height is at most `most`. `cells` is null if it is the whole mesh.
 */
static double shortest_link_in(const measured *m, const wc_index *cells, wc_index count,
                               const wc_index *corners, const wc_index *ring, double most) {
  double least = INFINITY;
#pragma omp parallel for num_threads(wc_threads_for(count, m->threads)) reduction(min : least)
  for (wc_index i = 0; i < count; i++)
    if (m->heights[cells ? cells[i] : i] <= most && (cells || takes_part(m->given, i)))
      least = lesser(least, link_of(m, corners, ring, i));
  return least;
}

/* Lists the cells that may share a facet with one whose height is at most `most`. */
static bool list_near(const measured *m, double most, wc_indices *cells, wc_indices *corners) {
  const int top = m->top;
  const wc_index count = m->mesh->element_count[top];
  uint8_t *is_near = WC_NEW_ZEROED(uint8_t, m->mesh->point_count);
  bool listed = is_near;
  for (wc_index c = 0; listed && c < count; c++)
    for (int i = 0; m->heights[c] <= most && i <= top; i++)
      is_near[input_corners(m->mesh, top, c)[i]] = true;
  for (wc_index c = 0; listed && c < count; c++) {
    const wc_index *v = input_corners(m->mesh, top, c);
    const int near = is_near[v[0]] + is_near[v[1]] + is_near[v[2]] + (top == 3 && is_near[v[top]]);
    if (near < top || isnan(m->heights[c]))
      continue;
    listed = WC_PUSH(*cells, c);
    for (int i = 0; i <= top; i++)
      listed = listed && WC_PUSH(*corners, v[i]);
  }
  free(is_near);
  return listed;
}

/* Of the cells whose height is at most `most`. NaN when memory runs out. */
static double shortest_link_up_to(const measured *m, double most) {
  if (!m->sources)
    return shortest_link_in(m, NULL, m->given->count, m->given->corners, m->given->ring, most);
  wc_indices cells = {0}, corners = {0};
  const bool listed = list_near(m, most, &cells, &corners);
  const wc_index count = listed ? (wc_index)cells.count : 0;
  wc_index *ring =
      count ? wc_match_facets(m->top, corners.at, count, m->mesh->point_count, m->threads) : NULL;
  const double link = ring ? shortest_link_in(m, cells.at, count, corners.at, ring, most)
                      : listed && !count ? INFINITY
                                         : NAN;
  free(cells.at);
  free(corners.at);
  free(ring);
  return link;
}

static bool measure(measured m, double *edge, double *link) {
  const wc_index count = m.mesh->element_count[m.top];
  if (!(m.heights = WC_NEW(float, count)))
    return false;
  *edge = measure_cells(&m);
  double most = INFINITY;
  for (int i = 0; i < SAMPLES; i++)
    most = lesser(m.heights[wc_share_start(count, i, SAMPLES)], most);
  *link = shortest_link_up_to(&m, most);
  if (*link > 2 * most)
    *link = lesser(*link, shortest_link_up_to(&m, *link / 2));
  free(m.heights);
  return !isnan(*link);
}

bool wc_measure_lengths(wc_output *out, int threads) {
  const int top = out->domain.dimension;
  wc_result *r = &out->result;
  measured m = {&out->domain.input, out->domain.levels + top, NULL, top, threads, NULL};
  if (!measure(m, &r->shortest_edge_before, &r->shortest_link_before))
    return false;
  r->shortest_edge = r->shortest_edge_before;
  r->shortest_link = r->shortest_link_before;
  m.mesh = &out->mesh;
  m.sources = out->sources[top].at;
  return !r->changed || measure(m, &r->shortest_edge, &r->shortest_link);
}
