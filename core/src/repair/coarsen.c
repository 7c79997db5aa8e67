#include "repair/coarsen.h"

#include "geometry/barycentric.h"
#include "repair/trials.h"

/* Whether the triangles round a vertex would, with two fewer, still be as small as the input's. */
static bool is_finer_than_input(const wc_context *context, wc_index vertex) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_batch star = cells_around(&context->editor, vertex);
  double area = 0, given = 0;
  for (const wc_row *row = star.rows; row < star.rows + star.count; row++) {
    vec x[3];
    row_positions(mesh, 2, mesh->rows[2].at + row->v[0], x);
    area += content_of(2, x);
    domain_positions(context->domain, 2, mesh->origins[2].at[row->v[0]], x);
    given += content_of(2, x) / (double)star.count;
  }
  return area < given * (double)(star.count - 2);
}

/* Returns the vertex that took its cells, or WC_NONE. */
static wc_index remove_if_spare(wc_search_state *s, wc_index vertex) {
  wc_context *context = &s->context;
  const wc_vertex *about = context->editor.mesh.vertices.at + vertex;
  if (!can_move(about) || about->flags & WC_IN_LAYER || !is_finer_than_input(context, vertex))
    return WC_NONE;
  wc_shortlist list = {.capacity = (int)s->tuning->removal_trials,
                       .limit = INFINITY,
                       .allowance = INFINITY,
                       .ignores_size = true};
  wc_propose_cones(context, &list, (wc_pivot){1, {vertex}}, NULL);
  for (int i = 0; i < list.count; i++)
    if (wc_try_removal(context, s->goal, list.at + i))
      return list.at[i].apex;
  return WC_NONE;
}

/* Whether a vertex went. Those next to it are then worth trying again. */
static bool try_to_remove(wc_search_state *s, wc_index vertex, uint8_t *is_needed) {
  const wc_index heir = remove_if_spare(s, vertex);
  is_needed[vertex] = true;
  if (heir == WC_NONE)
    return false;
  const wc_batch star = cells_around(&s->context.editor, heir);
  for (const wc_row *row = star.rows; row < star.rows + star.count; row++)
    is_needed[heir] = is_needed[row->v[1]] = is_needed[row->v[2]] = false;
  return true;
}

void wc_coarsen(wc_search_state *s) {
  wc_editor *editor = &s->context.editor;
  wc_return_to_best(s);
  uint8_t *is_needed = WC_NEW_ZEROED(uint8_t, editor->mesh.vertices.count);
  editor->failed |= !is_needed;
  const wc_loss usual = s->context.loss;
  s->context.loss.margin = target_of(s->goal) + s->tuning->least_offset;
  begin_stage(&s->context, WC_COARSEN);
  for (bool any = true; any && !editor->failed && !wc_watch_stops(s->effort->watch);) {
    any = false;
    for (wc_index v = 0; v < editor->mesh.vertices.count; v++)
      any |= !is_needed[v] && try_to_remove(s, v, is_needed);
  }
  s->context.loss = usual;
  free(is_needed);
  wc_survey_cluster(s);
  wc_keep_if_best(s, true);
}
