/* Shapes to draw the dual with. */
#include "base/error.h"
#include "base/threads.h"
#include "dual/dual_cells.h"
#include "dual/heights.h"
#include "dual/stars.h"
#include "mesh/embedding.h"
#include "mesh/input.h"

static corner_set facet_of_cell(const wc_dual *dual, wc_index cell, wc_index facet) {
  const corner_set whole = all_corners(dual->dimension);
  corner_set opposite = 1;
  while (dual_face(dual, cell, whole & ~opposite) != facet)
    opposite <<= 1;
  return whole & ~opposite;
}

/* On a non-manifold facet the line returns to the facet's center between cells. */
static void draw_dual_edge(drawing *canvas, wc_index facet, const wc_index *cells,
                           ptrdiff_t count) {
  const wc_dual *dual = canvas->dual;
  for (ptrdiff_t i = 0; i < count; i++) {
    wc_draw_center(canvas, cells[i], all_corners(dual->dimension));
    if (i == 0 || i + 1 < count)
      wc_draw_center(canvas, cells[i], facet_of_cell(dual, cells[i], facet));
  }
  wc_draw_end_loop(canvas);
  wc_draw_end_shape(canvas, facet, cells[0], dual->dual_measure[dual->dimension - 1][facet]);
}

static void draw_dual_edges(drawing *canvas) {
  const int k = canvas->dual->dimension - 1;
  stars around;
  canvas->failed = !wc_stars_find(canvas->dual, k, &around);
  for (wc_index facet = 0; facet < canvas->dual->count[k] && !canvas->failed; facet++)
    draw_dual_edge(canvas, facet, around.cells + around.first[facet],
                   around.first[facet + 1] - around.first[facet]);
  wc_stars_free(&around);
}

/* The simplex on the circumcenters of corner order[0], the edge to order[1], and so on up to the
 * cell. Its edges in that order are at right angles, so its measure is a product of heights. */
static void draw_part_if_negative(drawing *canvas, wc_index cell, const cell_heights *heights,
                                  const int *order) {
  const int dimension = canvas->dual->dimension;
  corner_set chain[4] = {1U << order[0]};
  double measure = 1;
  for (int k = 1; k <= dimension; k++) {
    chain[k] = chain[k - 1] | 1U << order[k];
    const double height = heights->height[chain[k]][order[k]];
    const double least = WC_RIGHT_ANGLE * heights->radius[chain[k]];
    if (-least <= height && height <= least)
      return;
    measure *= height / k;
  }
  if (measure >= 0)
    return;

  static const int outward[4][3] = {{0, 2, 1}, {0, 1, 3}, {1, 2, 3}, {0, 3, 2}};
  /* A negative part is the mirror image of its corners' order. */
  const bool mirrored =
      dimension == 3 && wc_is_right_handed(canvas->mesh, cell, order[0], order[1], order[2]);
  for (int loop = 0; loop < (dimension == 2 ? 1 : 4); loop++) {
    for (int i = 0; i < 3; i++)
      wc_draw_center(canvas, cell, chain[outward[loop][mirrored ? 2 - i : i]]);
    wc_draw_end_loop(canvas);
  }
  wc_draw_end_shape(canvas, input_corners(canvas->mesh, dimension, cell)[order[0]], cell, measure);
}

static void draw_negative_parts(drawing *canvas) {
  const int dimension = canvas->dual->dimension;
  for (wc_index cell = 0; cell < canvas->dual->count[dimension] && !canvas->failed; cell++) {
    cell_heights heights;
    if (!wc_cell_heights(canvas->mesh, dimension, cell, &heights))
      continue;
    for (int a = 0; a <= dimension; a++)
      for (int b = 0; b <= dimension; b++)
        for (int c = 0; c <= dimension; c++)
          if (a != b && b != c && a != c)
            draw_part_if_negative(canvas, cell, &heights, (int[]){a, b, c, 6 - a - b - c});
  }
}

static bool is_dual_of(const wc_dual *dual, const wc_mesh *mesh, int dimension) {
  if (dual->dimension != dimension || dual->count[0] != mesh->point_count ||
      dual->count[dimension] != mesh->element_count[dimension])
    return false;
  for (ptrdiff_t i = 0; i < (ptrdiff_t)(dimension + 1) * dual->count[dimension]; i++)
    if (dual->corners[dimension][i] != mesh->corners[dimension][i])
      return false;
  return true;
}

/* Null when memory runs out. */
static wc_shapes *draw(const wc_mesh *mesh, const wc_dual *dual, wc_shape_kind kind) {
  drawing canvas;
  if (wc_drawing_start(&canvas, mesh, dual)) {
    switch (kind) {
    case WC_DUAL_CELLS: wc_draw_dual_cells(&canvas); break;
    case WC_DUAL_EDGES: draw_dual_edges(&canvas); break;
    case WC_DUAL_NEGATIVE_PARTS: draw_negative_parts(&canvas); break;
    }
  }
  return wc_drawing_finish(&canvas);
}

wc_status wc_shapes_create(const wc_mesh *mesh, const wc_dual *dual, wc_shape_kind kind,
                           wc_shapes **shapes, wc_error *error) {
  if (!shapes)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the place for the shapes is null");
  *shapes = NULL;
  if (!dual)
    return wc_fail(error, WC_ERROR_ARGUMENT, "the dual is null");
  if ((unsigned)kind > WC_DUAL_NEGATIVE_PARTS)
    return wc_fail(error, WC_ERROR_ARGUMENT, "%d is not a kind of shape", (int)kind);
  wc_embedding embedding;
  wc_status status = wc_embed(&embedding, mesh, wc_thread_count(0), error);
  if (!status && !is_dual_of(dual, &embedding.mesh, embedding.dimension))
    status = wc_fail(error, WC_ERROR_ARGUMENT, "the dual was made from another mesh");

  /* Drawing needs the centers in space, and the caller's are on the map. */
  wc_dual *in_space = NULL;
  embedding.mesh.coordinate_system = WC_CARTESIAN;
  if (!status && embedding.given.coordinate_system == WC_GEOGRAPHIC)
    status = wc_dual_create(&embedding.mesh, &in_space, error);
  wc_dual drawn = *dual;
  if (in_space)
    memcpy(drawn.centers, in_space->centers, sizeof drawn.centers);
  if (!status && !(*shapes = draw(&embedding.mesh, &drawn, kind)))
    status = wc_out_of_memory(error);
  if (*shapes)
    wc_unembed_points(&embedding, (double *)(*shapes)->points, (*shapes)->point_count);
  wc_dual_free(in_space);
  wc_embedding_free(&embedding);
  return status;
}
