#include "mesh/soup.h"

#include "mesh/input.h"

typedef struct located {
  vec x;
  bool is_free; /* a point with flags must stay, so it comes first */
  wc_index point;
} located;

static int by_place(const void *first, const void *second) {
  const located *a = first, *b = second;
  const double in_order[] = {a->x.x - b->x.x, a->x.y - b->x.y, a->x.z - b->x.z,
                             a->is_free - b->is_free, a->point - b->point};
  for (size_t i = 0; i < sizeof in_order / sizeof *in_order; i++)
    if (in_order[i] != 0)
      return in_order[i] < 0 ? -1 : 1;
  return 0;
}

/* `uses` is scratch space. */
static bool is_soup(const wc_mesh *mesh, int dimension, wc_index *uses) {
  memset(uses, 0, mesh->point_count * sizeof *uses);
  for (ptrdiff_t i = 0; i < (ptrdiff_t)(dimension + 1) * mesh->element_count[dimension]; i++)
    if (uses[mesh->corners[dimension][i]]++)
      return false;
  return true;
}

static bool find_twins(wc_embedding *e, wc_index *twins) {
  const wc_mesh *mesh = &e->mesh;
  located *sorted = WC_NEW(located, mesh->point_count);
  const bool ready = (e->point_flags = WC_NEW(uint8_t, mesh->point_count)) && sorted;
  for (wc_index p = 0; ready && p < mesh->point_count; p++)
    sorted[p] = (located){vec_at(mesh->points, p), !input_point_flags(mesh, p), p};
  if (ready)
    qsort(sorted, mesh->point_count, sizeof *sorted, by_place);
  for (wc_index i = 0, first = 0; ready && i < mesh->point_count; i++) {
    const wc_index p = sorted[i].point;
    first = vec_equal(sorted[i].x, sorted[first].x) ? first : i;
    twins[p] = sorted[i].is_free ? sorted[first].point : p;
    e->point_flags[p] = (uint8_t)(twins[p] == p ? input_point_flags(mesh, p) : WC_POINT_MERGED);
  }
  free(sorted);
  return ready;
}

/* A cell with two corners at one place is left out of the merging, and stays as it is. */
static void keep_collapsed(wc_embedding *e, wc_index *twins) {
  for (wc_index c = 0; c < e->mesh.element_count[e->dimension]; c++) {
    const wc_index *v = input_corners(&e->mesh, e->dimension, c);
    for (int i = 1; i <= e->dimension; i++)
      for (int j = 0; j < i; j++)
        if (twins[v[i]] == twins[v[j]]) {
          const wc_index copy = twins[v[i]] == v[i] ? v[j] : v[i];
          twins[copy] = copy;
          e->point_flags[copy] = 0;
        }
  }
}

static bool merge(wc_embedding *e, wc_index *twins) {
  wc_mesh *mesh = &e->mesh;
  if (!find_twins(e, twins))
    return false;
  keep_collapsed(e, twins);
  mesh->point_flags = e->point_flags;
  for (int d = 0; d <= e->dimension; d++) {
    const ptrdiff_t count = (ptrdiff_t)(d + 1) * mesh->element_count[d];
    if (!(e->corners[d] = WC_NEW(wc_index, count)))
      return false;
    for (ptrdiff_t i = 0; i < count; i++)
      e->corners[d][i] = twins[mesh->corners[d][i]];
    mesh->corners[d] = e->corners[d];
  }
  return true;
}

bool wc_merge_soup(wc_embedding *embedding) {
  const wc_mesh *mesh = &embedding->mesh;
  const int top = embedding->dimension;
  if (mesh->link_count > 0 || mesh->point_count < (ptrdiff_t)(top + 1) * mesh->element_count[top])
    return true;
  wc_index *twins = WC_NEW(wc_index, mesh->point_count);
  const bool merged = twins && (!is_soup(mesh, top, twins) || merge(embedding, twins));
  free(twins);
  return merged;
}
