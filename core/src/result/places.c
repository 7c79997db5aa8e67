/* Where points of the result lie in the input. */
#include "base/error.h"
#include "base/threads.h"
#include "features/locate.h"
#include "geometry/barycentric.h"
#include "result/output.h"
#include "tolerances.h"

/* The weights are not clamped to the element, so that they reproduce linear fields. */
static wc_index locate(const wc_domain *domain, int dimension, wc_index start, vec point,
                       double weights[4]) {
  wc_index element = wc_find_holder(domain, dimension, start, point, weights);
  if (element != WC_NONE)
    return element;
  element = wc_locate(domain, dimension, start, point).element;
  vec x[4];
  domain_positions(domain, dimension, element, x);
  wc_barycentric(dimension, x, point, weights);
  return element;
}

bool wc_write_places(wc_output *out, const wc_job *job, const wc_index *index_of) {
  const wc_complex *mesh = &job->mesh;
  const int top = mesh->dimension;
  const ptrdiff_t count = out->moved_points.count;
  wc_index *start = WC_NEW(wc_index, out->point_source.count);
  const bool ready =
      start && WC_RESIZE(out->moved_cells, count) && WC_RESIZE(out->moved_weights, 4 * count);
  for (ptrdiff_t c = 0, end = ready && count > 0 ? mesh->rows[top].count : 0; c < end; c++) {
    const wc_index origin = mesh->origins[top].at[c];
    const wc_row row = mesh->rows[top].at[c];
    if (origin != WC_NONE)
      start[index_of[row.v[0]]] = start[index_of[row.v[1]]] = start[index_of[row.v[2]]] =
          start[index_of[row.v[top]]] = origin;
  }
  if (ready) {
#pragma omp parallel for num_threads(wc_threads_for(WC_LOCATING_COST *count, job->threads))        \
    schedule(dynamic, WC_BIN_SIZE)
    for (ptrdiff_t i = 0; i < count; i++) {
      const wc_index point = out->moved_points.at[i];
      out->moved_cells.at[i] = locate(&out->domain, top, start[point],
                                      vec_at(out->points.at, point), out->moved_weights.at + 4 * i);
    }
  }
  free(start);
  return ready;
}

/* The element that a copy follows, which is the first on its ring with the same corner opposite. */
static wc_index leader_of(const wc_level *level, int dimension, wc_index copy) {
  const int n = dimension + 1;
  wc_index side = level->ring[(ptrdiff_t)n * copy];
  while (!takes_part(level, side / n) ||
         level->corners[side] != level->corners[(ptrdiff_t)n * copy])
    side = level->ring[side];
  return side / n;
}

static wc_index copy_with_label(const wc_domain *domain, int dimension, wc_index element,
                                wc_index like) {
  const wc_index *next = domain->levels[dimension].next_copy;
  const int32_t *labels = domain->input.labels[dimension];
  for (wc_index copy = element; next && labels && copy != WC_NONE; copy = next[copy])
    if (labels[copy] == labels[like])
      return copy;
  return element;
}

void wc_refine_place(const wc_output *out, int dimension, wc_index source, vec point,
                     double *weights) {
  const wc_high_order *h = out->linear ? &out->linear->elements : NULL;
  if (h && h->mesh.coordinate_system == WC_CARTESIAN && source < h->mesh.element_count[dimension] &&
      basis_of(h, dimension, source)) {
    const wc_piece whole = whole_of(dimension, source);
    wc_piece_approach(h, &whole, point, weights);
  }
}

wc_status wc_result_locate(const wc_result *result, int dimension, wc_index element,
                           const double point[3], wc_index *source, double *weights,
                           wc_error *error) {
  if (!result || !point || !source || !weights)
    return wc_fail(error, WC_ERROR_ARGUMENT, "an argument of wc_result_locate is null");
  if (dimension < 0 || dimension > 3 || element < 0 ||
      element >= result->mesh->element_count[dimension])
    return wc_fail(error, WC_ERROR_ARGUMENT, "the result has no element %d of dimension %d",
                   element, dimension);
  if (!(norm(vec_at(point, 0)) <= 2 * WC_MAX_COORDINATE))
    return wc_fail(error, WC_ERROR_ARGUMENT, "the point to locate is not finite");
  const wc_output *out = (const wc_output *)result;
  const wc_domain *domain = &out->domain;
  const wc_level *level = domain->levels + dimension;
  const bool is_cell = dimension == domain->dimension;
  wc_index start = result->element_source[dimension][element];
  *source = start = is_cell ? out->order.sorted_cell[start] : start;
  const vec place = wc_embed_point(&out->embedding, vec_at(point, 0));
  double w[4] = {1, 0, 0, 0};
  if (dimension > 0 && !(level->traits[start] & WC_LOOSE)) {
    const wc_index first = takes_part(level, start) ? start : leader_of(level, dimension, start);
    const wc_index nearest = wc_locate(domain, dimension, first, place).element;
    *source = copy_with_label(domain, dimension, nearest, start);
  }
  if (dimension > 0) {
    vec x[4];
    domain_positions(domain, dimension, *source, x);
    wc_barycentric(dimension, x, place, w);
  }
  *source = is_cell ? out->order.given_cell[*source] : *source;
  wc_refine_place(out, dimension, *source, place, w);
  memcpy(weights, w, (dimension + 1) * sizeof *w);
  return WC_OK;
}
