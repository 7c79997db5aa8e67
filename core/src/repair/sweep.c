#include "repair/sweep.h"

#include "base/random.h"
#include "motion/descent.h"

void wc_descend_near_faults(wc_search_state *s, int rings, int iterations) {
  wc_editor *editor = &s->context.editor;
  wc_zone *zone = &s->zone;
  if (s->faulty.count == 0 ||
      (editor->failed |= !wc_zone_surround(zone, editor, &s->faulty, rings)))
    return;
  begin_stage(&s->context, WC_DESCEND);
  const wc_index count = (wc_index)zone->cells.count;
  const wc_descent descent = {.domain = s->context.domain,
                              .loss = &s->context.loss,
                              .runs = {zone->cells.at, &count, 1},
                              .active = zone->has_vertex.at,
                              .iterations = iterations,
                              .tolerance = WC_DESCENT_TOLERANCE,
                              .threads = 1,
                              .watch = s->watch};
  const int64_t evaluations = wc_descend(&descent, &editor->mesh);
  editor->failed |= !count_attempt(&s->context, evaluations >= 0);
  s->context.work += WC_GRADIENT_WORK * evaluations * count;
  wc_survey_patch(s);
}

/* Relaxes a cell's corners and, if asked, their neighbours. */
static void smooth(wc_search_state *s, wc_index cell, bool widely) {
  wc_editor *editor = &s->context.editor;
  const int top = editor->mesh.dimension;
  const wc_row row = editor->mesh.rows[top].at[cell];
  const uint32_t mark = wc_new_marks(editor, 1);
  begin_stage(&s->context, WC_SMOOTH);
  for (int i = 0; i <= top; i++)
    editor->hubs.at[row.v[i]].mark = mark;
  for (int i = 0; widely && i <= top; i++) {
    const wc_batch star = cells_around(editor, row.v[i]);
    for (ptrdiff_t k = 0; k < star.count * top && star.count <= WC_CROWDED; k++) {
      const wc_index v = star.rows[k / top].v[k % top + 1];
      if (editor->hubs.at[v].mark != mark)
        count_attempt(&s->context, wc_relax(&s->context, v, 0) > 0);
      editor->hubs.at[v].mark = mark;
    }
  }
  for (int i = 0; i <= top; i++)
    count_attempt(&s->context, wc_relax(&s->context, row.v[i], 0) > 0);
  wc_commit(editor);
}

static void smooth_and_flip(wc_search_state *s) {
  for (ptrdiff_t i = 0; i < s->faulty.count; i++) {
    const wc_index cell = s->faulty.at[i];
    if (!wc_faults_of(s, cell))
      continue;
    smooth(s, cell, false);
    begin_stage(&s->context, WC_FLIP);
    if (!s->goal->keep_connectivity && wc_faults_of(s, cell))
      wc_flip_best(&s->context, cell);
  }
}

static void try_moves(wc_search_state *s, int wide_sweeps, bool are_all_stubborn) {
  enum { BETWEEN_LOOKS = 64 };
  const wc_editor *editor = &s->context.editor;
  for (ptrdiff_t i = 0; i < s->faulty.count && (i % BETWEEN_LOOKS || !wc_must_stop(s)); i++) {
    const wc_index cell = s->faulty.at[i];
    for (int sweep = 0; sweep < wide_sweeps && wc_faults_of(s, cell); sweep++)
      smooth(s, cell, true);
    if (editor->mesh.dimension == 3 && wc_random(&s->random) < WC_SMOOTHING_CHANCE &&
        wc_faults_of(s, cell))
      smooth(s, cell, false);
    const unsigned faults = s->goal->keep_connectivity ? 0 : wc_faults_of(s, cell);
    if (!faults || (is_minor(faults) && editor->mesh.dimension == 3 &&
                    wc_random(&s->random) > WC_OFF_TARGET_TRIALS))
      continue;
    begin_stage(&s->context, WC_TRY);
    const bool is_stubborn =
        are_all_stubborn ||
        s->context.loss.penalties[penalty_slot(&s->context.loss, &editor->mesh, cell)] >=
            WC_STUBBORN;
    const wc_tactics tactics = {.trials = is_stubborn ? s->parameters->stubborn_trials
                                                      : s->parameters->trials,
                                .is_wide = is_stubborn,
                                .may_grow = editor->cell_count < s->effort->most_cells,
                                .random = &s->random};
    wc_try_moves(&s->context, cell, &tactics);
  }
}

void wc_sweep(wc_search_state *s, int round, bool are_all_stubborn) {
  if (s->effort->descends)
    wc_descend_near_faults(s, s->minor_faults_wait ? s->parameters->late_rings : WC_DESCENT_RINGS,
                           WC_DESCENT_ITERATIONS);
  if (round < WC_FLIPPING_ROUNDS || s->context.editor.mesh.dimension == 2)
    smooth_and_flip(s);
  /* The first faults to be left are mostly at lonely vertices, which no smoothing cures. */
  if (round > 0)
    try_moves(s, round > 1 ? s->parameters->wide_sweeps : 0, are_all_stubborn);
}
