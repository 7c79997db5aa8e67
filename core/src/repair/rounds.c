#include "repair/rounds.h"

#include "base/random.h"
#include "motion/descent.h"

/* Moves the vertices within some rings of the faulty cells. */
static void descend(wc_search_state *s, int rings, int iterations) {
  wc_editor *editor = &s->context.editor;
  wc_zone *zone = &s->zone;
  if (s->faulty.count == 0 || (editor->failed |= !wc_zone_clear(zone, &editor->mesh)))
    return;
  for (int ring = 0; ring < rings; ring++) {
    wc_zone_add_corners(zone, &editor->mesh, ring == 0 ? &s->faulty : &zone->cells);
    wc_zone_list_cells(zone, editor);
  }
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

static void try_moves(wc_search_state *s, const wc_schedule *schedule) {
  enum { BETWEEN_LOOKS = 64 };
  const wc_editor *editor = &s->context.editor;
  for (ptrdiff_t i = 0; i < s->faulty.count && (i % BETWEEN_LOOKS || !wc_must_stop(s)); i++) {
    const wc_index cell = s->faulty.at[i];
    for (int sweep = 0; sweep < s->parameters->wide_sweeps && wc_faults_of(s, cell); sweep++)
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
        schedule->is_local || *penalty_of(&s->penalties, &editor->mesh, cell) >= WC_STUBBORN;
    const wc_tactics tactics = {.trials = is_stubborn ? s->parameters->stubborn_trials
                                                      : s->parameters->trials,
                                .is_wide = is_stubborn,
                                .may_grow = editor->cell_count < s->effort->most_cells,
                                .random = &s->random};
    wc_try_moves(&s->context, cell, &tactics);
  }
}

static void penalize(wc_search_state *s) {
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++) {
    const unsigned faults = s->faults.at[*c];
    const bool is_lesser =
        is_minor(faults) || (s->score.negative > 0 && !(faults & (WC_NEGATIVE | WC_TOO_SHARP)));
    const double step = s->parameters->penalty * (is_lesser ? WC_LESSER_PENALTY : 1);
    float *penalty = penalty_of(&s->penalties, &s->context.editor.mesh, *c);
    *penalty =
        (float)lesser(s->parameters->penalty_growth * (*penalty + step), WC_GREATEST_PENALTY);
  }
}

static void set_margin_offset(wc_search_state *s, double offset) {
  wc_loss *loss = &s->context.loss;
  loss->margin = s->goal->q + offset;
  loss->face_margin = WC_FACE_MARGIN + offset;
  const double at_faces =
      s->goal->acute_faces ? loss->face_weight * loss->face_margin * loss->face_margin : 0;
  s->context.cell_credit = s->parameters->cell_credit * (loss->margin * loss->margin + at_faces);
}

wc_schedule wc_usual_schedule(const wc_search_state *s, double offset, double shape) {
  const bool is_hasty = s->effort->is_hasty;
  return (wc_schedule){
      .offset = offset,
      .shape = shape,
      .least_offset = s->parameters->least_offset,
      .cooling = WC_COOLING,
      .progress = is_hasty ? WC_HASTY_PROGRESS : WC_PROGRESS,
      .patience = is_hasty ? WC_HASTY_PATIENCE : s->parameters->patience * s->effort->persistence,
      .patience_share = is_hasty ? WC_HASTY_PATIENCE_SHARE : s->parameters->patience_share};
}

/* Keeping a mesh costs a copy and many projections, and while faults fall fast the next is better
 * anyway. Returns whether this one was passed over for that. */
static bool run_round(wc_search_state *s, const wc_schedule *schedule, int round) {
  const double at_first = (double)s->faulty.count;
  if (s->effort->descends)
    descend(s, s->minor_faults_wait ? s->parameters->late_rings : WC_DESCENT_RINGS,
            WC_DESCENT_ITERATIONS);
  if (round < WC_FLIPPING_ROUNDS || s->context.editor.mesh.dimension == 2)
    smooth_and_flip(s);
  if (round > 0)
    try_moves(s, schedule);
  wc_survey_patch(s);
  const bool falls_fast =
      s->faulty.count > WC_MANY_FAULTS && (double)s->faulty.count < WC_FAST_FALL * at_first;
  if (!falls_fast)
    wc_keep_if_best(s, false);
  return falls_fast;
}

void wc_run_first_round(wc_search_state *s) {
  run_round(s, NULL, 0);
}

/* The fewest faults that the rounds have seen, and when. */
typedef struct record {
  double major, minor;
  int round;
} record;

static bool has_patience(record *r, const wc_search_state *s, const wc_schedule *schedule,
                         int round) {
  const double major = (double)s->major_faults, minor = (double)s->faulty.count;
  if (major < schedule->progress * r->major || (major == 0 && minor < r->minor))
    *r = (record){major, minor, round};
  return round - r->round < (r->major > 0 ? schedule->patience + schedule->patience_share * r->round
                                          : lesser(schedule->patience, WC_MINOR_PATIENCE));
}

bool wc_run_rounds(wc_search_state *s, wc_schedule schedule) {
  const double offset =
      schedule.offset * (wc_loss_for(s->context.domain, s->goal).margin - s->goal->q);
  const double least = lesser(offset, schedule.least_offset);
  const double shape_weight = s->context.loss.shape_weight;
  const wc_score at_first = s->result.after;
  record fewest = {s->major_faults == 0 ? 0 : INFINITY, INFINITY, 0};
  bool is_passed_over = false;
  for (int round = 0; s->faulty.count > 0 && !wc_must_stop(s); round++) {
    s->minor_faults_wait = round >= s->parameters->minor_rounds;
    s->context.loss.shape_weight =
        shape_weight * lesser(schedule.shape, s->minor_faults_wait ? s->parameters->late_shape : 1);
    set_margin_offset(s, least + (offset - least) / (1 + round / schedule.cooling));
    is_passed_over = run_round(s, &schedule, round);
    if (!has_patience(&fewest, s, &schedule, round))
      break;
    if (round >= WC_UNPENALIZED_ROUNDS)
      penalize(s);
  }
  if (is_passed_over)
    wc_keep_if_best(s, false);
  s->minor_faults_wait = false;
  s->context.loss.shape_weight = shape_weight;
  return wc_compare_counts(&s->result.after, &at_first) < 0;
}

void wc_finish(wc_search_state *s) {
  wc_loss *loss = &s->context.loss;
  const wc_loss usual = *loss;
  double margin_offset = usual.margin - s->goal->q;
  /* Being well-centered comes before the target. */
  const double target =
      major_count(&s->score) > 0 ? lesser(s->goal->q, WC_FINISH_TARGET) : s->goal->q;
  for (int stage = 0; stage < WC_FINISH_STAGES && s->faulty.count > 0; stage++) {
    if (s->context.editor.failed || wc_watch_stops(s->watch))
      break;
    margin_offset *= WC_FINISH_MARGIN_OFFSET;
    loss->margin = target + margin_offset;
    loss->saturation = WC_SATURATION * loss->margin;
    loss->face_margin *= WC_FINISH_MARGIN_OFFSET;
    loss->shape_weight *= WC_FINISH_SHAPE;
    descend(s, WC_DESCENT_RINGS, WC_FINISH_ITERATIONS);
    wc_take_stock(s, false);
  }
  *loss = usual;
}
