#include "repair/state.h"

#include "features/slide.h"

bool wc_must_stop(wc_search_state *s) {
  return s->piece.editor.failed || s->result.refused || s->piece.work > s->effort->work ||
         wc_watch_stops(s->watch);
}

static bool must_wait(const wc_search_state *s, wc_index cell) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  bool asleep = true;
  for (int i = 0; i <= mesh->dimension; i++)
    asleep = asleep && row->v[i] < s->asleep.count && s->asleep.at[row->v[i]];
  return asleep || row_flags(mesh, mesh->dimension, row) & WC_SEAM;
}

void wc_survey_patch(wc_search_state *s) {
  wc_editor *editor = &s->piece.editor;
  const wc_complex *mesh = &editor->mesh;
  const ptrdiff_t count = mesh->rows[mesh->dimension].count;
  s->faulty.count = 0;
  if ((editor->failed |= !WC_RESIZE(s->faults, count) || !WC_RESERVE(s->faulty, count)))
    return;
  s->score = wc_judge_cells(s->goal, &s->piece.loss, mesh, 0, count, s->faults.at);
  s->piece.work += count;
  for (wc_index c = 0; c < count; c++)
    if (s->faults.at[c] & ~s->ignored && !must_wait(s, c))
      s->faulty.at[s->faulty.count++] = c;
}

unsigned wc_faults_of(wc_search_state *s, wc_index cell) {
  const wc_complex *mesh = &s->piece.editor.mesh;
  if (mesh->origins[mesh->dimension].at[cell] == WC_NONE)
    return 0;
  const wc_row *row = mesh->rows[mesh->dimension].at + cell;
  wc_grade grade;
  s->piece.kernels->grade(&s->piece.loss, (wc_batch){mesh->sites.at, row, 1, WC_NONE}, &grade);
  s->piece.work += WC_SINGLE_CELL_WORK;
  return wc_judge(s->goal, mesh, row, grade, &(wc_score){0}) & ~s->ignored;
}

void wc_return_to_best(wc_search_state *s) {
  if (!s->piece.editor.failed)
    wc_editor_load(&s->piece.editor, s->best);
  wc_survey_patch(s);
}

static bool beats_best(const wc_search_state *s, bool ties_win) {
  const wc_score *start = &s->result.before;
  return !s->piece.editor.failed && !s->result.refused &&
         (ties_win ? wc_compare_counts(&s->score, &s->result.after) <= 0
                   : wc_is_better(&s->score, &s->result.after)) &&
         ((s->score.off_center <= start->off_center && s->score.off_held <= start->off_held) ||
          start->invalid > 0);
}

/* In the best mesh, fixes what lies near a place that the host cannot find. */
static void quarantine(wc_search_state *s, vec place) {
  s->piece.work += s->best->vertices.count / WC_VERTICES_PER_WORK;
  for (wc_index v = 0; v < s->best->vertices.count; v++) {
    const wc_vertex *vertex = s->best->vertices.at + v;
    const double reach = WC_QUARANTINE * vertex->size;
    if (!(vertex->flags & WC_BENT) || norm2(sub(s->best->sites.at[v].x, place)) > reach * reach)
      continue;
    wc_orbit orbit;
    wc_find_orbit(s->best, v, &orbit);
    for (int i = 0; i < orbit.count; i++)
      s->best->vertices.at[orbit.vertices[i]].flags |= WC_FIXED | WC_FROZEN;
  }
}

/* Puts the stale vertices on their true shape. False if that fails, or inverts a cell. */
static bool settle_all(wc_search_state *s) {
  wc_complex *mesh = &s->piece.editor.mesh;
  const int64_t invalid = s->score.invalid;
  bool any = false, settled = true;
  for (wc_index v = 0; v < mesh->vertices.count; v++) {
    if (!(mesh->vertices.at[v].flags & WC_STALE))
      continue;
    any = true;
    if (!wc_settle(s->piece.domain, mesh, v)) {
      if (wc_watch_is_overdue(s->watch))
        return false;
      quarantine(s, mesh->sites.at[v].x);
      settled = false;
    }
  }
  if (any)
    wc_survey_patch(s);
  return settled && s->score.invalid <= invalid;
}

void wc_take_stock(wc_search_state *s, bool ties_win) {
  wc_survey_patch(s);
  if (!beats_best(s, ties_win))
    return;
  if (!settle_all(s))
    wc_return_to_best(s);
  if (!beats_best(s, ties_win))
    return;
  const wc_effort *effort = s->effort;
  if ((s->result.refused =
           effort->audit && !effort->audit(effort->audit_context, &s->piece.editor.mesh)))
    return;
  s->piece.editor.failed |= !wc_complex_copy(s->best, &s->piece.editor.mesh);
  s->result.after = s->score;
  s->result.changed = true;
}
