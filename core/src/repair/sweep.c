#include "repair/sweep.h"

#include "mesh/bisect.h"
#include "motion/descent.h"
#include "repair/moves.h"

static void descend(wc_search_state *s, wc_runs runs, int iterations, int threads) {
  const wc_index count = runs.ends[runs.count - 1];
  wc_index chain = count;
  begin_stage(&s->context, WC_DESCEND);
  const wc_descent descent = {.domain = s->context.domain,
                              .loss = &s->context.loss,
                              .floor = s->context.floor,
                              .runs = runs,
                              .active = s->zone.has_vertex.at,
                              .iterations = iterations,
                              .tolerance = WC_DESCENT_TOLERANCE,
                              .threads = threads,
                              .watch = s->effort->watch,
                              .longest_chain = &chain};
  const int64_t evaluations = wc_descend(&descent, &s->context.editor.mesh);
  s->context.editor.failed |= !count_attempt(&s->context, evaluations >= 0);
  s->context.work += WC_GRADIENT_WORK * evaluations * count;
  s->result.parallel_work += WC_GRADIENT_WORK * evaluations * (count - chain);
}

void wc_descend_near_faults(wc_search_state *s, int iterations, bool on_all_threads) {
  wc_editor *editor = &s->context.editor;
  wc_indices *cells = &s->zone.cells, ends = {0};
  if (iterations == 0 || s->faulty.count == 0)
    return;
  const int threads = on_all_threads ? s->effort->threads : 1;
  editor->failed |=
      !wc_zone_surround(&s->zone, editor, &s->faulty, (int)s->tuning->descent_rings) ||
      !wc_bisect(&editor->mesh, cells->at, 0, (wc_index)cells->count,
                 on_all_threads ? (int)s->tuning->descent_run : WC_MAX_COUNT, 0, threads, &ends);
  if (!editor->failed)
    descend(s, (wc_runs){cells->at, ends.at, (wc_index)ends.count}, iterations, threads);
  free(ends.at);
  wc_survey_cluster(s);
}

static void relax_corners(wc_search_state *s, wc_index cell) {
  const wc_complex *mesh = &s->context.editor.mesh;
  begin_stage(&s->context, WC_SMOOTH);
  for (int i = 0; i <= mesh->dimension; i++)
    count_attempt(&s->context,
                  wc_relax(&s->context, mesh->rows[mesh->dimension].at[cell].v[i]) > 0);
  wc_commit(&s->context.editor);
}

static void smooth_and_flip(wc_search_state *s) {
  for (ptrdiff_t i = 0; i < s->faulty.count; i++) {
    const wc_index cell = s->faulty.at[i];
    if (!wc_faults_of(s, cell))
      continue;
    relax_corners(s, cell);
    begin_stage(&s->context, WC_FLIP);
    if (!s->effort->keeps_connectivity && wc_faults_of(s, cell))
      wc_flip_best(&s->context, cell);
  }
}

static void try_moves(wc_search_state *s) {
  enum { BETWEEN_LOOKS = 64 };
  for (ptrdiff_t i = 0; i < s->faulty.count && (i % BETWEEN_LOOKS || !wc_must_stop(s)); i++) {
    const wc_index cell = s->faulty.at[i];
    if (s->effort->keeps_connectivity || !wc_faults_of(s, cell))
      continue;
    begin_stage(&s->context, WC_TRY);
    wc_try_moves(&s->context, cell, &s->random);
  }
}

void wc_sweep(wc_search_state *s, wc_round round) {
  const wc_tuning *tuning = s->tuning;
  wc_descend_near_faults(s, round.descent, false);
  if (round.number < tuning->flipping_rounds)
    smooth_and_flip(s);
  /* The first faults to be left are mostly at lonely vertices, which no smoothing cures. */
  if (round.number > 0)
    try_moves(s);
}
