#include "mesh/facets.h"
#include "mesh/input.h"
#include "result/output.h"

static bool is_as_given(const wc_output *out, int dimension, wc_index element) {
  const wc_index *corners = input_corners(&out->mesh, dimension, element);
  const wc_index *given =
      input_corners(&out->domain.input, dimension, out->sources[dimension].at[element]);
  for (int i = 0; i <= dimension; i++)
    if (out->point_source.at[corners[i]] != given[i])
      return false;
  return true;
}

/* The neighbours in the cell's feature that are turned as it is, less those that are not. */
static int agreement(const wc_output *out, const wc_index *ring, const uint8_t *reversed,
                     wc_index c) {
  const int n = out->domain.dimension + 1;
  const wc_index *feature = out->domain.levels[n - 1].feature, *source = out->sources[n - 1].at;
  int sum = 0;
  for (wc_index side = n * c; side < n * (c + 1); side++) {
    const wc_index other = ring[side] / n;
    if (other != c && feature[source[other]] == feature[source[c]])
      sum += reversed[other] == reversed[c] ? 1 : -1;
  }
  return sum;
}

bool wc_blend_orientations(wc_output *out, int threads) {
  const int top = out->domain.dimension;
  const wc_level *level = out->domain.levels + top;
  const wc_index count = out->mesh.element_count[top];
  if (!level->is_mixed || level->next_copy || !out->result.changed)
    return true;
  wc_index *ring =
      wc_match_facets(top, out->corners[top].at, count, out->mesh.point_count, threads);
  uint8_t *reversed = WC_NEW(uint8_t, count);
  wc_indices new_cells = {0};
  bool ready = ring && reversed;
  for (wc_index c = 0; ready && c < count; c++) {
    reversed[c] = (level->traits[out->sources[top].at[c]] & WC_REVERSED) != 0;
    ready = is_as_given(out, top, c) || WC_PUSH(new_cells, c);
  }
  /* Each turn lessens the disagreement, so this ends. */
  for (bool any = ready; any;) {
    any = false;
    for (ptrdiff_t i = 0; i < new_cells.count; i++) {
      const wc_index c = new_cells.at[i];
      if (agreement(out, ring, reversed, c) >= 0 || is_as_given(out, top, c))
        continue;
      wc_index *v = out->corners[top].at + (ptrdiff_t)(top + 1) * c, first = v[0];
      v[0] = v[1];
      v[1] = first;
      reversed[c] ^= any = true;
    }
  }
  free(ring);
  free(reversed);
  free(new_cells.at);
  return ready;
}
