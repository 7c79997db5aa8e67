#include "dual/drawing.h"

#include "geometry/vec.h"
#include "mesh/input.h"

bool wc_drawing_start(drawing *canvas, const wc_mesh *mesh, const wc_dual *dual) {
  *canvas = (drawing){.mesh = mesh, .dual = dual};
  for (int k = 0; k <= dual->dimension; k++) {
    canvas->point_after[k] = WC_NEW_ZEROED(int64_t, dual->count[k]);
    canvas->failed |= !canvas->point_after[k];
  }
  canvas->failed |= !WC_PUSH(canvas->first_loop, 0) || !WC_PUSH(canvas->first_point, 0);
  return !canvas->failed;
}

/* A flat simplex has its circumcenter at infinity, and is drawn at its centroid. */
static vec finite_center(const drawing *canvas, int k, wc_index simplex) {
  const vec center = vec_at(canvas->dual->centers[k], simplex);
  if (isfinite(center.x + center.y + center.z))
    return center;
  const wc_index *corner = canvas->dual->corners[k] + (ptrdiff_t)(k + 1) * simplex;
  vec centroid = {0, 0, 0};
  for (int i = 0; i <= k; i++)
    centroid = add_scaled(centroid, 1.0 / (k + 1), vec_at(canvas->mesh->points, corner[i]));
  return centroid;
}

void wc_draw_center(drawing *canvas, wc_index cell, corner_set face) {
  const int k = corners_in(face) - 1;
  const wc_index simplex = dual_face(canvas->dual, cell, face);
  int64_t *after = &canvas->point_after[k][simplex];
  if (*after == 0) {
    if (!WC_RESERVE(canvas->points, canvas->points.count + 3)) {
      canvas->failed = true;
      return;
    }
    vec_store(canvas->points.at + canvas->points.count, 0, finite_center(canvas, k, simplex));
    canvas->points.count += 3;
    *after = canvas->points.count / 3;
  }
  canvas->failed |= !WC_PUSH(canvas->loop_points, *after - 1);
}

void wc_draw_end_loop(drawing *canvas) {
  canvas->failed |= !WC_PUSH(canvas->first_point, canvas->loop_points.count);
}

void wc_draw_end_shape(drawing *canvas, wc_index primal, wc_index cell, double measure) {
  canvas->failed |= !WC_PUSH(canvas->first_loop, canvas->first_point.count - 1) ||
                    !WC_PUSH(canvas->primal, primal) || !WC_PUSH(canvas->cell, cell) ||
                    !WC_PUSH(canvas->measure, measure);
}

static void free_arrays(const wc_shapes *shapes) {
  free((void *)shapes->points);
  free((void *)shapes->first_loop);
  free((void *)shapes->first_point);
  free((void *)shapes->loop_points);
  free((void *)shapes->primal);
  free((void *)shapes->cell);
  free((void *)shapes->measure);
}

wc_shapes *wc_drawing_finish(drawing *canvas) {
  for (int k = 0; k < 4; k++)
    free(canvas->point_after[k]);
  const wc_shapes drawn = {.point_count = canvas->points.count / 3,
                           .points = canvas->points.at,
                           .count = canvas->measure.count,
                           .first_loop = canvas->first_loop.at,
                           .first_point = canvas->first_point.at,
                           .loop_points = canvas->loop_points.at,
                           .primal = canvas->primal.at,
                           .cell = canvas->cell.at,
                           .measure = canvas->measure.at};
  wc_shapes *shapes = canvas->failed ? NULL : WC_NEW(wc_shapes, 1);
  if (shapes)
    *shapes = drawn;
  else
    free_arrays(&drawn);
  return shapes;
}

void wc_shapes_free(wc_shapes *shapes) {
  if (shapes)
    free_arrays(shapes);
  free(shapes);
}

bool wc_is_right_handed(const wc_mesh *mesh, wc_index cell, int a, int b, int c) {
  const wc_index *corner = input_corners(mesh, 3, cell);
  const vec origin = vec_at(mesh->points, corner[a]);
  const vec normal = cross(sub(vec_at(mesh->points, corner[b]), origin),
                           sub(vec_at(mesh->points, corner[c]), origin));
  return dot(normal, sub(vec_at(mesh->points, corner[6 - a - b - c]), origin)) > 0;
}
