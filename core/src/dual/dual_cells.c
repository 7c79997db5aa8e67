/* Every polygon of the dual goes round a hinge: a point among triangles, an edge among tetrahedra.
 * It stops where the boundary, another region or a non-manifold facet does. */
#include "dual/dual_cells.h"

#include "dual/stars.h"
#include "geometry/vec.h"
#include "mesh/input.h"
#include "tolerances.h"

typedef struct walker {
  drawing *canvas;
  int dimension;
  stars around_points, around_facets;
  /* For each cell at the current point: the corners whose hinge with that point is drawn. */
  uint8_t *walked;
} walker;

/* A cell on the way round a hinge. The walk came in through the facet that joins the hinge to
 * corner `behind`, and leaves through the one that joins it to corner `ahead`. */
typedef struct step {
  wc_index cell;
  int behind, ahead;
} step;

static int corner_at(const walker *walk, wc_index cell, wc_index point) {
  const wc_index *corner = input_corners(walk->canvas->mesh, walk->dimension, cell);
  int i = 0;
  while (corner[i] != point)
    i++;
  return i;
}

static corner_set facet_opposite(const walker *walk, int corner) {
  return all_corners(walk->dimension) & ~(1U << corner);
}

static int32_t region_of(const walker *walk, wc_index cell) {
  return input_label(walk->canvas->mesh, walk->dimension, cell);
}

/* The one other cell on a facet, if it is in the same region; or WC_NONE. */
static wc_index neighbour(const walker *walk, wc_index cell, corner_set facet) {
  const ptrdiff_t *first = walk->around_facets.first + dual_face(walk->canvas->dual, cell, facet);
  if (first[1] - first[0] != 2)
    return WC_NONE;
  const wc_index *pair = walk->around_facets.cells + first[0];
  if (region_of(walk, pair[0]) != region_of(walk, pair[1]))
    return WC_NONE;
  return pair[0] == cell ? pair[1] : pair[0];
}

/* False, with the step as it was, at the end of the way. */
static bool advance(const walker *walk, step *at) {
  const wc_index next = neighbour(walk, at->cell, facet_opposite(walk, at->behind));
  if (next == WC_NONE)
    return false;
  const wc_index *corner = input_corners(walk->canvas->mesh, walk->dimension, at->cell);
  int unshared = walk->dimension * (walk->dimension + 1) / 2;
  for (int i = 0; i <= walk->dimension; i++)
    if (i != at->behind)
      unshared -= corner_at(walk, next, corner[i]);
  *at = (step){next, corner_at(walk, next, corner[at->ahead]), unshared};
  return true;
}

static step turned_back(step at) {
  return (step){at.cell, at.ahead, at.behind};
}

/* Moves back to the start of the way round. Returns whether it is a closed ring, and has none. */
static bool rewind_walk(const walker *walk, step *at) {
  step back = turned_back(*at);
  while (advance(walk, &back))
    if (back.cell == at->cell)
      return true;
  *at = turned_back(back);
  return false;
}

static vec triangle_normal(const wc_mesh *mesh, wc_index cell) {
  const wc_index *corner = input_corners(mesh, 2, cell);
  const vec origin = vec_at(mesh->points, corner[0]);
  return unit(cross(sub(vec_at(mesh->points, corner[1]), origin),
                    sub(vec_at(mesh->points, corner[2]), origin)));
}

/* A dual edge bends at the facet's center only where a surface does. Elsewhere that center is
 * left out, since it is a spike on the polygon if both circumcenters are on one side of it. */
static bool bends_between(const walker *walk, wc_index a, wc_index b) {
  const wc_mesh *mesh = walk->canvas->mesh;
  return walk->dimension == 2 &&
         norm(cross(triangle_normal(mesh, a), triangle_normal(mesh, b))) > WC_STRAIGHT_DUAL;
}

/* Draws the polygon round the hinge from `point` to `far_end`, which are equal among triangles.
 * Returns the share of the point's dual measure in the cells on the way. */
static double draw_polygon(walker *walk, step at, wc_index point, wc_index far_end) {
  drawing *canvas = walk->canvas;
  const bool closed = rewind_walk(walk, &at);
  if (!closed) {
    const corner_set entry = facet_opposite(walk, at.ahead);
    wc_draw_center(canvas, at.cell, entry & ~(1U << at.behind));
    wc_draw_center(canvas, at.cell, entry);
  }
  double measure = 0;
  const wc_index start = at.cell;
  for (bool goes_on = true; goes_on;) {
    const step here = at;
    const corner_set own_corner = 1U << corner_at(walk, here.cell, point);
    measure += canvas->dual->cell_parts[0][face_slot(walk->dimension, here.cell, own_corner)];
    walk->walked[here.cell] |= 1U << corner_at(walk, here.cell, far_end);
    wc_draw_center(canvas, here.cell, all_corners(walk->dimension));
    const bool advanced = advance(walk, &at);
    if (!advanced || bends_between(walk, here.cell, at.cell))
      wc_draw_center(canvas, here.cell, facet_opposite(walk, here.behind));
    goes_on = advanced && at.cell != start;
  }
  wc_draw_end_loop(canvas);
  return measure;
}

static void draw_fan(walker *walk, wc_index point, wc_index cell) {
  const int own = corner_at(walk, cell, point);
  const step start = {cell, (own + 1) % 3, (own + 2) % 3};
  wc_draw_end_shape(walk->canvas, point, cell, draw_polygon(walk, start, point, point));
}

/* The faces of the point's polyhedron that one tetrahedron is the first to reach. */
static void draw_faces(walker *walk, wc_index point, wc_index cell) {
  drawing *canvas = walk->canvas;
  const int own = corner_at(walk, cell, point);
  for (int i = 1; i <= 3; i++) {
    const int other = (own + i) % 4;
    step round = {cell, (own + i % 3 + 1) % 4, (own + (i + 1) % 3 + 1) % 4};
    if (!wc_is_right_handed(canvas->mesh, cell, own, other, round.behind))
      round = turned_back(round);
    if (!(walk->walked[cell] >> other & 1))
      (void)draw_polygon(walk, round, point, input_corners(canvas->mesh, 3, cell)[other]);

    const corner_set facet = facet_opposite(walk, other);
    if (neighbour(walk, cell, facet) == WC_NONE) {
      wc_draw_center(canvas, cell, 1U << own);
      wc_draw_center(canvas, cell, 1U << own | 1U << round.ahead);
      wc_draw_center(canvas, cell, facet);
      wc_draw_center(canvas, cell, 1U << own | 1U << round.behind);
      wc_draw_end_loop(canvas);
    }
  }
}

/* The polyhedron in the region of the first of `cells`. A point's own corner marks a cell done. */
static void draw_polyhedron(walker *walk, wc_index point, const wc_index *cells, ptrdiff_t count) {
  double measure = 0;
  for (ptrdiff_t i = 0; i < count; i++)
    if (region_of(walk, cells[i]) == region_of(walk, cells[0])) {
      const corner_set own_corner = 1U << corner_at(walk, cells[i], point);
      measure += walk->canvas->dual->cell_parts[0][face_slot(3, cells[i], own_corner)];
      walk->walked[cells[i]] |= own_corner;
      draw_faces(walk, point, cells[i]);
    }
  wc_draw_end_shape(walk->canvas, point, cells[0], measure);
}

static void draw_around(walker *walk, wc_index point) {
  const ptrdiff_t *first = walk->around_points.first + point;
  const wc_index *cells = walk->around_points.cells + first[0];
  const ptrdiff_t count = first[1] - first[0];
  for (ptrdiff_t i = 0; i < count; i++)
    walk->walked[cells[i]] = 0;
  for (ptrdiff_t i = 0; i < count; i++) {
    if (walk->walked[cells[i]] >> corner_at(walk, cells[i], point) & 1)
      continue;
    if (walk->dimension == 2)
      draw_fan(walk, point, cells[i]);
    else
      draw_polyhedron(walk, point, cells + i, count - i);
  }
}

void wc_draw_dual_cells(drawing *canvas) {
  const wc_dual *dual = canvas->dual;
  walker walk = {.canvas = canvas, .dimension = dual->dimension};
  walk.walked = WC_NEW(uint8_t, dual->count[dual->dimension]);
  if (walk.walked && wc_stars_find(dual, 0, &walk.around_points) &&
      wc_stars_find(dual, dual->dimension - 1, &walk.around_facets)) {
    for (wc_index point = 0; point < dual->count[0] && !canvas->failed; point++)
      draw_around(&walk, point);
  } else {
    canvas->failed = true;
  }
  wc_stars_free(&walk.around_points);
  wc_stars_free(&walk.around_facets);
  free(walk.walked);
}
