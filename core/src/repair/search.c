#include "base/random.h"
#include "repair/rounds.h"

/* Most moves that pay among tetrahedra are collapses. This gives them vertices to spend, by
 * splitting the longest edges of faulty cells. */
static void enrich(wc_search_state *s, double cells) {
  wc_editor *editor = &s->piece.editor;
  const wc_complex *mesh = &editor->mesh;
  const double enough = lesser(editor->cell_count + cells, s->effort->most_cells);
  for (int step = 0; step <= WC_ENRICHING_STEPS; step++) {
    const double least = WC_LONG_EDGE - step * (WC_LONG_EDGE - WC_USUAL_EDGE) / WC_ENRICHING_STEPS;
    for (ptrdiff_t i = 0; i < s->faulty.count && editor->cell_count < enough; i++) {
      if (mesh->origins[mesh->dimension].at[s->faulty.at[i]] == WC_NONE)
        continue;
      const wc_pivot edge = wc_longest_edge(mesh, mesh->rows[mesh->dimension].at + s->faulty.at[i]);
      const double size =
          lesser(mesh->vertices.at[edge.v[0]].size, mesh->vertices.at[edge.v[1]].size);
      double rise = 0;
      if (norm(sub(mesh->sites.at[edge.v[0]].x, mesh->sites.at[edge.v[1]].x)) > least * size)
        wc_insert(&s->piece, edge, &rise);
      wc_commit(editor);
    }
  }
  wc_survey_patch(s);
}

/* Faces that cannot be made acute let go of the cells that they have pushed off center. */
static void restore_centers(wc_search_state *s) {
  wc_loss *loss = &s->piece.loss;
  const double face_weight = loss->face_weight;
  s->ignored = WC_OBTUSE_FACE;
  for (int stage = 0; stage < WC_RESTORING_STAGES && s->score.off_target > 0; stage++) {
    loss->face_weight *= WC_FACE_RELEASE;
    wc_survey_patch(s);
    wc_run_rounds(s, s->style->rounds, s->style->patience, WC_RESTORING_HEAT);
  }
  s->ignored = 0;
  loss->face_weight = face_weight;
}

/* Sends the other faulty cells to sleep, but for those that touch this one. */
static bool focus_on(wc_search_state *s, wc_index cell) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  const wc_row *rows = mesh->rows[mesh->dimension].at;
  if (!WC_RESIZE(s->asleep, mesh->vertices.count))
    return false;
  memset(s->asleep.at, 0, s->asleep.count);
  for (ptrdiff_t c = 0; c < s->faulty.count; c++)
    for (int i = 0; i <= mesh->dimension; i++)
      s->asleep.at[rows[s->faulty.at[c]].v[i]] = !row_has(rows + cell, rows[s->faulty.at[c]].v[i]);
  s->faulty.at[0] = cell;
  s->faulty.count = 1;
  return true;
}

/* Prefers a cell that is not well-centered to one that only misses the target. */
static wc_index pick_cell(wc_search_state *s) {
  wc_index cell = WC_NONE;
  for (int tries = 0; tries < WC_PICKS && (cell == WC_NONE || s->faults.at[cell] == WC_OFF_TARGET);
       tries++)
    cell = s->faulty.at[wc_random_below(&s->random, (int)s->faulty.count)];
  return cell;
}

/* Half the time refines down to the faulty cells' thickness, once milder kicks have had a turn. */
static void kick(wc_search_state *s, double strength) {
  const wc_editor *editor = &s->piece.editor;
  if (wc_random(&s->random) < lesser(WC_REFINING_CHANCE, s->effort->strength)) {
    wc_refine(&s->piece, &s->faulty, WC_FINEST_KICK + wc_random(&s->random), true,
              s->effort->most_cells);
  } else {
    for (ptrdiff_t i = 0; i < s->faulty.count && editor->cell_count < s->effort->most_cells; i++)
      if (editor->mesh.origins[editor->mesh.dimension].at[s->faulty.at[i]] != WC_NONE)
        wc_kick(&s->piece, s->faulty.at[i], strength, &s->random);
  }
  wc_survey_patch(s);
}

/* Takes out as many of an attempt's new vertices as the better mesh can do without. */
static void thin_out(wc_search_state *s, wc_index first_new) {
  wc_editor *editor = &s->piece.editor;
  if (editor->failed || !wc_editor_load(editor, s->best))
    return;
  s->piece.loss.margin = s->goal->q + WC_LEAST_HEADROOM;
  for (bool any = true; any && !wc_must_stop(s);) {
    any = false;
    for (wc_index v = first_new; v < editor->mesh.vertices.count; v++)
      any |= wc_remove_if_spare(&s->piece, s->goal, v);
  }
  wc_take_stock(s, true);
}

/* Kicks one place at a time, and takes back what does not pay. */
static void explore(wc_search_state *s) {
  const int period = s->style->kick_period;
  wc_return_to_best(s);
  ptrdiff_t attempts = s->faulty.count * s->effort->attempts;
  for (; attempts > 0 && s->faulty.count > 0 && !wc_must_stop(s); attempts--) {
    if ((s->piece.editor.failed |= !focus_on(s, pick_cell(s))))
      return;
    const double strength = s->effort->strength * wc_random(&s->random);
    const wc_index first_new = (wc_index)s->best->vertices.count;
    bool improved = false;
    for (int kicks = 0; !improved && s->faulty.count > 0 && kicks < 1 + WC_MORE_KICKS * strength;
         kicks++) {
      kick(s, strength);
      improved = wc_run_rounds(s, WC_KICK_PERIODS * period, period, 1);
    }
    if (improved)
      thin_out(s, first_new);
    else
      wc_finish(s);
    s->asleep.count = 0;
    wc_return_to_best(s);
  }
}

static void repair(wc_search_state *s) {
  const wc_effort *effort = s->effort;
  wc_editor *editor = &s->piece.editor;
  const bool reconnects = !s->goal->keep_connectivity;
  wc_hem_seams(s);
  if (reconnects && effort->enrichment > 0) {
    const double cells = effort->enrichment * (double)s->faulty.count;
    wc_run_rounds(s, 1, 1, 1);
    enrich(s, cells);
  }
  const bool is_coarse = reconnects && effort->refinement > 0 && s->faulty.count > WC_FEW_FAULTS &&
                         (double)s->faulty.count > WC_DENSE_FAULTS * editor->cell_count;
  if (is_coarse) {
    wc_refine(&s->piece, &s->faulty, effort->refinement, false, effort->most_cells);
    wc_survey_patch(s);
  }
  wc_run_rounds(s, s->style->rounds, s->style->patience, is_coarse ? 1 : effort->heat);
  if (s->goal->acute_faces)
    restore_centers(s);
  else if (effort->descends)
    wc_finish(s);
  if (reconnects && effort->attempts > 0 && !is_coarse)
    explore(s);
}

static void mend(wc_search_state *s) {
  for (int round = 0; round < WC_MENDING_ROUNDS && s->score.invalid > 0 && !wc_must_stop(s);
       round++) {
    for (ptrdiff_t i = 0; i < s->faulty.count; i++)
      if (wc_faults_of(s, s->faulty.at[i]) & WC_INVALID)
        wc_mend(&s->piece, s->faulty.at[i],
                s->goal->keep_connectivity || round < WC_MENDING_ROUNDS / 2);
    wc_survey_patch(s);
    if (s->score.invalid < s->result.after.invalid)
      wc_take_stock(s, false);
  }
}

wc_search_result wc_search(const wc_domain *domain, const wc_goal *goal, const wc_effort *effort,
                           wc_complex *patch, wc_watch *watch) {
  wc_search_state s = {.goal = goal, .effort = effort, .best = patch, .watch = watch};
  s.style = WC_STYLES + domain->dimension;
  s.random = effort->seed;
  s.piece.domain = domain;
  s.piece.kernels = wc_kernels_available(0)->cells[domain->dimension];
  s.piece.loss = wc_loss_for(domain, goal);
  s.piece.ear_cosine = lesser(domain->dimension == 2 ? goal->q : 1, WC_EAR_COSINE);
  wc_complex_reset_weights(patch);
  if (wc_editor_load(&s.piece.editor, patch)) {
    wc_survey_patch(&s);
    s.result.before = s.result.after = s.score;
    if (s.score.invalid > 0)
      mend(&s);
    else
      repair(&s);
  }
  s.result.out_of_memory = s.piece.editor.failed;
  s.result.work = s.piece.work;
  wc_editor_free(&s.piece.editor);
  free(s.faults.at);
  free(s.active.at);
  free(s.asleep.at);
  free(s.hem.at);
  free(s.faulty.at);
  free(s.region.at);
  return s.result;
}
