#include "grid/voronoi.h"

#include "base/error.h"
#include "grid/kinds.h"
#include "grid/parts.h"
#include "mesh/input.h"

static void add_cells(wc_primal *m, wc_grid_store *store) {
  for (wc_index i = (m->dimension + 1) * m->count - 1; i >= 0; i--)
    m->cell_of[m->corners[i]] = cell_of_side(m, i);
  for (wc_index p = 0; p < m->embedding.mesh.point_count; p++)
    if (m->cell_of[p] != WC_NONE)
      m->cell_of[p] = wc_store_cell(store, primal_point(m, p), 0, p, m->cell_of[p]);
}

/* Joins two vertices in a cell if only rounding parts them. */
static void weld(const wc_voronoi *v, wc_index cell, wc_index a, wc_index b) {
  const wc_primal *m = v->m;
  const vec *x = b < m->count ? m->centers : v->store->vertices.at;
  const double radius2 = norm2(sub(m->centers[cell], primal_point(m, *primal_corners(m, cell))));
  if (norm2(sub(x[a], x[b])) <= WC_RIGHT_ANGLE * WC_RIGHT_ANGLE * radius2)
    wc_unite(v->same, a, b);
}

static void add_boundary_vertex(wc_voronoi *v, wc_index cell, const wc_index *corners, int count) {
  const wc_index next = (wc_index)v->store->vertices.count;
  if (wc_face_add(&v->boundary_vertices, corners, count, next) != next)
    return;
  vec x[3];
  primal_positions(v->m, corners, count, x);
  wc_store_vertex(v->store,
                  count == 1   ? x[0]
                  : count == 2 ? midpoint_on(v->m->radius, x[0], x[1])
                               : add(x[0], circumcenter(2, x)),
                  cell);
}

static bool add_vertices(wc_voronoi *v) {
  const wc_primal *m = v->m;
  const int top = m->dimension;
  /* A closed surface has at most 1.5 edges and 1 point for each triangle. */
  if (!wc_face_table_create(&v->boundary_vertices,
                            (wc_index)(top == 2 ? 2 * m->boundary_count : 4 * m->boundary_count)))
    return false;
  for (wc_index cell = 0; cell < m->count; cell++)
    wc_store_vertex(v->store, m->centers[cell], cell);
  for (wc_index side = 0; side < (top + 1) * m->count; side++) {
    if (m->ring[side] != side)
      continue;
    wc_index corners[4];
    side_corners(m, side, corners);
    corners[top] = corners[0];
    add_boundary_vertex(v, cell_of_side(m, side), corners, top);
    for (int count = 1; count < top; count++)
      for (int i = 0; i < top; i++)
        add_boundary_vertex(v, cell_of_side(m, side), corners + i, count);
  }
  return !v->store->failed && (v->same = wc_singletons((wc_index)v->store->vertices.count));
}

static void weld_vertices(const wc_voronoi *v) {
  const wc_primal *m = v->m;
  for (wc_index side = 0; side < (m->dimension + 1) * m->count; side++) {
    const wc_index cell = cell_of_side(m, side);
    fetch_ahead(m, side);
    if (side < m->ring[side])
      weld(v, cell, cell, cell_of_side(m, m->ring[side]));
    if (side != m->ring[side])
      continue;
    wc_index corners[4];
    side_corners(m, side, corners);
    corners[3] = corners[0];
    weld(v, cell, cell, side_vertex(v, side));
    for (int i = 0; m->dimension == 3 && i < 3; i++)
      weld(v, cell, side_vertex(v, side), boundary_vertex(v, corners + i, 2));
  }
}

wc_status wc_add_dual_face(const wc_voronoi *v, wc_index cell, const wc_index ends[2], double area,
                           wc_error *error) {
  const wc_primal *m = v->m;
  wc_grid_store *s = v->store;
  if (s->failed)
    return wc_out_of_memory(error);
  const vec a = primal_point(m, ends[0]), b = primal_point(m, ends[1]);
  const vec middle = midpoint_on(m->radius, a, b);
  const double half = distance_on(m->radius, a, b) / 2;
  const ptrdiff_t first = s->first_face_vertex.at[s->grid.face_count];
  if (wc_close_loop(&s->face_vertices, first) < m->dimension) {
    s->face_vertices.count = first;
    return WC_OK;
  }
  if (area < 0)
    return wc_refuse_at(m, cell, middle,
                        "has an edge whose Voronoi face has a negative area. Optimize the mesh "
                        "until no negative weight remains",
                        error);
  const wc_grid_face face = {
      {m->cell_of[ends[0]], m->cell_of[ends[1]]}, area, {half, half}, middle, unit(sub(b, a))};
  wc_pair_tags(m, s, s->element_faces, ends, 2, wc_store_face(s, &face));
  return WC_OK;
}

static void choose_materials(const wc_primal *m, wc_grid_store *s) {
  const wc_mesh *mesh = &m->embedding.mesh;
  const int top = m->dimension;
  uint8_t *is_mixed = WC_NEW_ZEROED(uint8_t, s->grid.cell_count);
  s->failed |= !is_mixed;
  for (wc_index i = 0; !s->failed && i < (top + 1) * m->count; i++) {
    const wc_index cell = m->cell_of[m->corners[i]];
    is_mixed[cell] |= input_label(mesh, top, cell_of_side(m, i)) !=
                      input_label(mesh, top, s->cell_elements.at[cell]);
  }
  wc_shares shares = {0};
  for (wc_index e = 0; !s->failed && e < m->count; e++) {
    bool counts = false;
    for (int i = 0; i <= top; i++)
      counts |= is_mixed[m->cell_of[primal_corners(m, e)[i]]];
    wc_part parts[WC_MOST_PARTS];
    for (int i = 0, count = counts ? wc_split_into_parts(m, e, parts) : 0; i < count; i++)
      if (is_mixed[parts[i].cell])
        s->failed |= !WC_PUSH(
            shares, (wc_share){parts[i].cell, input_label(mesh, top, e), e, parts[i].measure});
  }
  wc_choose_materials(s, &shares);
  free(is_mixed);
}

static void pair_tags_with_cells(const wc_primal *m, wc_grid_store *s) {
  const wc_mesh *mesh = &m->embedding.mesh;
  for (int d = 0; d < m->dimension; d++)
    for (wc_index e = 0; e < mesh->element_count[d]; e++)
      for (int i = 0; i <= d; i++) {
        const wc_index cell = m->cell_of[input_corners(mesh, d, e)[i]];
        if (cell != WC_NONE)
          wc_store_pair(s, s->element_cells + d, e, cell);
      }
}

wc_status wc_build_voronoi(wc_primal *m, wc_grid_store *store, wc_error *error) {
  wc_voronoi v = {.m = m, .store = store};
  add_cells(m, store);
  /* By Euler's formula there are about as many edges as points and cells together. */
  wc_store_reserve(store, 0, store->grid.cell_count + m->count + 4 * m->boundary_count);
  wc_status status = add_vertices(&v) ? WC_OK : wc_out_of_memory(error);
  if (!status) {
    weld_vertices(&v);
    status = (m->dimension == 2 ? wc_add_voronoi_polygons : wc_add_voronoi_polyhedra)(&v, error);
  }
  if (!status && m->embedding.mesh.labels[m->dimension])
    choose_materials(m, store);
  pair_tags_with_cells(m, store);
  free(v.boundary_vertices.entries);
  free(v.same);
  return status;
}
