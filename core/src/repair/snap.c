#include "repair/snap.h"

#include "features/envelope.h"
#include "features/slide.h"
#include "repair/insert.h"

/* Whether no cell at a vertex is inverted, no line or triangle folded, and no edge too short. */
static bool is_clear(wc_context *context, wc_index vertex, vec from) {
  return wc_move_keeps_floor(context, vertex, from) &&
         isfinite(wc_energy(context, cells_around(&context->editor, vertex))) &&
         isfinite(wc_star_deviation(context, vertex));
}

/* Moves a vertex as far toward a place as its elements allow, and returns whether that is all the
 * way. */
static bool advance(wc_context *context, wc_index vertex, vec place) {
  vec *x = &context->editor.mesh.sites.at[vertex].x;
  const vec from = *x;
  *x = place;
  for (int tries = 0; tries < WC_SNAPPING_STEPS; tries++) {
    if (is_clear(context, vertex, from))
      return tries == 0;
    *x = add_scaled(from, 0.5, sub(*x, from));
  }
  *x = from;
  return false;
}

/* Whether an element of a vertex's star would invert or fold, were the vertex at `place`. */
static bool blocks(wc_context *context, int dimension, wc_row in_star, wc_index vertex, vec place) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_row *row = mesh->rows[dimension].at + in_star.v[0];
  wc_index origin = mesh->origins[dimension].at[in_star.v[0]];
  vec *x = &mesh->sites.at[vertex].x;
  const vec from = *x;
  *x = place;
  const double cost = fills_space(context->domain, dimension)
                          ? wc_energy(context, (wc_batch){mesh->sites.at, row, 1, WC_NONE})
                          : wc_deviation(context->domain, mesh, dimension, row, &origin, 1);
  *x = from;
  return !isfinite(cost);
}

/* Joins the vertex to what lies beyond an element's far side. Failing that, the side's corners move
 * on, or it is split: a chord of another bent feature leaves the way once it follows its shape. */
static void remove_obstacle(wc_context *context, int dimension, wc_row in_star, wc_index vertex) {
  double rise = 0;
  for (unsigned far = (2U << dimension) - 2; far > 0; far -= 2)
    if (wc_reconnect(context, face_of(&in_star, far), vertex, &rise) != WC_NONE)
      return;
  for (int i = 1; i <= dimension; i++)
    wc_relax(context, in_star.v[i]);
  if (dimension < 3)
    return;
  in_star.v[0] = in_star.v[1];
  const wc_pivot edge = longest_edge_of(&context->editor.mesh, &in_star);
  const wc_vertex *vertices = context->editor.mesh.vertices.at;
  if (vertices[edge.v[0]].dimension < 3 && vertices[edge.v[1]].dimension < 3)
    wc_insert(context, edge, &rise);
}

static void clear_way(wc_context *context, wc_index vertex, vec place) {
  const wc_editor *editor = &context->editor;
  for (int d = editor->mesh.dimension; d > 1; d--)
    for (ptrdiff_t e = 0; e < star_of(editor, d, vertex).count && e < WC_LARGEST_CAVITY; e++) {
      const wc_row in_star = star_of(editor, d, vertex).rows[e];
      if (blocks(context, d, in_star, vertex, place))
        remove_obstacle(context, d, in_star, vertex);
    }
}

bool wc_move_through(wc_context *context, wc_index vertex, vec place) {
  for (int step = 0; step < WC_SNAPPING_STEPS; step++) {
    if (advance(context, vertex, place))
      return true;
    double rise = 0;
    wc_flip_around(context, vertex, place, &rise);
    clear_way(context, vertex, place);
  }
  return false;
}

wc_index wc_insert_and_snap(wc_context *context, wc_pivot edge) {
  wc_editor *editor = &context->editor;
  const wc_moment before = wc_now(editor);
  double rise = 0;
  wc_index apex = wc_insert(context, edge, &rise);
  if (apex != WC_NONE || !context->tuning->snapping ||
      (context->refusal != WC_INVERTS && context->refusal != WC_LEAVES_ENVELOPE) ||
      (apex = wc_reconnect(context, edge, WC_SPLIT_UNSNAPPED, &rise)) == WC_NONE)
    return apex;
  wc_vertex *vertex = editor->mesh.vertices.at + apex;
  vec place = editor->mesh.sites.at[apex].x;
  if (vertex->link == WC_NONE && wc_snap(context->domain, vertex, &place) &&
      wc_move_through(context, apex, place)) {
    wc_flip_around(context, apex, place, &rise);
    return apex;
  }
  wc_roll_back(editor, before);
  refuse(context, WC_INVERTS);
  return WC_NONE;
}
