/* The Voronoi cells of a mesh of triangles. */
#include "base/error.h"
#include "grid/parts.h"
#include "grid/voronoi.h"

enum { BATCH = 32, USUAL_VALENCE = 6 };

/* From a triangle's circumcenter to one of its sides. */
static double height_over(const wc_primal *m, wc_index side) {
  wc_index ends[3];
  side_corners(m, side, ends);
  const vec a = primal_point(m, ends[0]), b = primal_point(m, ends[1]);
  return height_on(m->radius, m->centers[side / 3], a, rightward(m, side / 3, a, b));
}

static wc_status add_connection(const wc_voronoi *v, wc_index side, wc_error *error) {
  const wc_primal *m = v->m;
  const wc_index other = m->ring[side];
  wc_index ends[3];
  side_corners(m, side, ends);
  wc_store_pair(v->store, &v->store->face_vertices,
                other == side ? side_vertex(v, side) : center_vertex(v, other / 3),
                center_vertex(v, side / 3));
  const vec a = primal_point(m, ends[0]), b = primal_point(m, ends[1]);
  const vec normal = rightward(m, side / 3, a, b);
  double length = height_on(m->radius, m->centers[side / 3], a, normal);
  if (other != side) /* a surface in space bends at the edge */
    length += m->is_oriented ? -height_on(m->radius, m->centers[other / 3], a, normal)
                             : height_over(m, other);
  /* In flat space a cell is a union of triangles from its center. */
  const double edge = norm(sub(b, a));
  for (int i = 0; m->radius == 0 && i < 2; i++)
    v->store->volumes.at[m->cell_of[ends[i]]] += length * edge / 4;
  return wc_add_dual_face(v, side / 3, ends, length, error);
}

static void add_boundary_faces(const wc_voronoi *v, wc_index side) {
  const wc_primal *m = v->m;
  wc_grid_store *s = v->store;
  wc_index ends[3];
  side_corners(m, side, ends);
  const vec x[2] = {primal_point(m, ends[0]), primal_point(m, ends[1])};
  const wc_index along[3] = {boundary_vertex(v, ends, 1), side_vertex(v, side),
                             boundary_vertex(v, ends + 1, 1)};
  for (int i = 0; i < 2; i++) {
    const wc_grid_face face = {.cells = {m->cell_of[ends[i]], WC_NONE},
                               .area = distance_on(m->radius, x[0], x[1]) / 2,
                               .point = x[i],
                               .normal = rightward(m, side / 3, x[0], x[1])};
    wc_store_pair(s, &s->face_vertices, along[i], along[i + 1]);
    wc_pair_tags(m, s, s->element_faces, ends, 2, wc_store_face(s, &face));
  }
}

/* Returns how many triangles the polygon goes through. */
static wc_index add_polygon(const wc_voronoi *v, wc_index point, wc_index first, bool is_open) {
  const wc_primal *m = v->m;
  wc_grid_store *s = v->store;
  const int own = corner_index(m, first, point);
  wc_turn at = {first, (own + 1) % 3, (own + 2) % 3};
  if (is_open) {
    wc_turn back = {first, at.ahead, at.behind};
    while (turn_on(m, &back) && back.cell != first)
      continue;
    at = (wc_turn){back.cell, back.ahead, back.behind};
    if (m->ring[entry_side(m, at)] != entry_side(m, at))
      return 0;
    wc_store_pair(s, &s->cell_vertices, boundary_vertex(v, &point, 1),
                  side_vertex(v, entry_side(m, at)));
  }
  wc_index count = 0;
  const wc_index start = at.cell;
  do {
    wc_store_index(s, &s->cell_vertices, center_vertex(v, at.cell));
    count++;
  } while (turn_on(m, &at) && at.cell != start);
  if (is_open)
    wc_store_index(s, &s->cell_vertices, side_vertex(v, exit_side(m, at)));
  wc_store_polygon(s);
  return count;
}

/* Walks round several points in step, so that their waits for memory overlap. */
static void fetch_polygons(const wc_voronoi *v, wc_index first) {
  const wc_primal *m = v->m;
  const wc_index *points = v->store->cell_points.at + first,
                 *cells = v->store->cell_elements.at + first;
  wc_turn at[BATCH];
  for (int i = 0; i < BATCH; i++) {
    __builtin_prefetch(primal_corners(m, cells[i]));
    __builtin_prefetch(m->ring + 3 * (ptrdiff_t)cells[i]);
  }
  for (int i = 0; i < BATCH; i++) {
    const int own = corner_index(m, cells[i], points[i]);
    at[i] = (wc_turn){cells[i], (own + 1) % 3, (own + 2) % 3};
  }
  for (int step = 0; step < USUAL_VALENCE; step++) {
    for (int i = 0; i < BATCH; i++) {
      const wc_index side = m->ring[exit_side(m, at[i])];
      __builtin_prefetch(m->corners + side);
      __builtin_prefetch(m->ring + side);
      __builtin_prefetch(v->same + side / 3);
    }
    for (int i = 0; i < BATCH; i++)
      turn_on(m, at + i);
  }
}

static wc_status add_polygons(const wc_voronoi *v, wc_error *error) {
  const wc_primal *m = v->m;
  wc_grid_store *s = v->store;
  wc_index *valence = WC_NEW_ZEROED(wc_index, s->grid.cell_count);
  uint8_t *is_open = WC_NEW_ZEROED(uint8_t, s->grid.cell_count);
  wc_status status = valence && is_open && !s->failed ? WC_OK : wc_out_of_memory(error);
  for (wc_index i = 0; valence && i < 3 * m->count; i++)
    valence[m->cell_of[m->corners[i]]]++;
  for (ptrdiff_t f = s->grid.connection_count; !status && f < s->grid.face_count; f++)
    is_open[s->face_cells.at[2 * f]] = true;
  for (wc_index cell = 0; !status && cell < s->grid.cell_count; cell++) {
    const wc_index first = s->cell_elements.at[cell];
    if (cell % BATCH == 0 && cell + BATCH <= s->grid.cell_count)
      fetch_polygons(v, cell);
    if (add_polygon(v, s->cell_points.at[cell], first, is_open[cell]) != valence[cell])
      status = wc_refuse_at(m, first, s->centers.at[cell],
                            "meets another part of the mesh in a point alone", error);
  }
  free(valence);
  free(is_open);
  return status;
}

wc_status wc_add_voronoi_polygons(const wc_voronoi *v, wc_error *error) {
  const wc_primal *m = v->m;
  wc_status status = WC_OK;
  for (wc_index side = 0; side < 3 * m->count && !status; side++) {
    fetch_ahead(m, side);
    if (side < 3 * m->count - WC_SIDES_AHEAD) {
      __builtin_prefetch(v->same + m->ring[side + WC_SIDES_AHEAD] / 3);
      __builtin_prefetch(v->store->volumes.at + m->cell_of[m->corners[side + WC_SIDES_AHEAD / 2]]);
    }
    if (side <= m->ring[side])
      status = add_connection(v, side, error);
  }
  if (status)
    return status;
  for (wc_index side = 0; side < 3 * m->count; side++)
    if (side == m->ring[side])
      add_boundary_faces(v, side);
  for (wc_index cell = 0; m->radius > 0 && cell < m->count; cell++) {
    wc_part parts[WC_MOST_PARTS];
    for (int i = 0, count = wc_split_into_parts(m, cell, parts); i < count; i++)
      v->store->volumes.at[parts[i].cell] += parts[i].measure;
  }
  return add_polygons(v, error);
}
