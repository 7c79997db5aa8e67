/* The result goes from the sorted mesh's numbers and coordinates to the caller's. */
#include "base/ranks.h"
#include "base/threads.h"
#include "mesh/input.h"
#include "result/output.h"

/* Reorders a list that has `width` values for each rank. It then has no room to spare. */
#define REORDER(list, width, ranks, threads)                                                       \
  ((list).capacity = (list).count,                                                                 \
   reorder(&(list).at, (width) * sizeof *(list).at, ranks, (list).count / (width), threads))

static bool reorder(void *array_pointer, size_t size, const wc_index *ranks, ptrdiff_t count,
                    int threads) {
  void *array;
  memcpy(&array, array_pointer, sizeof array);
  void *sorted = array ? wc_reordered(array, size, ranks, count, threads) : NULL;
  if (!sorted)
    return !array;
  free(array);
  memcpy(array_pointer, &sorted, sizeof sorted);
  return true;
}

/* The ranks that sort a list of indices under `limit`, with WC_NONE last. */
static wc_index *ranks_of(const wc_indices *list, wc_index limit, int threads) {
  wc_index *ranks = WC_NEW(wc_index, list->count);
  if (!ranks)
    return NULL;
#pragma omp parallel for num_threads(wc_threads_for(list->count, threads))
  for (ptrdiff_t i = 0; i < list->count; i++)
    ranks[i] = list->at[i] == WC_NONE ? limit : list->at[i];
  if (wc_rank_by_key(ranks, list->count, limit + 1, NULL, threads))
    return ranks;
  free(ranks);
  return NULL;
}

static bool restore_points(wc_output *out, int threads) {
  const wc_order *order = &out->order;
  wc_renumber(out->point_source.at, out->point_source.count, order->given_point, threads);
  wc_index *ranks = ranks_of(&out->point_source, order->given.point_count, threads);
  const bool restored = ranks && REORDER(out->point_source, 1, ranks, threads) &&
                        REORDER(out->points, 3, ranks, threads);
  if (restored) {
    for (int d = 0; d < 4; d++)
      wc_renumber(out->corners[d].at, out->corners[d].count, ranks, threads);
    for (ptrdiff_t l = 0; l < out->links.count; l++)
      out->links.at[l] = l % 3 < 2 ? ranks[out->links.at[l]] : out->links.at[l];
    wc_renumber(out->moved_points.at, out->moved_points.count, ranks, threads);
  }
  free(ranks);
  return restored;
}

static bool restore_places(wc_output *out, int threads) {
  wc_renumber(out->moved_cells.at, out->moved_cells.count, out->order.given_cell, threads);
  wc_renumber(out->moved_codes.at, out->moved_codes.count, out->order.given_point, threads);
  wc_index *ranks = ranks_of(&out->moved_points, out->mesh.point_count, threads);
  const bool restored = ranks && REORDER(out->moved_points, 1, ranks, threads) &&
                        REORDER(out->moved_cells, 1, ranks, threads) &&
                        REORDER(out->moved_codes, 1, ranks, threads) &&
                        REORDER(out->moved_weights, 4, ranks, threads);
  free(ranks);
  return restored;
}

static bool restore_cells(wc_output *out, int threads) {
  const wc_order *order = &out->order;
  const int top = order->dimension;
  wc_indices *sources = out->sources + top;
  wc_renumber(sources->at, sources->count, order->given_cell, threads);
  wc_index *ranks = ranks_of(sources, order->given.element_count[top], threads);
  const bool restored = ranks && REORDER(*sources, 1, ranks, threads) &&
                        REORDER(out->corners[top], top + 1, ranks, threads) &&
                        REORDER(out->labels[top], 1, ranks, threads);
  free(ranks);
  return restored;
}

bool wc_restore_order(wc_output *out, int threads) {
  const bool restored =
      restore_points(out, threads) && restore_places(out, threads) && restore_cells(out, threads);
  wc_show_arrays(out);
  return restored;
}

static vec moved_point(const wc_output *out, ptrdiff_t i) {
  const wc_mesh *given = &out->embedding.given;
  const wc_index *corners = input_corners(given, 2, out->moved_cells.at[i]);
  vec x = wc_unembed_point(&out->embedding, vec_at(out->points.at, out->moved_points.at[i]));
  x.z = vec_at(given->points, corners[0]).z;
  for (int k = 1; k < 3; k++)
    x.z += out->moved_weights.at[4 * i + k] *
           (vec_at(given->points, corners[k]).z - vec_at(given->points, corners[0]).z);
  return x;
}

void wc_restore_coordinates(wc_output *out) {
  const wc_mesh *given = &out->embedding.given;
  out->mesh.coordinate_system = given->coordinate_system;
  for (ptrdiff_t p = 0, moved = 0;
       given->coordinate_system != WC_CARTESIAN && p < out->point_source.count; p++) {
    const bool has_moved = moved < out->moved_points.count && out->moved_points.at[moved] == p;
    vec_store(out->points.at, p,
              has_moved ? moved_point(out, moved++)
                        : vec_at(given->points, out->point_source.at[p]));
  }
}
