/* Points go into bins along Morton's curve. A sample of the points bounds the bins, so that they
 * are about equally full however the mesh is graded. A cell goes into the bin of its corner with
 * the least index, so that cells with the same corners keep their order. */
#include "mesh/order.h"

#include "base/random.h"
#include "base/ranks.h"
#include "base/threads.h"
#include "geometry/vec.h"
#include "mesh/input.h"
#include "tolerances.h"

enum { AXIS_BITS = 21 };

typedef struct curve {
  vec origin;
  double steps;     /* of the grid, in a unit of length */
  uint64_t *starts; /* of the bins, ascending */
  wc_index bins;
} curve;

/* The grid position of a coordinate, with two zeros after each bit. */
static inline uint64_t spread(double position) {
  uint64_t bits = (uint64_t)lesser(greater(position, 0), (1 << AXIS_BITS) - 1);
  bits = (bits | bits << 32) & 0x1f00000000ffffU;
  bits = (bits | bits << 16) & 0x1f0000ff0000ffU;
  bits = (bits | bits << 8) & 0x100f00f00f00f00fU;
  bits = (bits | bits << 4) & 0x10c30c30c30c30c3U;
  return (bits | bits << 2) & 0x1249249249249249U;
}

static inline uint64_t place_on(const curve *z, vec point) {
  const vec p = scale(z->steps, sub(point, z->origin));
  return spread(p.x) | spread(p.y) << 1 | spread(p.z) << 2;
}

static inline wc_index bin_of(const curve *z, vec point) {
  const uint64_t place = place_on(z, point);
  wc_index bin = 0;
  for (wc_index span = z->bins; span > 1; span -= span / 2)
    bin += z->starts[bin + span / 2] <= place ? span / 2 : 0;
  return bin;
}

/* A corner of a cell, since a point that no cell has may lie anywhere. */
static vec sample(const wc_order *order, wc_index number) {
  const wc_mesh *mesh = &order->given;
  const uint64_t corners = (uint64_t)(order->dimension + 1) * mesh->element_count[order->dimension];
  return vec_at(mesh->points, mesh->corners[order->dimension][wc_hash(number) % corners]);
}

static int compare_places(const void *a, const void *b) {
  return (*(const uint64_t *)a > *(const uint64_t *)b) -
         (*(const uint64_t *)a < *(const uint64_t *)b);
}

static bool lay_curve(curve *z, const wc_order *order) {
  z->bins = order->given.point_count / WC_BIN_SIZE + 1;
  if (!(z->starts = WC_NEW(uint64_t, z->bins)))
    return false;
  vec low = sample(order, 0), high = low;
  for (wc_index i = 1; i < z->bins; i++) {
    const vec p = sample(order, i);
    low = (vec){lesser(low.x, p.x), lesser(low.y, p.y), lesser(low.z, p.z)};
    high = (vec){greater(high.x, p.x), greater(high.y, p.y), greater(high.z, p.z)};
  }
  const double extent = norm(sub(high, low));
  z->origin = low;
  z->steps = extent > 0 ? (1 << AXIS_BITS) / extent : 0;
  for (wc_index i = 0; i < z->bins; i++)
    z->starts[i] = place_on(z, sample(order, i));
  qsort(z->starts, z->bins, sizeof *z->starts, compare_places);
  return true;
}

static bool rank_points_and_cells(wc_order *order, wc_index *point_ranks, int threads) {
  const wc_mesh *mesh = &order->given;
  const int top = order->dimension;
  const wc_index cells = mesh->element_count[top];
  curve z;
  if (!lay_curve(&z, order))
    return false;
#pragma omp parallel for num_threads(wc_threads_for(mesh->point_count, threads))
  for (wc_index p = 0; p < mesh->point_count; p++)
    point_ranks[p] = bin_of(&z, vec_at(mesh->points, p));
  free(z.starts);
#pragma omp parallel for num_threads(wc_threads_for(cells, threads))
  for (wc_index c = 0; c < cells; c++) {
    const wc_index *corner = input_corners(mesh, top, c);
    wc_index first = corner[0];
    for (int i = 1; i <= top; i++)
      first = corner[i] < first ? corner[i] : first;
    order->sorted_cell[c] = point_ranks[first];
  }
  return wc_rank_by_key(point_ranks, mesh->point_count, z.bins, NULL, threads) &&
         wc_rank_by_key(order->sorted_cell, cells, z.bins, NULL, threads);
}

static bool sort_points(wc_order *order, const wc_index *ranks, int threads) {
  const wc_mesh *given = &order->given;
  wc_mesh *sorted = &order->sorted;
  const wc_index count = given->point_count;
  order->given_point = wc_inverse_ranks(ranks, count, threads);
  sorted->points = wc_reordered(given->points, 3 * sizeof(double), ranks, count, threads);
  if (given->point_flags)
    sorted->point_flags = wc_reordered(given->point_flags, 1, ranks, count, threads);
  return order->given_point && sorted->points && (sorted->point_flags || !given->point_flags);
}

static bool sort_cells(wc_order *order, const wc_index *point_ranks, int threads) {
  const wc_mesh *given = &order->given;
  wc_mesh *sorted = &order->sorted;
  const int top = order->dimension;
  const wc_index count = given->element_count[top], *ranks = order->sorted_cell;
  wc_index *corners =
      wc_reordered(given->corners[top], (top + 1) * sizeof(wc_index), ranks, count, threads);
  sorted->corners[top] = corners;
  if (corners)
    wc_renumber(corners, (ptrdiff_t)(top + 1) * count, point_ranks, threads);
  if (given->labels[top])
    sorted->labels[top] = wc_reordered(given->labels[top], sizeof(int32_t), ranks, count, threads);
  if (given->element_flags[top])
    sorted->element_flags[top] = wc_reordered(given->element_flags[top], 1, ranks, count, threads);
  order->given_cell = wc_inverse_ranks(ranks, count, threads);
  return corners && order->given_cell && (sorted->labels[top] || !given->labels[top]) &&
         (sorted->element_flags[top] || !given->element_flags[top]);
}

static bool renumber_the_rest(wc_order *order, const wc_index *point_ranks) {
  const wc_mesh *given = &order->given;
  wc_mesh *sorted = &order->sorted;
  for (int d = 0; d < order->dimension; d++) {
    const ptrdiff_t count = (ptrdiff_t)(d + 1) * given->element_count[d];
    wc_index *corners = WC_NEW(wc_index, count);
    if (!(sorted->corners[d] = corners))
      return false;
    for (ptrdiff_t i = 0; i < count; i++)
      corners[i] = point_ranks[given->corners[d][i]];
    sorted->labels[d] = given->labels[d];
    sorted->element_flags[d] = given->element_flags[d];
  }
  wc_index *links = WC_NEW(wc_index, 3 * (ptrdiff_t)given->link_count);
  for (ptrdiff_t i = 0; links && i < 3 * (ptrdiff_t)given->link_count; i++)
    links[i] = i % 3 < 2 ? point_ranks[given->links[i]] : given->links[i];
  return (sorted->links = links);
}

static int project_as_given(void *context, int dimension, wc_index element, const double *weights,
                            double point[3]) {
  const wc_order *order = context;
  return order->given.project(order->given.project_context, dimension,
                              dimension == order->dimension ? order->given_cell[element] : element,
                              weights, point);
}

bool wc_order_create(wc_order *order, const wc_mesh *given, int dimension, int threads) {
  *order = (wc_order){.given = *given, .dimension = dimension};
  order->sorted = (wc_mesh){.struct_size = sizeof(wc_mesh),
                            .coordinate_system = given->coordinate_system,
                            .merges_soup = given->merges_soup,
                            .point_count = given->point_count,
                            .link_count = given->link_count,
                            .transform_count = given->transform_count,
                            .transforms = given->transforms,
                            .project = given->project ? project_as_given : NULL,
                            .project_context = order};
  memcpy(order->sorted.element_count, given->element_count, sizeof given->element_count);
  wc_index *point_ranks = WC_NEW(wc_index, given->point_count);
  order->sorted_cell = WC_NEW(wc_index, given->element_count[dimension]);
  const bool made =
      point_ranks && order->sorted_cell && rank_points_and_cells(order, point_ranks, threads) &&
      sort_points(order, point_ranks, threads) && sort_cells(order, point_ranks, threads) &&
      renumber_the_rest(order, point_ranks);
  free(point_ranks);
  return made;
}

void wc_order_free(wc_order *order) {
  const wc_mesh *sorted = &order->sorted;
  free((void *)sorted->points);
  free((void *)sorted->point_flags);
  free((void *)sorted->links);
  for (int d = 0; d < 4; d++)
    free((void *)sorted->corners[d]);
  free((void *)sorted->labels[order->dimension]);
  free((void *)sorted->element_flags[order->dimension]);
  free(order->given_point);
  free(order->given_cell);
  free(order->sorted_cell);
}

long long wc_sorted_point_id(const wc_order *order, wc_index point) {
  return wc_point_id(&order->given, order->given_point[point]);
}

long long wc_sorted_cell_id(const wc_order *order, wc_index cell) {
  return wc_element_id(&order->given, order->dimension, order->given_cell[cell]);
}
