#include "dual/faces.h"

#include "base/error.h"
#include "base/memory.h"
#include "mesh/input.h"

#include <string.h>

/* One cell's view of an edge or a face. */
typedef struct sighting {
  wc_index corner[3]; /* ascending; an edge's last is 0 */
  uint32_t slot;      /* six for each of WC_MAX_COUNT cells still fit */
} sighting;

static sighting sight(const wc_mesh *mesh, int dimension, wc_index cell, corner_set face) {
  sighting seen = {.slot = (uint32_t)face_slot(dimension, cell, face)};
  const wc_index *corner = input_corners(mesh, dimension, cell);
  for (int i = 0, count = 0; i <= dimension; i++) {
    if (!(face >> i & 1))
      continue;
    int at = count++;
    for (; at > 0 && seen.corner[at - 1] > corner[i]; at--)
      seen.corner[at] = seen.corner[at - 1];
    seen.corner[at] = corner[i];
  }
  return seen;
}

static int compare_corners(const void *left, const void *right) {
  const sighting *a = left;
  const sighting *b = right;
  for (int i = 0; i < 3; i++)
    if (a->corner[i] != b->corner[i])
      return a->corner[i] < b->corner[i] ? -1 : 1;
  return 0;
}

/* All sightings of k-faces in lexical order: a counting sort by the least corner, and then a short
 * sort for each point. Null if memory runs out. */
static sighting *sorted_sightings(const wc_mesh *mesh, int dimension, int k, ptrdiff_t total) {
  ptrdiff_t *next = WC_NEW_ZEROED(ptrdiff_t, mesh->point_count + 1);
  sighting *sorted = next ? WC_NEW(sighting, total) : NULL;
  if (!sorted) {
    free(next);
    return NULL;
  }
  const wc_index cell_count = mesh->element_count[dimension];
  for (wc_index cell = 0; cell < cell_count; cell++)
    for (corner_set face = 1; face < all_corners(dimension); face++)
      if (corners_in(face) == k + 1)
        next[sight(mesh, dimension, cell, face).corner[0] + 1]++;
  for (wc_index point = 0; point < mesh->point_count; point++)
    next[point + 1] += next[point];
  for (wc_index cell = 0; cell < cell_count; cell++)
    for (corner_set face = 1; face < all_corners(dimension); face++)
      if (corners_in(face) == k + 1) {
        sighting seen = sight(mesh, dimension, cell, face);
        sorted[next[seen.corner[0]]++] = seen;
      }
  ptrdiff_t begin = 0;
  for (wc_index point = 0; point < mesh->point_count; begin = next[point++])
    qsort(sorted + begin, (size_t)(next[point] - begin), sizeof *sorted, compare_corners);
  free(next);
  return sorted;
}

static bool is_first_sighting(const sighting *sorted, ptrdiff_t i) {
  return i == 0 || compare_corners(sorted + i - 1, sorted + i) != 0;
}

static wc_status number_sightings(const sighting *sorted, ptrdiff_t total, int k, wc_dual *dual,
                                  wc_error *error) {
  ptrdiff_t count = 0;
  for (ptrdiff_t i = 0; i < total; i++)
    count += is_first_sighting(sorted, i);
  if (count > INT32_MAX)
    return wc_fail(error, WC_ERROR_LIMIT, "%lld %s exceed the dual's limit of %d", (long long)count,
                   k == 1 ? "edges" : "faces", INT32_MAX);

  wc_index *corners = WC_NEW(wc_index, count * (k + 1));
  wc_index *cell_faces = WC_NEW(wc_index, total);
  dual->count[k] = (wc_index)count;
  dual->corners[k] = corners;
  dual->cell_faces[k] = cell_faces;
  if (!corners || !cell_faces)
    return wc_out_of_memory(error);
  ptrdiff_t face = -1;
  for (ptrdiff_t i = 0; i < total; i++) {
    if (is_first_sighting(sorted, i))
      memcpy(corners + ++face * (k + 1), sorted[i].corner, (size_t)(k + 1) * sizeof *corners);
    cell_faces[sorted[i].slot] = (wc_index)face;
  }
  return WC_OK;
}

static wc_index *counting(wc_index count) {
  wc_index *numbers = WC_NEW(wc_index, count);
  for (wc_index i = 0; numbers && i < count; i++)
    numbers[i] = i;
  return numbers;
}

static wc_index *copy_of_cells(const wc_mesh *mesh, int dimension) {
  const size_t count = (size_t)mesh->element_count[dimension] * (size_t)(dimension + 1);
  wc_index *copy = WC_NEW(wc_index, count);
  return copy ? memcpy(copy, mesh->corners[dimension], count * sizeof *copy) : NULL;
}

wc_status wc_number_faces(const wc_mesh *mesh, int k, wc_dual *dual, wc_error *error) {
  const int dimension = dual->dimension;
  const wc_index cell_count = mesh->element_count[dimension];
  if (k == 0 || k == dimension) {
    dual->count[k] = k == 0 ? mesh->point_count : cell_count;
    dual->corners[k] = k == 0 ? counting(mesh->point_count) : copy_of_cells(mesh, dimension);
    dual->cell_faces[k] = k == 0 ? copy_of_cells(mesh, dimension) : counting(cell_count);
    return dual->corners[k] && dual->cell_faces[k] ? WC_OK : wc_out_of_memory(error);
  }
  const ptrdiff_t total = (ptrdiff_t)cell_count * faces_per_cell(dimension, k);
  sighting *sorted = sorted_sightings(mesh, dimension, k, total);
  if (!sorted)
    return wc_out_of_memory(error);
  wc_status status = number_sightings(sorted, total, k, dual, error);
  free(sorted);
  return status;
}
