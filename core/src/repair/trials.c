/* A change is judged after smoothing, since before it nearly all that pay look like losses. */
#include "base/random.h"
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

/* Returns the rise that is left. Most trials fail, so each stage gives up on one that the rest
 * seldom makes up for. */
static double smooth_corners(wc_context *context, const wc_index *corners, int count, double rise,
                             double stake, double limit) {
  for (int sweep = 0; sweep < WC_TRIAL_SWEEPS; sweep++) {
    const double at_first = rise;
    for (int i = 0; i < count; i++) {
      rise -= wc_relax(context, corners[i], WC_LEAST_GAIN * greater(rise, fabs(stake)));
      if (rise > WC_LIMIT_AFTER_APEX * limit)
        return rise;
    }
    if (at_first < 0 || rise > WC_LIMIT_AFTER_SWEEP * limit || rise > WC_HOPE * (at_first - rise))
      break;
  }
  return rise;
}

/* The envelope is costly to test and seldom in the way, so it is left until the trial looks good.
 */
static bool smoothing_pays(wc_context *context, wc_moment since, wc_index apex, double *rise,
                           double stake, double limit) {
  wc_index corners[WC_MOST_SMOOTHED];
  const int count = list_corners(&context->editor, since, apex, corners);
  const wc_moment unsmoothed = wc_now(&context->editor);
  context->defers_envelope = true;
  double left = smooth_corners(context, corners, count, *rise, stake, limit);
  context->defers_envelope = false;
  if (left < WC_NEAR_MISS * limit && !wc_moves_are_in_envelope(context, unsmoothed)) {
    wc_roll_back(&context->editor, unsmoothed);
    left = smooth_corners(context, corners, count, *rise, stake, limit);
  }
  *rise = left;
  return left < 0;
}

/* The best flip at the worst cell around a vertex; none if the count is 0. */
static wc_shortlist flip_at_worst(wc_context *context, wc_index vertex, double limit) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_batch star = cells_around(&context->editor, vertex);
  wc_shortlist list = {.capacity = 1, .limit = limit};
  double energies[WC_CROWDED];
  if (star.count == 0 || star.count > WC_CROWDED)
    return list;
  context->kernels->energy(&context->loss, star, energies);
  int worst = 0;
  for (int c = 1; c < star.count; c++)
    worst = energies[c] > energies[worst] ? c : worst;
  const wc_row row = mesh->rows[mesh->dimension].at[star.rows[worst].v[0]];
  wc_propose_flips(context, &list, &row);
  return list;
}

/* Keeps the change made since a moment if, after smoothing, its rise is negative. A near miss is
 * often spoilt by one cell, so that gets a flip. */
static bool judge_change(wc_context *context, wc_moment before, wc_index apex, double rise,
                         double stake, double limit) {
  wc_editor *editor = &context->editor;
  bool pays = smoothing_pays(context, before, apex, &rise, stake, limit);
  for (int flips = 0; !pays && rise < WC_NEAR_MISS * limit && flips < WC_FOLLOW_UP_FLIPS; flips++) {
    const wc_shortlist next = flip_at_worst(context, apex, WC_FOLLOW_UP_LIMIT * limit);
    const wc_moment before_flip = wc_now(editor);
    if (next.count == 0 || wc_reconnect(context, next.at->pivot, next.at->apex, &rise) == WC_NONE)
      break;
    pays = smoothing_pays(context, before_flip, next.at->apex, &rise, stake, limit);
  }
  if (pays)
    wc_commit(editor);
  else
    wc_roll_back(editor, before);
  return count_attempt(context, pays || refuse(context, WC_NO_GAIN));
}

/* It must gain at least `stake`. */
static bool try_candidate(wc_context *context, const wc_candidate *move, double stake,
                          double limit) {
  const wc_moment before = wc_now(&context->editor);
  double rise = stake;
  const wc_index apex = move->apex == WC_NONE
                            ? wc_insert(context, move->pivot, &rise)
                            : wc_reconnect(context, move->pivot, move->apex, &rise);
  return apex == WC_NONE ? count_attempt(context, false)
                         : judge_change(context, before, apex, rise, stake, limit);
}

/* It is smoothed only if it would have made the shortlist. */
static bool try_insertion(wc_context *context, wc_pivot pivot, const wc_shortlist *rivals,
                          double stake) {
  const wc_moment before = wc_now(&context->editor);
  double rise = 0;
  const wc_index apex = wc_insert(context, pivot, &rise);
  if (apex == WC_NONE)
    return count_attempt(context, false);
  if (WC_INSERTION_SHARE * rise <
      (rivals->count == rivals->capacity ? rivals->at[rivals->count - 1].rise : rivals->limit))
    return judge_change(context, before, apex, rise + stake, stake, rivals->limit);
  wc_roll_back(&context->editor, before);
  return false;
}

bool wc_flip_best(wc_context *context, wc_index cell) {
  const wc_row row = context->editor.mesh.rows[context->editor.mesh.dimension].at[cell];
  wc_shortlist list = {.capacity = 1, .limit = 0};
  wc_propose_flips(context, &list, &row);
  const wc_moment before = wc_now(&context->editor);
  double rise = 0;
  context->refusal = WC_NO_GAIN;
  if (list.count > 0)
    wc_reconnect(context, list.at->pivot, list.at->apex, &rise);
  if (rise >= 0)
    wc_roll_back(&context->editor, before);
  wc_commit(&context->editor);
  return count_attempt(context, rise < 0);
}

static bool split_ear(wc_context *context, wc_row triangle) {
  const int tip = wc_ear_corner(context, triangle.v);
  if (tip == WC_NONE)
    return false;
  const wc_pivot edge = {2, {triangle.v[(tip + 1) % 3], triangle.v[(tip + 2) % 3]}};
  const bool is_split = wc_insert_and_snap(context, edge) != WC_NONE;
  wc_commit(&context->editor);
  return is_split;
}

void wc_split_ears(wc_context *context) {
  const wc_complex *mesh = &context->editor.mesh;
  for (wc_index t = 0; t < mesh->rows[2].count; t++)
    if (mesh->origins[2].at[t] != WC_NONE && split_ear(context, mesh->rows[2].at[t]))
      count_attempt(context, true);
}

bool wc_try_moves(wc_context *context, wc_index cell, const wc_tactics *tactics) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_row row = mesh->rows[mesh->dimension].at[cell];
  const double energy = wc_energy(context, (wc_batch){mesh->sites.at, &row, 1, WC_NONE});
  const wc_shortlist list = wc_list_candidates(context, &row, tactics);
  const wc_parameters *parameters = WC_PARAMETERS + mesh->dimension;
  const double stake = (WC_STAKE - parameters->uphill * wc_random(tactics->random)) *
                       lesser(energy, parameters->most_at_stake);
  for (int i = 0; i < list.count; i++)
    if (try_candidate(context, list.at + i, stake, list.limit))
      return true;
  if (!tactics->may_grow || mesh->dimension == 2)
    return tactics->may_grow && split_ear(context, row);
  wc_pivot pivots[WC_MOST_INSERTIONS];
  const int count = wc_list_insertions(mesh, &row, tactics, pivots);
  for (int i = 0; i < count; i++)
    if (try_insertion(context, pivots[i], &list, stake))
      return true;
  return false;
}

static bool is_faultless_around(wc_context *context, const wc_goal *goal, wc_index vertex) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_batch star = cells_around(&context->editor, vertex);
  wc_grade grades[WC_CROWDED];
  if (star.count > WC_CROWDED)
    return false;
  context->kernels->grade(&context->loss, star, grades);
  for (ptrdiff_t c = 0; c < star.count; c++)
    if (wc_judge(goal, mesh, mesh->rows[mesh->dimension].at + star.rows[c].v[0], grades[c],
                 &(wc_score){0}))
      return false;
  return true;
}

static bool smoothing_cures(wc_context *context, const wc_goal *goal, const wc_index *corners,
                            int count) {
  int good = 0;
  for (int sweep = 0; sweep < WC_TRIAL_SWEEPS && good < count; sweep++) {
    for (int i = 0; i < count; i++)
      wc_relax(context, corners[i], 0);
    for (good = 0; good < count && is_faultless_around(context, goal, corners[good]);)
      good++;
  }
  return good == count;
}

static bool try_removal(wc_context *context, const wc_goal *goal, const wc_candidate *move) {
  wc_editor *editor = &context->editor;
  const wc_moment before = wc_now(editor);
  double rise = 0;
  if (wc_reconnect(context, move->pivot, move->apex, &rise) == WC_NONE)
    return false;
  wc_index corners[WC_MOST_SMOOTHED];
  const int count = list_corners(editor, before, move->apex, corners);
  const wc_moment unsmoothed = wc_now(editor);
  context->defers_envelope = true;
  bool cures = smoothing_cures(context, goal, corners, count);
  context->defers_envelope = false;
  if (cures && !wc_moves_are_in_envelope(context, unsmoothed)) {
    wc_roll_back(editor, unsmoothed);
    cures = smoothing_cures(context, goal, corners, count);
  }
  if (cures)
    wc_commit(editor);
  else
    wc_roll_back(editor, before);
  return cures || refuse(context, WC_NO_GAIN);
}

wc_index wc_remove_if_spare(wc_context *context, const wc_goal *goal, wc_index vertex) {
  wc_shortlist list = {.capacity = WC_REMOVAL_TRIALS, .limit = INFINITY, .ignores_size = true};
  wc_propose_cones(context, &list, (wc_pivot){1, {vertex}}, NULL);
  for (int i = 0; i < list.count; i++)
    if (count_attempt(context, try_removal(context, goal, list.at + i)))
      return list.at[i].apex;
  return WC_NONE;
}
