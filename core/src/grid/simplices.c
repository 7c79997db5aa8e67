/* The grid whose cells are the triangles or tetrahedra. */
#include "base/error.h"
#include "grid/kinds.h"
#include "grid/parts.h"
#include "grid/wells.h"

typedef struct builder {
  const wc_primal *m;
  wc_grid_store *store;
  wc_face_table rims; /* from an edge at a well to the first of two vertices, one for each end */
} builder;

static void add_cells(const builder *b) {
  const wc_primal *m = b->m;
  for (wc_index p = 0; p < m->embedding.mesh.point_count; p++)
    wc_store_vertex(b->store, primal_point(m, p), 0);
  for (wc_index cell = 0; cell < m->count && !b->store->failed; cell++) {
    const wc_index *v = primal_corners(m, cell);
    vec x[4];
    primal_positions(m, v, m->dimension + 1, x);
    const double volume = m->dimension == 3 ? determinant(x) / 6
                                            : area_on(m->radius, upward(m, cell), x[0], x[1], x[2]);
    wc_store_cell(b->store, m->centers[cell], volume, WC_NONE, cell);
    for (int i = 0; i <= m->dimension; i++) {
      fetch_ahead(m, (m->dimension + 1) * cell + i);
      b->store->vertex_elements.at[v[i]] = cell;
    }
  }
}

static bool add_rims(builder *b) {
  const wc_primal *m = b->m;
  wc_index count = 0;
  for (wc_index i = 0; i < 3 * m->count; i++)
    count += is_well(m, m->corners[i]);
  if (!wc_face_table_create(&b->rims, count))
    return false;
  for (wc_index side = 0; side < 3 * m->count; side++) {
    wc_index ends[3];
    side_corners(m, side, ends);
    if (side < m->ring[side] && (is_well(m, ends[0]) || is_well(m, ends[1]))) {
      const wc_index low = ends[ends[1] < ends[0]], high = ends[ends[0] < ends[1]];
      wc_face_add(&b->rims, ends, 2,
                  wc_store_vertex(b->store, wc_well_rim(m, low, high), side / 3));
      wc_store_vertex(b->store, wc_well_rim(m, high, low), side / 3);
    }
  }
  return !b->store->failed;
}

/* The vertex at which the edge from p to q begins. */
static wc_index start_of_edge(const builder *b, wc_index p, wc_index q) {
  return is_well(b->m, p) ? wc_face_find(&b->rims, (const wc_index[]){p, q}, 2) + (p > q) : p;
}

static void add_polygons(const builder *b) {
  const wc_primal *m = b->m;
  wc_grid_store *s = b->store;
  for (wc_index cell = 0; cell < m->count; cell++) {
    const wc_index *v = primal_corners(m, cell);
    for (int i = 0; i < 3; i++) {
      if (is_well(m, v[i]))
        wc_store_index(s, &s->cell_vertices, start_of_edge(b, v[i], v[(i + 2) % 3]));
      wc_store_index(s, &s->cell_vertices, start_of_edge(b, v[i], v[(i + 1) % 3]));
    }
    wc_store_polygon(s);
    wc_part parts[WC_MOST_PARTS];
    /* The parts after the whole are those that wells take. */
    for (int i = 1, count = m->inversion ? wc_split_into_parts(m, cell, parts) : 0; i < count; i++)
      s->volumes.at[parts[i].cell] += parts[i].measure;
  }
  for (wc_index well = m->count; well < s->grid.cell_count; well++) {
    const wc_index p = s->cell_points.at[well], first = s->cell_elements.at[well];
    const int own = corner_index(m, first, p);
    wc_turn at = {first, (own + 1) % 3, (own + 2) % 3};
    do
      wc_store_index(s, &s->cell_vertices,
                     start_of_edge(b, p, primal_corners(m, at.cell)[at.behind]));
    while (turn_on(m, &at) && at.cell != first);
    wc_store_polygon(s);
  }
}

static wc_grid_face measure_edge(const builder *b, wc_index side, const wc_index *ends) {
  const wc_primal *m = b->m;
  const wc_index cell = side / 3, other = m->ring[side] / 3;
  const vec x = primal_point(m, ends[0]), y = primal_point(m, ends[1]);
  const wc_index from = start_of_edge(b, ends[0], ends[1]), to = start_of_edge(b, ends[1], ends[0]);
  const vec *vertices = b->store->vertices.at;
  wc_grid_face face = {.area = distance_on(m->radius, vertices[from], vertices[to]),
                       .point = midpoint_on(m->radius, x, y),
                       .normal = rightward(m, cell, x, y)};
  face.distances[0] = height_on(m->radius, m->centers[cell], x, face.normal);
  if (other != cell) {
    /* A surface in space bends at the edge. */
    vec back = scale(-1, face.normal);
    if (!m->is_oriented) {
      wc_index theirs[3];
      side_corners(m, m->ring[side], theirs);
      back = rightward(m, other, primal_point(m, theirs[0]), primal_point(m, theirs[1]));
    }
    face.distances[1] = height_on(m->radius, m->centers[other], x, back);
  }
  wc_store_pair(b->store, &b->store->face_vertices, from, to);
  return face;
}

static wc_grid_face measure_triangle(const builder *b, wc_index side, const wc_index *corners) {
  const wc_primal *m = b->m;
  vec x[3];
  primal_positions(m, corners, 3, x);
  const vec direction = direction_of(2, x), center = m->centers[side / 4];
  wc_grid_face face = {.area = norm(direction) / 2, .normal = unit(direction)};
  face.distances[0] = height_on(0, center, x[0], face.normal);
  face.point = add_scaled(center, face.distances[0], face.normal);
  if (m->ring[side] != side)
    face.distances[1] = -height_on(0, m->centers[m->ring[side] / 4], x[0], face.normal);
  for (int i = 0; i < 3; i++)
    wc_store_index(b->store, &b->store->face_vertices, corners[i]);
  return face;
}

static wc_status add_facet(const builder *b, wc_index side, wc_error *error) {
  const wc_primal *m = b->m;
  wc_index corners[3];
  side_corners(m, side, corners);
  wc_grid_face face = (m->dimension == 2 ? measure_edge : measure_triangle)(b, side, corners);
  face.cells[0] = cell_of_side(m, side);
  face.cells[1] = m->ring[side] == side ? WC_NONE : cell_of_side(m, m->ring[side]);
  for (int i = 0; i < 2 && face.cells[i] != WC_NONE; i++) {
    const double h = face.distances[i];
    const double radius2 = norm2(sub(m->centers[face.cells[i]], primal_point(m, corners[0])));
    if (h <= 0 || h * h <= WC_RIGHT_ANGLE * WC_RIGHT_ANGLE * radius2)
      return wc_refuse_at(m, face.cells[i], face.point,
                          "is not well-centered, so the distance from its center to a face is not "
                          "positive. Optimize the mesh until no such cell remains",
                          error);
  }
  wc_pair_tags(m, b->store, b->store->element_faces, corners, m->dimension,
               wc_store_face(b->store, &face));
  return WC_OK;
}

static void add_well_face(const builder *b, wc_index cell, int corner) {
  const wc_primal *m = b->m;
  const wc_index *v = primal_corners(m, cell), p = v[corner];
  const wc_index from = start_of_edge(b, p, v[(corner + 2) % 3]);
  const wc_index to = start_of_edge(b, p, v[(corner + 1) % 3]);
  const vec x = b->store->vertices.at[from], y = b->store->vertices.at[to];
  const vec center = m->centers[cell], well = primal_point(m, p), normal = rightward(m, cell, x, y);
  const double before = dot(normal, sub(x, center)) / dot(normal, sub(well, center));
  wc_store_pair(b->store, &b->store->face_vertices, from, to);
  wc_store_face(b->store, &(wc_grid_face){{cell, m->cell_of[p]},
                                          distance_on(m->radius, x, y),
                                          {height_on(m->radius, center, x, normal),
                                           -height_on(m->radius, well, x, normal)},
                                          onto_surface(m->radius, add_scaled(center, before,
                                                                             sub(well, center))),
                                          normal});
}

static wc_status add_faces(const builder *b, wc_error *error) {
  const wc_primal *m = b->m;
  const wc_index sides = (m->dimension + 1) * m->count;
  wc_status status = WC_OK;
  for (wc_index side = 0; side < sides && !status; side++) {
    fetch_ahead(m, side);
    if (side < m->ring[side])
      status = add_facet(b, side, error);
  }
  for (wc_index i = 0; m->inversion && i < sides; i++)
    if (is_well(m, m->corners[i]))
      add_well_face(b, i / 3, i % 3);
  for (wc_index side = 0; side < sides && !status; side++)
    if (side == m->ring[side])
      status = add_facet(b, side, error);
  return status;
}

static void pair_tags_with_cells(const wc_primal *m, wc_grid_store *s) {
  const int n = m->dimension + 1;
  for (wc_index cell = 0; cell < m->count; cell++) {
    const wc_index *v = primal_corners(m, cell);
    unsigned tagged = 0;
    for (int i = 0; i < n; i++)
      tagged |= (unsigned)m->is_tagged[v[i]] << i;
    for (unsigned subset = tagged; subset > 0; subset = (subset - 1) & tagged) {
      wc_index face[4] = {0};
      int count = 0;
      for (int i = 0; i < n; i++)
        if (subset >> i & 1)
          face[count++] = v[i];
      if (count < n && !(count == 1 && is_well(m, face[0])))
        wc_pair_tags(m, s, s->element_cells, face, count, cell);
    }
  }
  for (wc_index well = m->count; well < s->grid.cell_count; well++)
    wc_pair_tags(m, s, s->element_cells, s->cell_points.at + well, 1, well);
}

wc_status wc_build_simplices(wc_primal *m, const wc_grid_options *options, wc_grid_store *store,
                             wc_error *error) {
  builder b = {.m = m, .store = store};
  wc_store_reserve(store, m->count, ((m->dimension + 1) * m->count + m->boundary_count) / 2);
  add_cells(&b);
  wc_status status = store->failed ? wc_out_of_memory(error) : WC_OK;
  if (!status && options->well_count > 0) {
    status = wc_add_wells(m, options->wells, options->well_count, store, error);
    status = status || add_rims(&b) ? status : wc_out_of_memory(error);
  }
  if (!status) {
    if (m->dimension == 2)
      add_polygons(&b);
    pair_tags_with_cells(m, store);
    status = add_faces(&b, error);
  }
  free(b.rims.entries);
  return status;
}
