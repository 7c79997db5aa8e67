/* The Voronoi cells of a mesh of tetrahedra. */
#include "base/error.h"
#include "grid/voronoi_boundary.h"

/* The ends of each edge, and the two other corners in the order that turns right-handed about it.
 */
static const int EDGES[6][4] = {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2},
                                {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}};

/* The bit of the edge that a turn goes round. */
static unsigned edge_bit(wc_turn at) {
  return 1U << (15 ^ 1 << at.behind ^ 1 << at.ahead);
}

/* Appends the vertices round an edge, marks it in each cell, and returns the signed area. */
static double trace_face(const wc_voronoi *v, const wc_index ends[2], wc_turn at, bool is_open,
                         bool has_middle, uint16_t *done) {
  const wc_primal *m = v->m;
  wc_grid_store *s = v->store;
  wc_indices *loop = &s->face_vertices;
  const ptrdiff_t first = loop->count;
  const wc_index start = at.cell;
  if (is_open)
    wc_store_index(s, loop, side_vertex(v, entry_side(m, at)));
  do {
    wc_store_index(s, loop, center_vertex(v, at.cell));
    done[at.cell] |= edge_bit(at);
  } while (turn_on(m, &at) && at.cell != start);
  if (is_open)
    wc_store_pair(s, loop, side_vertex(v, exit_side(m, at)), boundary_vertex(v, ends, 2));
  const vec a = primal_point(m, ends[0]), b = primal_point(m, ends[1]);
  const double area = s->failed ? 0 : dot(wc_vector_area(s, first), unit(sub(b, a)));
  loop->count -= is_open && !has_middle && !s->failed;
  return area;
}

static wc_status add_connection(const wc_voronoi *v, const wc_index ends[2], wc_turn at,
                                bool is_open, bool has_middle, uint16_t *done, wc_error *error) {
  const wc_primal *m = v->m;
  const double area = trace_face(v, ends, at, is_open, has_middle, done);
  /* A cell is a union of pyramids from its center, and those on the boundary have no height. */
  const double length = norm(sub(primal_point(m, ends[1]), primal_point(m, ends[0])));
  for (int i = 0; i < 2; i++)
    v->store->volumes.at[m->cell_of[ends[i]]] += area * length / 6;
  return wc_add_dual_face(v, at.cell, ends, area, error);
}

/* The way round a boundary edge begins at the triangle that lists the edge against its direction.
 */
static wc_status add_open_connections(const wc_voronoi_boundary *b, uint16_t *done,
                                      wc_error *error) {
  const wc_primal *m = b->voronoi->m;
  wc_status status = WC_OK;
  for (wc_index edge = 0; edge < 3 * b->count && !status; edge++) {
    if (b->ring[edge] < edge)
      continue;
    const wc_index *v = b->corners + edge / 3 * 3, side = b->sides[edge / 3];
    const wc_index ends[2] = {v[(edge + 2) % 3], v[(edge + 1) % 3]};
    const wc_turn at = {side / 4, corner_index(m, side / 4, v[edge % 3]), side % 4};
    status = add_connection(b->voronoi, ends, at, true, !b->is_merged[edge], done, error);
  }
  return status;
}

static wc_status add_closed_connections(const wc_voronoi *v, uint16_t *done, wc_error *error) {
  wc_status status = WC_OK;
  for (wc_index cell = 0; cell < v->m->count && !status; cell++)
    for (int e = 0; e < 6 && !status; e++) {
      const wc_index *corners = primal_corners(v->m, cell);
      const wc_turn at = {cell, EDGES[e][2], EDGES[e][3]};
      if (!(done[cell] & edge_bit(at)))
        status = add_connection(v, (const wc_index[]){corners[EDGES[e][0]], corners[EDGES[e][1]]},
                                at, false, false, done, error);
    }
  return status;
}

wc_status wc_add_voronoi_polyhedra(const wc_voronoi *v, wc_error *error) {
  wc_voronoi_boundary boundary;
  wc_status status = wc_voronoi_boundary_find(&boundary, v, error);
  uint16_t *done = WC_NEW_ZEROED(uint16_t, v->m->count);
  if (!status && !done)
    status = wc_out_of_memory(error);
  else if (!status && !(status = add_open_connections(&boundary, done, error)) &&
           !(status = add_closed_connections(v, done, error)))
    status = wc_add_voronoi_boundary(&boundary, error);
  wc_voronoi_boundary_free(&boundary);
  free(done);
  return status;
}
