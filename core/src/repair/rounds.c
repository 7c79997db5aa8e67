#include "repair/rounds.h"

#include "repair/halves.h"
#include "repair/sweep.h"

static void penalize(wc_search_state *s) {
  for (const wc_index *c = s->faulty.at; c < s->faulty.at + s->faulty.count; c++) {
    const unsigned faults = s->faults.at[*c];
    const bool is_lesser =
        is_minor(faults) || (s->score.negative > 0 && !(faults & (WC_NEGATIVE | WC_TOO_SHARP)));
    const double step = s->parameters->penalty * (is_lesser ? WC_LESSER_PENALTY : 1);
    float *penalty = s->penalties.at + penalty_slot(&s->context.loss, &s->context.editor.mesh, *c);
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
static bool run_round(wc_search_state *s, int round, bool is_local) {
  const double at_first = (double)s->faulty.count;
  if (!wc_sweep_in_halves(s, round))
    wc_sweep(s, round, is_local);
  wc_survey_patch(s);
  const bool falls_fast =
      s->faulty.count > WC_MANY_FAULTS && (double)s->faulty.count < WC_FAST_FALL * at_first;
  if (!falls_fast)
    wc_keep_if_best(s, false);
  return falls_fast;
}

void wc_run_first_round(wc_search_state *s) {
  run_round(s, 0, false);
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
  const bool is_early = (double)s->context.work < s->effort->least_work;
  const double patience = r->major == 0 ? lesser(schedule->patience, WC_MINOR_PATIENCE)
                          : is_early    ? INFINITY
                                        : schedule->patience + schedule->patience_share * r->round;
  return round - r->round < lesser(patience, s->effort->most_idle_rounds);
}

static bool has_cured_major_faults(const wc_search_state *s, const wc_score *at_first) {
  return major_count(at_first) > 0 && major_count(&s->result.after) == 0;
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
    is_passed_over = run_round(s, round, schedule.is_local);
    if (!has_patience(&fewest, s, &schedule, round) ||
        (schedule.is_local && has_cured_major_faults(s, &at_first)))
      break;
    if (s->best->dimension == 3 && (round + 1) % WC_FADING_ROUNDS == 0 &&
        s->faulty.count > WC_FADING_FAULTS)
      wc_fade_penalties(&s->penalties);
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
    wc_descend_near_faults(s, WC_DESCENT_RINGS, WC_FINISH_ITERATIONS);
    wc_take_stock(s, false);
  }
  *loss = usual;
}
