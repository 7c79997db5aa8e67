#include "grid/parts.h"

#include "dual/heights.h"
#include "grid/wells.h"
#include "mesh/input.h"

static wc_part triangle_part(const wc_primal *m, wc_index cell, vec up, vec a, vec b, vec c) {
  return (wc_part){cell, area_on(m->radius, up, a, b, c), centroid(2, (const vec[]){a, b, c})};
}

static int split_tetrahedron(const wc_primal *m, wc_index cell, wc_part *parts) {
  const wc_index *given = input_corners(&m->embedding.mesh, 3, cell);
  double dual[16];
  wc_dual_parts(&m->embedding.mesh, 3, cell, 0, dual);
  for (int i = 0; i < 4; i++)
    parts[i] = (wc_part){.cell = m->cell_of[given[i]], .measure = dual[1U << i]};
  return 4;
}

int wc_split_into_parts(const wc_primal *m, wc_index cell, wc_part parts[WC_MOST_PARTS]) {
  if (m->dimension == 3)
    return split_tetrahedron(m, cell, parts);
  const wc_index *v = primal_corners(m, cell);
  const vec up = upward(m, cell), center = m->centers[cell];
  vec x[3];
  primal_positions(m, v, 3, x);
  int count = 0;
  if (m->kind == WC_GRID_SIMPLICES)
    parts[count++] = triangle_part(m, cell, up, x[0], x[1], x[2]);
  for (int i = 0; i < 3; i++) {
    const int j = (i + 1) % 3, k = (i + 2) % 3;
    if (m->kind == WC_GRID_VORONOI) {
      const vec middle = midpoint_on(m->radius, x[i], x[j]);
      parts[count++] = triangle_part(m, m->cell_of[v[i]], up, x[i], middle, center);
      parts[count++] = triangle_part(m, m->cell_of[v[j]], up, middle, x[j], center);
    } else if (is_well(m, v[i])) {
      const vec a = wc_well_rim(m, v[i], v[j]), b = wc_well_rim(m, v[i], v[k]);
      parts[count++] = triangle_part(m, m->cell_of[v[i]], up, x[i], a, b);
      parts[count++] = triangle_part(m, cell, up, x[i], b, a);
    }
  }
  return count;
}

static int compare_shares(const void *left, const void *right) {
  const wc_share *a = left, *b = right;
  if (a->cell != b->cell)
    return a->cell < b->cell ? -1 : 1;
  if (a->label != b->label)
    return a->label < b->label ? -1 : 1;
  if (a->element != b->element)
    return a->element < b->element ? -1 : 1;
  return (a->volume > b->volume) - (a->volume < b->volume);
}

void wc_choose_materials(wc_grid_store *store, wc_shares *shares) {
  const ptrdiff_t count = store->failed ? 0 : shares->count;
  const wc_share *at = shares->at;
  if (count > 0)
    qsort(shares->at, (size_t)count, sizeof *at, compare_shares);
  double most = 0;
  for (ptrdiff_t first = 0, end = 0; first < count; first = end) {
    double sum = 0;
    for (; end < count && at[end].cell == at[first].cell && at[end].label == at[first].label; end++)
      sum += at[end].volume;
    if (first == 0 || at[first - 1].cell != at[first].cell || sum > most) {
      most = sum;
      store->cell_elements.at[at[first].cell] = at[first].element;
    }
  }
  free(shares->at);
  *shares = (wc_shares){0};
}
