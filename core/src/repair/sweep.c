#include "repair/sweep.h"

#include "motion/descent.h"
#include "repair/moves.h"

/* Moves the vertices near the faulty cells, and surveys the mesh. */
static void descend_near_faults(wc_search_state *s, int iterations) {
  wc_editor *editor = &s->context.editor;
  wc_zone *zone = &s->zone;
  if (s->faulty.count == 0 || (editor->failed |= !wc_zone_surround(zone, editor, &s->faulty,
                                                                   (int)s->tuning->descent_rings)))
    return;
  begin_stage(&s->context, WC_DESCEND);
  const wc_index count = (wc_index)zone->cells.count;
  const wc_descent descent = {.domain = s->context.domain,
                              .loss = &s->context.loss,
                              .floor = s->context.floor,
                              .runs = {zone->cells.at, &count, 1},
                              .active = zone->has_vertex.at,
                              .iterations = iterations,
                              .tolerance = WC_DESCENT_TOLERANCE,
                              .threads = 1,
                              .watch = s->effort->watch};
  const int64_t evaluations = wc_descend(&descent, &editor->mesh);
  editor->failed |= !count_attempt(&s->context, evaluations >= 0);
  s->context.work += WC_GRADIENT_WORK * evaluations * count;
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
  if (round.descent > 0)
    descend_near_faults(s, round.descent);
  if (round.number < tuning->flipping_rounds)
    smooth_and_flip(s);
  /* The first faults to be left are mostly at lonely vertices, which no smoothing cures. */
  if (round.number > 0)
    try_moves(s);
}
