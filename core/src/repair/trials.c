#include "repair/trials.h"

#include "repair/insert.h"

typedef struct corners {
  int count;
  wc_index at[WC_MOST_SMOOTHED];
} corners;

/* The corners of the cells added since a moment, the apex first. */
static void list_corners(wc_editor *editor, wc_moment since, wc_index apex, corners *list) {
  const uint32_t mark = wc_new_marks(editor, 1);
  const int top = editor->mesh.dimension;
  list->count = 1;
  list->at[0] = apex;
  editor->hubs.at[apex].mark = mark;
  for (ptrdiff_t i = since.edits; i < editor->edits.count; i++) {
    const wc_edit edit = editor->edits.at[i];
    const wc_index *v = editor->mesh.rows[edit.dimension].at[edit.element].v;
    for (int k = 0; edit.dimension == top && edit.origin == WC_NONE && k <= top; k++)
      if (editor->hubs.at[v[k]].mark != mark && list->count < WC_MOST_SMOOTHED) {
        editor->hubs.at[v[k]].mark = mark;
        list->at[list->count++] = v[k];
      }
  }
}

/* Returns the rise that is left. Most trials fail, so it stops once the later sweeps, which
 * together gain about as much as the last, cannot make up for that. */
static double smooth_corners(wc_context *context, const corners *list, double rise) {
  for (int sweep = 0; sweep < context->tuning->trial_sweeps; sweep++) {
    const double at_first = rise;
    for (int i = 0; i < list->count; i++)
      rise -= wc_relax(context, list->at[i]);
    if (at_first < 0 || rise > context->tuning->predicted_gain * (at_first - rise))
      break;
  }
  return rise;
}

static bool end_trial(wc_context *context, wc_moment before, bool pays) {
  if (pays)
    wc_commit(&context->editor);
  else
    wc_roll_back(&context->editor, before);
  return count_attempt(context, pays || refuse(context, WC_NO_GAIN));
}

/* Commits the change made since a moment if, after smoothing, its rise is negative. */
static bool judge_change(wc_context *context, wc_moment before, wc_index apex, double rise) {
  corners list;
  list_corners(&context->editor, before, apex, &list);
  return end_trial(context, before, smooth_corners(context, &list, rise) < 0);
}

bool wc_try_candidate(wc_context *context, const wc_candidate *move, double allowance) {
  const wc_moment before = wc_now(&context->editor);
  double rise = -allowance;
  const wc_index apex = move->apex == WC_NONE
                            ? wc_insert(context, move->pivot, &rise)
                            : wc_reconnect(context, move->pivot, move->apex, &rise);
  return apex == WC_NONE ? count_attempt(context, false)
                         : judge_change(context, before, apex, rise);
}

bool wc_try_insertion(wc_context *context, wc_pivot pivot, double allowance) {
  const wc_moment before = wc_now(&context->editor);
  double rise = -allowance;
  const wc_index apex = wc_insert(context, pivot, &rise);
  if (apex == WC_NONE)
    return count_attempt(context, false);
  const wc_tuning *tuning = context->tuning;
  /* Without the limit, a cell with a high penalty would always be split, and never cured. */
  const bool is_promising =
      tuning->insertion_share * (rise + allowance) < tuning->rise_limit &&
      could_pay(tuning, rise, wc_energy(context, cells_around(&context->editor, apex)));
  return is_promising ? judge_change(context, before, apex, rise)
                      : end_trial(context, before, false);
}

static bool is_faultless_around(wc_context *context, const wc_goal *goal, wc_index vertex) {
  const wc_complex *mesh = &context->editor.mesh;
  const wc_batch star = cells_around(&context->editor, vertex);
  wc_grade grades[WC_CROWDED];
  if (star.count > WC_CROWDED)
    return false;
  context->kernels->grade(&context->loss, star, grades);
  wc_score unused = {0};
  for (ptrdiff_t c = 0; c < star.count; c++)
    if (wc_judge(goal, mesh, mesh->rows[mesh->dimension].at + star.rows[c].v[0], grades[c],
                 &unused))
      return false;
  return true;
}

static bool smoothing_cures(wc_context *context, const wc_goal *goal, const corners *list) {
  int good = 0;
  for (int sweep = 0; sweep < context->tuning->trial_sweeps && good < list->count; sweep++) {
    for (int i = 0; i < list->count; i++)
      wc_relax(context, list->at[i]);
    for (good = 0; good < list->count && is_faultless_around(context, goal, list->at[good]);)
      good++;
  }
  return good == list->count;
}

bool wc_try_removal(wc_context *context, const wc_goal *goal, const wc_candidate *move) {
  wc_editor *editor = &context->editor;
  const wc_moment before = wc_now(editor);
  double rise = 0;
  if (wc_reconnect(context, move->pivot, move->apex, &rise) == WC_NONE)
    return count_attempt(context, false);
  corners list;
  list_corners(editor, before, move->apex, &list);
  return end_trial(context, before, smoothing_cures(context, goal, &list));
}
