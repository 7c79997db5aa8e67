#include "repair/attempts.h"

#include "base/random.h"
#include "geometry/barycentric.h"
#include "repair/coarsen.h"
#include "repair/refine.h"
#include "repair/rounds.h"
#include "repair/sizes.h"
#include "repair/untangle.h"

void wc_attempt_untangling(wc_search_state *s) {
  for (int round = 0; round < WC_UNTANGLING_ROUNDS && s->score.invalid > 0 && !wc_must_stop(s);
       round++) {
    for (ptrdiff_t i = 0; i < s->faulty.count; i++)
      if (wc_faults_of(s, s->faulty.at[i]) & WC_INVALID)
        wc_untangle(&s->context, s->faulty.at[i],
                    s->effort->keeps_connectivity || round < WC_UNTANGLING_ROUNDS / 2);
    wc_survey_cluster(s);
    if (s->score.invalid < s->result.after.invalid)
      wc_keep_if_best(s, false);
  }
}

static bool can_afford_sizes(const wc_search_state *s) {
  const wc_editor *editor = &s->context.editor;
  double added = -editor->cell_count;
  for (wc_index c = 0; c < editor->mesh.rows[editor->mesh.dimension].count; c++)
    added += wc_cells_wanted(&editor->mesh, c);
  return editor->cell_count + s->tuning->splitting_excess * added <= s->effort->most_cells;
}

/* Refines to the sizes that have shrunk. A refinement that stops halfway does more harm than good,
 * so none begins that would pass the cluster's share of MaxGrowth. */
static void refine(wc_search_state *s) {
  if (!wc_grade_sizes(&s->context.editor.mesh, s->tuning->gradation))
    return;
  if (can_afford_sizes(s)) {
    begin_stage(&s->context, WC_REFINE);
    wc_refine_to_size(&s->context);
    wc_keep_anyway(s);
  } else {
    s->result.lacked_cells = true;
    wc_forget_shrinking(s->best);
    wc_return_to_best(s);
  }
}

void wc_attempt_bulk(wc_search_state *s) {
  const wc_tuning *tuning = s->tuning;
  refine(s);
  wc_run_rounds(s, (wc_schedule){.heat = 1,
                                 .descent = tuning->bulk_descent,
                                 .progress = tuning->bulk_progress,
                                 .patience = tuning->bulk_patience,
                                 .patience_share = tuning->bulk_patience_share,
                                 .most_rounds = tuning->most_rounds,
                                 .coarse_share = tuning->coarse_share});
}

/* Lowers the sizes at a cell that stays faulty: by a step, or now and then to about its own
 * thickness, as a sliver between close features needs. The tip of a wedge is as thin at any size.
 */
static void shrink_at(wc_search_state *s, const wc_row *cell, double step) {
  wc_editor *editor = &s->context.editor;
  wc_complex *mesh = &editor->mesh;
  const wc_tuning *tuning = s->tuning;
  double thickness = INFINITY;
  if (s->goal->faults & WC_OFF_CENTER && wc_random(&s->random) < tuning->thickness_chance) {
    vec x[4];
    row_positions(mesh, mesh->dimension, cell, x);
    thickness = (0.5 + wc_random(&s->random)) * least_height(mesh->dimension, x);
  }
  for (const wc_index *v = cell->v; v <= cell->v + mesh->dimension; v++) {
    wc_vertex *corner = mesh->vertices.at + *v;
    if (corner->flags & WC_SHRUNK)
      continue;
    /* The moves may have made the cells smaller than their size already. */
    const double present =
        step < 1 ? lesser(corner->size, tuning->size_per_edge * wc_mean_edge(editor, *v))
                 : corner->size;
    shrink(corner, greater(tuning->size_per_min_edge * s->context.floor.hard,
                           lesser(step * present, corner->flags & WC_TIP ? INFINITY : thickness)));
  }
}

/* Returns the most failures that a faulty cell has had. */
static int shrink_at_failures(wc_search_state *s) {
  const wc_complex *mesh = &s->context.editor.mesh;
  int most = 0;
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++) {
    const wc_row *row = mesh->rows[mesh->dimension].at + *c;
    const int failures = row_failures(mesh, row);
    most = failures > most ? failures : most;
    /* A minor fault is worth smaller cells only as a last resort, and never a step in size. */
    const bool minor = is_minor(s->faults.at[*c]);
    if (s->effort->may_refine && failures > (minor ? s->tuning->minor_failures / 2 : 0) &&
        !(row_flags(mesh, mesh->dimension, row) & (WC_FROZEN | WC_IN_HALO)))
      shrink_at(s, row, minor ? 1 : s->tuning->shrinkage);
  }
  return most;
}

/* The last faults are local minima of the energy. Splitting their edges at random leaves those. */
static void perturb_failures(wc_search_state *s) {
  const wc_complex *mesh = &s->context.editor.mesh;
  begin_stage(&s->context, WC_REFINE);
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++) {
    const wc_row row = mesh->rows[mesh->dimension].at[*c];
    if (row_failures(mesh, &row) == 0 || !wc_faults_of(s, *c))
      continue;
    for (int i = 1; i <= mesh->dimension; i++)
      for (int j = 0; j < i; j++)
        if (wc_random(&s->random) < s->tuning->perturbation)
          wc_split_edge(&s->context, row.v[i], row.v[j]);
  }
  wc_survey_cluster(s);
}

/* Whether a refinement has added enough cells near the faults to undo what earlier attempts won. */
static bool refine_at_failures(wc_search_state *s) {
  wc_editor *editor = &s->context.editor;
  const wc_index before = editor->cell_count;
  double least = s->tuning->fresh_growth;
  if (isfinite(least)) {
    editor->failed |= !wc_zone_surround(&s->zone, editor, &s->faulty, (int)s->tuning->near_rings);
    least *= (double)s->zone.cells.count;
  }
  refine(s);
  if (s->tuning->perturbation > 0)
    perturb_failures(s);
  return editor->cell_count - before > least;
}

void wc_attempt_repair(wc_search_state *s) {
  const wc_tuning *tuning = s->tuning;
  const wc_effort *effort = s->effort;
  const int failures = shrink_at_failures(s);
  const bool is_fresh = refine_at_failures(s);
  wc_schedule schedule = {.heat = 1,
                          .descent = tuning->descent,
                          .progress = tuning->progress,
                          .patience = (tuning->patience + tuning->patience_per_failure * failures) *
                                      (effort->may_refine ? 1 : tuning->last_patience),
                          .patience_share = tuning->patience_share,
                          .most_rounds = tuning->most_rounds * greater(1, failures),
                          .coarse_share = is_fresh ? tuning->coarse_share : 1};
  /* A cluster that is much as the last search left it starts cool, or it would lose what that won.
   */
  if (!is_fresh) {
    schedule.ignores_minor_faults = !((effort->cures | effort->holds) & WC_MINOR_FAULTS);
    schedule.heat = tuning->resumed;
  }
  wc_run_rounds(s, schedule);
  if (tuning->removal_trials > 0 && s->goal->faults & WC_OFF_CENTER &&
      wc_compare(s->goal, &s->result.after, &s->result.before) < 0)
    wc_coarsen(s);
}
