#include "grid/voronoi_boundary.h"

#include "base/error.h"
#include "base/random.h"
#include "mesh/facets.h"
#include "mesh/input.h"

/* Triangles whose normals differ by less than this, in radians, lie in one plane. */
static const double COPLANAR = 1e-9;
/* The cosine of 30 degrees, up to which a bend is a smooth surface's and no crease. */
static const double SMOOTH = 0.866;

/* The corners of an edge's triangle, beginning with the one opposite. */
static void positions_from(const wc_voronoi_boundary *b, wc_index edge, vec x[3]) {
  for (int i = 0; i < 3; i++)
    x[i] = primal_point(b->voronoi->m, b->corners[edge / 3 * 3 + (edge + i) % 3]);
}

/* Equal for triangles whose tags have the same labels. */
static uint64_t tags_of(const wc_voronoi_boundary *b, wc_index triangle) {
  const wc_primal *m = b->voronoi->m;
  uint64_t sum = 0;
  for (wc_index e = wc_first_tag(m, b->corners + 3 * (ptrdiff_t)triangle, 3); e != WC_NONE;
       e = m->next_tag[2][e])
    sum += wc_hash((uint64_t)input_label(&m->embedding.mesh, 2, e)) | 1;
  return sum;
}

static bool is_obtuse_at_first(const vec x[3]) {
  return dot(sub(x[1], x[0]), sub(x[2], x[0])) < 0;
}

/* In a plane, merging changes no shape. Opposite an obtuse angle the circumcenter lies past the
 * edge, and the quadrangles alone would cross themselves. */
static bool should_merge(const wc_voronoi_boundary *b, wc_index edge) {
  vec x[3], y[3];
  positions_from(b, edge, x);
  positions_from(b, b->ring[edge], y);
  const vec normal = unit(direction_of(2, x)), other = unit(direction_of(2, y));
  return (norm(sub(normal, other)) < COPLANAR ||
          (dot(normal, other) > SMOOTH && (is_obtuse_at_first(x) || is_obtuse_at_first(y)))) &&
         tags_of(b, edge / 3) == tags_of(b, b->ring[edge] / 3);
}

wc_status wc_voronoi_boundary_find(wc_voronoi_boundary *b, const wc_voronoi *v, wc_error *error) {
  const wc_primal *m = v->m;
  *b = (wc_voronoi_boundary){.voronoi = v,
                             .sides = WC_NEW(wc_index, m->boundary_count),
                             .corners = WC_NEW(wc_index, 3 * m->boundary_count),
                             .is_merged = WC_NEW(uint8_t, 3 * m->boundary_count)};
  if (!b->sides || !b->corners || !b->is_merged)
    return wc_out_of_memory(error);
  for (wc_index side = 0; side < 4 * m->count; side++)
    if (m->ring[side] == side) {
      side_corners(m, side, b->corners + 3 * (ptrdiff_t)b->count);
      b->sides[b->count++] = side;
    }
  b->ring = wc_match_facets(2, b->corners, b->count, m->embedding.mesh.point_count, m->threads);
  if (!b->ring)
    return wc_out_of_memory(error);
  for (wc_index edge = 0; edge < 3 * b->count; edge++) {
    vec x[3];
    positions_from(b, edge, x);
    if (b->ring[b->ring[edge]] != edge)
      return wc_refuse_at(m, b->sides[edge / 3] / 4, midpoint_on(0, x[1], x[2]),
                          "meets another part of the mesh in an edge alone", error);
    if (edge < b->ring[edge])
      b->is_merged[edge] = b->is_merged[b->ring[edge]] = should_merge(b, edge);
  }
  return WC_OK;
}

void wc_voronoi_boundary_free(wc_voronoi_boundary *b) {
  free(b->sides);
  free(b->corners);
  free(b->ring);
  free(b->is_merged);
}

/* Corner 3 t + i is numbered as the edge opposite it. Going anticlockwise round its point, these
 * are the edges through which its triangle is entered and left. */
static wc_index entry_edge(wc_index corner) {
  return corner / 3 * 3 + (corner + 2) % 3;
}

static wc_index exit_edge(wc_index corner) {
  return corner / 3 * 3 + (corner + 1) % 3;
}

static wc_index next_corner(const wc_voronoi_boundary *b, wc_index corner) {
  return exit_edge(b->ring[exit_edge(corner)]);
}

static wc_index middle_vertex(const wc_voronoi_boundary *b, wc_index edge) {
  const wc_index ends[2] = {b->corners[entry_edge(edge)], b->corners[exit_edge(edge)]};
  return boundary_vertex(b->voronoi, ends, 2);
}

/* The signed area of a corner's quadrangle, times its triangle's unit normal. */
static vec quadrangle_of(const wc_voronoi_boundary *b, wc_index corner, double *area) {
  vec x[3];
  positions_from(b, corner, x);
  const vec vector_area = scale(0.25, cross(circumcenter(2, x), sub(x[2], x[1])));
  *area += dot(vector_area, unit(direction_of(2, x)));
  return vector_area;
}

/* The face that begins with the quadrangle of corner `first`. */
static wc_status add_face(const wc_voronoi_boundary *b, wc_index first, uint8_t *done,
                          wc_error *error) {
  const wc_voronoi *v = b->voronoi;
  const wc_primal *m = v->m;
  wc_grid_store *s = v->store;
  const wc_index point = b->corners[first];
  const ptrdiff_t begin = s->face_vertices.count;
  wc_grid_face face = {.cells = {m->cell_of[point], WC_NONE}, .point = primal_point(m, point)};
  if (!b->is_merged[entry_edge(first)])
    wc_store_index(s, &s->face_vertices, middle_vertex(b, entry_edge(first)));
  wc_index corner = first, last;
  do {
    done[last = corner] = true;
    wc_store_index(s, &s->face_vertices, side_vertex(v, b->sides[corner / 3]));
    face.normal = add(face.normal, quadrangle_of(b, corner, &face.area));
    wc_pair_tags(m, s, s->element_faces, b->corners + corner / 3 * 3, 3, s->grid.face_count);
    corner = next_corner(b, corner);
  } while (corner != first && b->is_merged[exit_edge(last)]);
  if (corner != first)
    wc_store_pair(s, &s->face_vertices, middle_vertex(b, exit_edge(last)),
                  boundary_vertex(v, &point, 1));
  if (face.area <= 0)
    return wc_refuse_at(m, b->sides[first / 3] / 4, face.point,
                        "has an obtuse face on the boundary, which leaves a Voronoi face there a "
                        "negative area. Optimize the mesh with Complete",
                        error);
  wc_close_loop(&s->face_vertices, begin);
  face.normal = unit(face.normal);
  wc_store_face(s, &face);
  return WC_OK;
}

wc_status wc_add_voronoi_boundary(const wc_voronoi_boundary *b, wc_error *error) {
  uint8_t *done = WC_NEW_ZEROED(uint8_t, 3 * (ptrdiff_t)b->count);
  if (!done)
    return wc_out_of_memory(error);
  wc_status status = WC_OK;
  /* What the fans that begin at an unmerged edge leave are closed rings. */
  for (int rings = 0; rings < 2; rings++)
    for (wc_index corner = 0; corner < 3 * b->count && !status; corner++)
      if (!done[corner] && (rings || !b->is_merged[entry_edge(corner)]))
        status = add_face(b, corner, done, error);
  free(done);
  return status;
}
