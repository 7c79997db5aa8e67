#include "repair/halves.h"
#include "repair/retry.h"
#include "repair/rounds.h"

bool wc_is_given_up(const wc_complex *mesh, const wc_row *cell, unsigned faults) {
  const double share = is_minor(faults) ? WC_OFF_TARGET_PATIENCE : 1;
  return row_failures(mesh, cell) >= share * WC_PARAMETERS[mesh->dimension].passes;
}

/* Refinement is not on trial: the refined mesh is the one to beat. Returns whether there was any.
 */
static bool refine(wc_search_state *s) {
  begin_stage(&s->context, WC_REFINE);
  if (!wc_refine_to_size(&s->context))
    return false;
  wc_survey_patch(s);
  s->start = s->score;
  wc_keep(s);
  return true;
}

/* Most moves that pay among tetrahedra are collapses. This gives them vertices to spend. */
static void add_spare_vertices(wc_search_state *s) {
  const double cells = s->effort->spare_vertices * (double)s->faulty.count;
  wc_run_first_round(s);
  begin_stage(&s->context, WC_REFINE);
  wc_split_longest(&s->context, &s->faulty, cells);
  wc_survey_patch(s);
}

static void mark_stuck(wc_search_state *s) {
  wc_complex *mesh = &s->context.editor.mesh;
  for (ptrdiff_t c = 0; c < s->faulty.count; c++) {
    const wc_row *row = mesh->rows[mesh->dimension].at + s->faulty.at[c];
    for (int i = 0; i <= mesh->dimension && !(row_flags(mesh, mesh->dimension, row) & WC_IN_HALO);
         i++)
      mesh->vertices.at[row->v[i]].flags |= WC_STUCK;
  }
}

static bool has_new_faults(const wc_search_state *s) {
  const wc_complex *mesh = &s->context.editor.mesh;
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++)
    if ((!is_minor(s->faults.at[*c]) || major_count(&s->score) == 0) &&
        row_failures(mesh, mesh->rows[mesh->dimension].at + *c) == 0)
      return true;
  return false;
}

static void repair(wc_search_state *s) {
  const wc_effort *effort = s->effort;
  const wc_index cells = s->context.editor.cell_count;
  const bool is_solid = s->best->dimension == 3;
  const bool is_refined = refine(s);
  if (is_solid && s->goal->centers) {
    wc_split_ears(&s->context);
    wc_survey_patch(s);
  }
  if (effort->spare_vertices > 0)
    add_spare_vertices(s);
  /* Triangles that have been searched at their present size gain more from retries. Tetrahedra
   * gain more from a long search, which a few splits should not set back. */
  const bool is_fresh =
      effort->is_first ||
      (is_solid ? s->context.editor.cell_count > WC_FRESH_GROWTH * cells : is_refined);
  const bool retries = !is_solid && !s->goal->keep_connectivity;
  if (is_fresh || !retries || has_new_faults(s)) {
    wc_run_rounds(s, is_fresh ? wc_usual_schedule(s, 1, 1)
                              : wc_usual_schedule(s, s->parameters->resumed_offset,
                                                  s->parameters->resumed_shape));
    if (effort->descends)
      wc_finish(s);
  }
  if (fault_count(&s->result.after) == 0)
    return;
  wc_return_to_best(s);
  if (s->faulty.count == 0)
    return;
  if (retries)
    wc_retry_faults(s);
  mark_stuck(s);
  wc_keep(s);
}

static void untangle(wc_search_state *s) {
  for (int round = 0; round < WC_UNTANGLING_ROUNDS && s->score.invalid > 0 && !wc_must_stop(s);
       round++) {
    for (ptrdiff_t i = 0; i < s->faulty.count; i++)
      if (wc_faults_of(s, s->faulty.at[i]) & WC_INVALID)
        wc_untangle(&s->context, s->faulty.at[i],
                    s->goal->keep_connectivity || round < WC_UNTANGLING_ROUNDS / 2);
    wc_survey_patch(s);
    if (s->score.invalid < s->result.after.invalid)
      wc_take_stock(s, false);
  }
}

wc_search_result wc_search(const wc_domain *domain, const wc_goal *goal, const wc_effort *effort,
                           wc_complex *patch, wc_watch *watch) {
  wc_mark_halo(patch);
  wc_search_state s;
  if (!wc_begin_search(&s, domain, goal, effort, patch, watch))
    return wc_end_search(&s);
  if (s.score.invalid > 0)
    untangle(&s);
  else if (effort->task == WC_ONLY_REFINE)
    refine(&s);
  else if (effort->task == WC_ONLY_COARSEN)
    wc_coarsen(&s, 0);
  else
    repair(&s);
  wc_free_halves(&s);
  return wc_end_search(&s);
}
