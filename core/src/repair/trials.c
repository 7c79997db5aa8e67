/* A change is judged after smoothing, since before it nearly all that pay look like losses. */
#include "repair/candidates.h"
#include "repair/ears.h"
#include "tuning.h"

/* The corners of the cells added since a moment, the apex first. */
static int list_corners(wc_editor *editor, wc_moment since, wc_index apex, wc_index *corners) {
  const uint32_t mark = wc_new_marks(editor, 1);
  const int top = editor->mesh.dimension;
  int count = 0;
  corners[count++] = apex;
  editor->hubs.at[apex].mark = mark;
  for (ptrdiff_t i = since.edits; i < editor->edits.count; i++) {
    const wc_edit edit = editor->edits.at[i];
    const wc_index *v = editor->mesh.rows[edit.dimension].at[edit.element].v;
    for (int k = 0; edit.dimension == top && edit.origin == WC_NONE && k <= top; k++)
      if (editor->hubs.at[v[k]].mark != mark && count < WC_MOST_SMOOTHED) {
        editor->hubs.at[v[k]].mark = mark;
        corners[count++] = v[k];
      }
  }
  return count;
}

/* Most trials fail, so each stage gives up on a rise that the rest seldom makes up for. */
static bool smoothing_pays(wc_workpiece *piece, const wc_index *corners, int count, double rise,
                           double stake, double limit) {
  for (int sweep = 0; sweep < WC_TRIAL_SWEEPS; sweep++) {
    const double at_first = rise;
    for (int i = 0; i < count; i++) {
      rise -= wc_relax(piece, corners[i], WC_LEAST_GAIN * greater(rise, stake));
      if (rise > WC_LIMIT_AFTER_APEX * limit)
        return false;
    }
    if (at_first < 0 || rise > WC_LIMIT_AFTER_SWEEP * limit || rise > WC_HOPE * (at_first - rise))
      break;
  }
  return rise < 0;
}

/* Keeps the change if, after smoothing, it gains at least `stake`. */
static bool try_candidate(wc_workpiece *piece, const wc_candidate *move, double stake,
                          double limit) {
  wc_editor *editor = &piece->editor;
  const wc_moment before = wc_now(editor);
  double rise = stake;
  const wc_index apex = move->apex == WC_NONE
                            ? wc_insert(piece, move->pivot, &rise)
                            : wc_reconnect(piece, move->pivot, move->apex, NULL, &rise);
  if (apex == WC_NONE)
    return false;
  wc_index corners[WC_MOST_SMOOTHED];
  const int count = list_corners(editor, before, apex, corners);
  const bool pays = smoothing_pays(piece, corners, count, rise, stake, limit);
  if (pays)
    wc_commit(editor);
  else
    wc_roll_back(editor, before);
  return pays;
}

bool wc_flip_best(wc_workpiece *piece, wc_index cell) {
  const wc_row row = piece->editor.mesh.rows[piece->editor.mesh.dimension].at[cell];
  wc_shortlist list = {.capacity = 1, .limit = 0};
  wc_propose_flips(piece, &list, &row);
  const wc_moment before = wc_now(&piece->editor);
  double rise = 0;
  if (list.count > 0)
    wc_reconnect(piece, list.at->pivot, list.at->apex, NULL, &rise);
  if (rise >= 0)
    wc_roll_back(&piece->editor, before);
  wc_commit(&piece->editor);
  return rise < 0;
}

static bool split_ear(wc_workpiece *piece, const wc_row *cell) {
  for (int omitted = piece->editor.mesh.dimension == 2 ? 3 : 0; omitted < 4; omitted++) {
    const wc_pivot face = face_of(cell, WC_ALL_CORNERS & ~(1U << omitted));
    const int tip = wc_ear_corner(piece, face.v);
    double rise = 0;
    if (tip != WC_NONE &&
        wc_insert(piece, (wc_pivot){2, {face.v[(tip + 1) % 3], face.v[(tip + 2) % 3]}}, &rise) !=
            WC_NONE) {
      wc_commit(&piece->editor);
      return true;
    }
  }
  return false;
}

bool wc_try_moves(wc_workpiece *piece, wc_index cell, const wc_tactics *tactics) {
  const wc_complex *mesh = &piece->editor.mesh;
  const wc_row row = mesh->rows[mesh->dimension].at[cell];
  const double energy = wc_energy(piece, (wc_batch){mesh->sites.at, &row, 1, WC_NONE});
  const wc_shortlist list = wc_list_candidates(piece, &row, tactics);
  for (int i = 0; i < list.count; i++)
    if (try_candidate(piece, list.at + i, WC_STAKE * energy, list.limit))
      return true;
  return tactics->may_grow && split_ear(piece, &row);
}

static bool is_faultless_around(wc_workpiece *piece, const wc_goal *goal, wc_index vertex) {
  const wc_complex *mesh = &piece->editor.mesh;
  const wc_batch star = cells_around(&piece->editor, vertex);
  wc_grade grades[WC_CROWDED];
  if (star.count > WC_CROWDED)
    return false;
  piece->kernels->grade(&piece->loss, star, grades);
  for (ptrdiff_t c = 0; c < star.count; c++)
    if (wc_judge(goal, mesh, mesh->rows[mesh->dimension].at + star.rows[c].v[0], grades[c],
                 &(wc_score){0}))
      return false;
  return true;
}

static bool try_removal(wc_workpiece *piece, const wc_goal *goal, const wc_candidate *move) {
  wc_editor *editor = &piece->editor;
  const wc_moment before = wc_now(editor);
  double rise = 0;
  if (wc_reconnect(piece, move->pivot, move->apex, NULL, &rise) == WC_NONE)
    return false;
  wc_index corners[WC_MOST_SMOOTHED];
  const int count = list_corners(editor, before, move->apex, corners);
  for (int sweep = 0; sweep < WC_TRIAL_SWEEPS; sweep++) {
    int good = 0;
    for (int i = 0; i < count; i++)
      wc_relax(piece, corners[i], 0);
    while (good < count && is_faultless_around(piece, goal, corners[good]))
      good++;
    if (good == count) {
      wc_commit(editor);
      return true;
    }
  }
  wc_roll_back(editor, before);
  return false;
}

bool wc_remove_if_spare(wc_workpiece *piece, const wc_goal *goal, wc_index vertex) {
  wc_shortlist list = {.capacity = WC_REMOVAL_TRIALS, .limit = INFINITY, .ignores_size = true};
  wc_propose_cones(piece, &list, (wc_pivot){1, {vertex}}, NULL);
  for (int i = 0; i < list.count; i++)
    if (try_removal(piece, goal, list.at + i))
      return true;
  return false;
}
