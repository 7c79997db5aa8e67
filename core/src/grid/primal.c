#include "grid/primal.h"

#include "base/error.h"
#include "base/threads.h"
#include "mesh/facets.h"
#include "mesh/input.h"

wc_status wc_refuse_at(const wc_primal *m, wc_index cell, vec place, const char *fault,
                       wc_error *error) {
  const vec x = wc_unembed_point(&m->embedding, place);
  return wc_fail(error, WC_ERROR_MESH, "no grid: at (%.9g, %.9g, %.9g), %s %lld %s", x.x, x.y, x.z,
                 wc_element_noun(m->dimension),
                 wc_element_id(&m->embedding.mesh, m->dimension, cell), fault);
}

static bool is_horizontal(const wc_mesh *mesh) {
  const double z = vec_at(mesh->points, mesh->corners[2][0]).z;
  for (ptrdiff_t i = 0; i < 3 * (ptrdiff_t)mesh->element_count[2]; i++) {
    const vec x = vec_at(mesh->points, mesh->corners[2][i]);
    if (fabs(x.z - z) > WC_FLAT_CELL * (fabs(x.x) + fabs(x.y) + fabs(z)))
      return false;
  }
  return true;
}

/* Orients a cell and finds its circumcenter. False if it is flat. */
static bool place_cell(wc_primal *m, wc_index cell) {
  const int top = m->dimension;
  const wc_index *given = input_corners(&m->embedding.mesh, top, cell);
  for (int i = 0; cell < m->count - WC_SIDES_AHEAD && i <= top; i++)
    __builtin_prefetch(m->embedding.mesh.points +
                       3 * (ptrdiff_t)given[WC_SIDES_AHEAD / 4 * (top + 1) + i]);
  vec x[4];
  primal_positions(m, given, top + 1, x);
  const vec normal = direction_of(2, x);
  const double sense = top == 3 ? determinant(x) : m->radius > 0 ? dot(normal, x[0]) : normal.z;
  const int swaps = m->is_oriented && sense < 0;
  for (int i = 0; i <= top; i++)
    m->corners[(ptrdiff_t)(top + 1) * cell + i] = given[i < 2 ? i ^ swaps : i];
  m->centers[cell] = m->radius > 0 ? onto_surface(m->radius, scale(sense, normal))
                                   : add(x[0], circumcenter(top, x));
  double weights[4];
  return wc_barycentric(top, x, x[0], weights);
}

static wc_status place_cells(wc_primal *m, wc_error *error) {
  wc_index flat = m->count;
#pragma omp parallel for num_threads(wc_threads_for(m->count, m->threads)) reduction(min : flat)
  for (wc_index cell = 0; cell < m->count; cell++)
    if (!place_cell(m, cell) && cell < flat)
      flat = cell;
  return flat == m->count
             ? WC_OK
             : wc_refuse_at(m, flat, primal_point(m, *primal_corners(m, flat)), "is flat", error);
}

/* Two cells on opposite sides of a facet list it in opposite orders. */
static bool is_folded(const wc_primal *m, wc_index side) {
  wc_index a[3], b[3];
  side_corners(m, side, a);
  side_corners(m, m->ring[side], b);
  const int at = b[0] == a[0] ? 0 : b[1] == a[0] ? 1 : 2;
  return m->dimension == 2 ? at == 0 : b[(at + 1) % 3] == a[1];
}

static wc_status check_facets(wc_primal *m, wc_error *error) {
  for (wc_index side = 0; side < (m->dimension + 1) * m->count; side++) {
    const wc_index other = m->ring[side], cell = cell_of_side(m, side);
    if (side < (m->dimension + 1) * m->count - WC_SIDES_AHEAD) {
      __builtin_prefetch(m->ring + m->ring[side + WC_SIDES_AHEAD]);
      __builtin_prefetch(m->corners + m->ring[side + WC_SIDES_AHEAD]);
    }
    m->boundary_count += other == side;
    const char *fault = other <= side                          ? NULL
                        : m->ring[other] != side               ? "shares a facet with two others"
                        : m->is_oriented && is_folded(m, side) ? "overlaps its neighbour"
                                                               : NULL;
    if (fault)
      return wc_refuse_at(m, cell, primal_point(m, *primal_corners(m, cell)), fault, error);
  }
  return WC_OK;
}

static bool index_tags(wc_primal *m) {
  const wc_mesh *mesh = &m->embedding.mesh;
  wc_index total = 0;
  for (int d = 0; d < m->dimension; d++)
    total += mesh->element_count[d];
  m->is_tagged = WC_NEW_ZEROED(uint8_t, mesh->point_count);
  if (!m->is_tagged || !wc_face_table_create(&m->tags, total))
    return false;
  for (int d = 0; d < m->dimension; d++) {
    wc_index *next = m->next_tag[d] = WC_NEW(wc_index, mesh->element_count[d]);
    if (!next)
      return false;
    for (wc_index e = 0; e < mesh->element_count[d]; e++) {
      const wc_index *v = input_corners(mesh, d, e), first = wc_face_add(&m->tags, v, d + 1, e);
      next[e] = first == e ? WC_NONE : next[first];
      if (first != e)
        next[first] = e;
      for (int i = 0; i <= d; i++)
        m->is_tagged[v[i]] = true;
    }
  }
  return true;
}

wc_index wc_first_tag(const wc_primal *m, const wc_index *corners, int count) {
  for (int i = 0; i < count; i++)
    if (!m->is_tagged[corners[i]])
      return WC_NONE;
  return wc_face_find(&m->tags, corners, count);
}

void wc_pair_tags(const wc_primal *m, wc_grid_store *store, wc_indices *lists,
                  const wc_index *corners, int count, wc_index index) {
  for (wc_index e = wc_first_tag(m, corners, count); e != WC_NONE; e = m->next_tag[count - 1][e])
    wc_store_pair(store, lists + count - 1, e, index);
}

wc_status wc_primal_create(wc_primal *m, const wc_mesh *given, int threads, wc_error *error) {
  *m = (wc_primal){.threads = threads};
  wc_status status = wc_embed(&m->embedding, given, threads, error);
  if (status)
    return status;
  const wc_mesh *mesh = &m->embedding.mesh;
  const int top = m->dimension = m->embedding.dimension;
  m->count = mesh->element_count[top];
  m->radius = wc_globe_radius(&m->embedding);
  m->is_oriented = top == 3 || m->radius > 0 || is_horizontal(mesh);
  m->corners = WC_NEW(wc_index, (ptrdiff_t)(top + 1) * m->count);
  m->centers = WC_NEW(vec, m->count);
  m->cell_of = WC_NEW(wc_index, mesh->point_count);
  if (!m->corners || !m->centers || !m->cell_of || !index_tags(m))
    return wc_out_of_memory(error);
  for (wc_index p = 0; p < mesh->point_count; p++)
    m->cell_of[p] = WC_NONE;
  if ((status = place_cells(m, error)))
    return status;
  m->ring = wc_match_facets(top, m->corners, m->count, mesh->point_count, threads);
  return m->ring ? check_facets(m, error) : wc_out_of_memory(error);
}

void wc_primal_free(wc_primal *m) {
  wc_embedding_free(&m->embedding);
  free(m->corners);
  free(m->ring);
  free(m->centers);
  free(m->tags.entries);
  for (int d = 0; d < 3; d++)
    free(m->next_tag[d]);
  free(m->is_tagged);
  free(m->cell_of);
  free(m->inversion);
}
