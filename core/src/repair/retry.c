#include "repair/retry.h"

#include "base/random.h"
#include "mesh/neighbourhood.h"
#include "repair/rounds.h"

static void perturb(wc_search_state *s, wc_index cell) {
  const wc_complex *mesh = &s->context.editor.mesh;
  const int failures = row_failures(mesh, mesh->rows[mesh->dimension].at + cell);
  if (wc_random(&s->random) >= WC_PERTURBING_CHANCE)
    return;
  begin_stage(&s->context, WC_REFINE);
  if (s->goal->centers && wc_random(&s->random) < WC_REFINING_CHANCE)
    wc_refine_to_thickness(&s->context, cell, WC_FINEST_REFINEMENT + wc_random(&s->random));
  else
    wc_perturb(&s->context, cell, lesser(1, WC_STRENGTH_STEP * failures), &s->random);
  wc_survey_patch(s);
}

/* Without it, the mesh would still be as fine as the input. */
static bool is_among_added(const wc_editor *editor, wc_index vertex) {
  const wc_vertex *vertices = editor->mesh.vertices.at;
  const wc_batch star = cells_around(editor, vertex);
  int added = 0;
  for (ptrdiff_t c = 0; c < star.count; c++)
    added += may_be_spare(vertices + star.rows[c].v[1]);
  return may_be_spare(vertices + vertex) || (added > 1 && !(vertices[vertex].flags & WC_IN_LAYER));
}

/* Whether a vertex went. Those next to it are then worth trying again. */
static bool try_to_remove(wc_search_state *s, wc_index vertex, uint8_t *is_needed) {
  const wc_index heir = wc_remove_if_spare(&s->context, s->goal, vertex);
  is_needed[vertex] = true;
  if (heir == WC_NONE)
    return false;
  const wc_batch star = cells_around(&s->context.editor, heir);
  for (const wc_row *row = star.rows; row < star.rows + star.count; row++)
    is_needed[heir] = is_needed[row->v[1]] = is_needed[row->v[2]] = false;
  return true;
}

void wc_coarsen(wc_search_state *s, wc_index first) {
  wc_editor *editor = &s->context.editor;
  if (editor->failed || !wc_editor_load(editor, s->best) ||
      (editor->failed = !wc_zone_clear(&s->zone, &editor->mesh)))
    return;
  uint8_t *const is_needed = s->zone.has_vertex.at;
  s->context.loss.margin = s->goal->q + s->parameters->least_offset;
  begin_stage(&s->context, WC_COARSEN);
  for (bool any = true; any && !wc_must_stop(s);) {
    any = false;
    for (wc_index v = first; v < editor->mesh.vertices.count; v++)
      any |= !is_needed[v] && is_among_added(editor, v) && try_to_remove(s, v, is_needed);
  }
  wc_take_stock(s, true);
}

static void search_again(wc_search_state *s, wc_index cell) {
  const wc_index first_new = (wc_index)s->best->vertices.count;
  const wc_schedule schedule = {.patience = WC_RETRY_PATIENCE +
                                            WC_PATIENCE_PER_FAILURE *
                                                row_failures(s->best, s->best->rows[2].at + cell),
                                .offset = WC_RETRY_OFFSET,
                                .shape = 1,
                                .cooling = WC_RETRY_COOLING,
                                .least_offset = WC_RETRY_LEAST_OFFSET,
                                .progress = WC_PROGRESS,
                                .patience_share = WC_RETRY_PATIENCE_SHARE,
                                .is_local = true};
  s->context.loss.shape_weight *= WC_RETRY_SHAPE;
  perturb(s, cell);
  if (!wc_run_rounds(s, schedule) && s->score.off_center > 1)
    wc_finish(s);
  if (wc_compare_counts(&s->result.after, &s->result.before) < 0)
    wc_coarsen(s, first_new);
}

static void search_neighbourhood(wc_search_state *outer, wc_neighbourhood *n, wc_index cell) {
  wc_context *context = &outer->context;
  wc_effort effort = *outer->effort;
  effort.seed = wc_hash(outer->random += WC_GOLDEN);
  effort.descends = true;
  effort.is_halved = false;
  effort.most_cells +=
      (wc_index)n->elements[n->part.mesh.dimension].count - context->editor.cell_count;
  wc_search_state s;
  const bool searches =
      wc_begin_search(&s, context->domain, outer->goal, &effort, &n->part.mesh, outer->watch) &&
      (s.goal->nonnegative ? s.score.negative : major_count(&s.score)) <= WC_RETRY_CROWD;
  wc_index copy = 0;
  while (n->elements[2].at[copy] != cell)
    copy++;
  if (searches)
    search_again(&s, copy);
  const wc_search_result result = wc_end_search(&s);
  context->editor.failed |= result.out_of_memory;
  add_work(context, result.work, &result.counters);
  const bool paid = wc_compare_counts(&result.after, &result.before) < 0;
  if (searches)
    count_attempt(context, paid || refuse(context, WC_NO_GAIN));
  if (result.changed && !context->editor.failed)
    wc_neighbourhood_put_back(n, &n->part.mesh, &context->editor);
}

static void retry(wc_search_state *s, wc_index cell) {
  const wc_complex *mesh = &s->context.editor.mesh;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  const unsigned faults = wc_faults_of(s, cell);
  if (!faults || row_flags(mesh, mesh->dimension, row) & WC_IN_HALO ||
      wc_is_given_up(mesh, row, faults))
    return;
  if (s->goal->nonnegative && s->score.negative > 0 && !(faults & WC_NEGATIVE))
    return;
  /* While the patch has worse cells, it will be searched again. */
  if (is_minor(faults) && s->major_faults > 0)
    return;
  const int rings = WC_RETRY_RINGS + wc_random_below(&s->random, s->parameters->more_rings);
  wc_neighbourhood n = {0};
  wc_editor *editor = &s->context.editor;
  editor->failed |= !wc_zone_surround(&s->zone, editor, &(wc_indices){&cell, 1, 1}, rings) ||
                    !wc_neighbourhood_open(&n, editor, &s->zone);
  if (!editor->failed)
    search_neighbourhood(s, &n, cell);
  wc_neighbourhood_free(&n);
}

void wc_retry_faults(wc_search_state *s) {
  begin_stage(&s->context, WC_RETRY);
  for (int sweep = 0; sweep < WC_RETRIES && s->faulty.count > 0; sweep++) {
    for (ptrdiff_t i = 0; i < s->faulty.count && !wc_must_stop(s); i++)
      retry(s, s->faulty.at[i]);
    wc_survey_patch(s);
  }
}
